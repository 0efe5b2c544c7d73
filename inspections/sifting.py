"""Which of a balance's lines are readings. Nothing is saved here."""

from typing import Any

from django.http import QueryDict
from django.utils.translation import gettext as _

from common.localising import say
from inspections.models import Reading
from inspections.worksheet import Worksheet
from metrology.messages import Message
from metrology.plausibility import ZERO_STEPS
from metrology.reading.balance_log import see
from metrology.reading.port import of_one_press, sift
from metrology.reading.protocols.base import Kind

MAX_LINES = 200


def sift_lines(sheet: Worksheet, kind: str, data: QueryDict) -> dict[str, Any]:
    """The lines that are taken come back one by one, and are saved then."""
    source = data.get("print")
    lines, earlier = data.getlist("line"), data.getlist("earlier")
    balance, armed = sheet.balance_for(kind), data.get("armed") == "true"
    is_typed = source == Reading.Source.TYPED
    is_readable = sheet.takes(kind) and (is_typed or (balance and balance.protocol))
    if len(lines) + len(earlier) > MAX_LINES or not is_readable:
        message = _("These lines cannot be read with the balance that is chosen now.")
        return {"status": "refused", "code": "stream-unreadable", "message": message}
    # A pycnometer or a beaker is tared on the balance. Packs and their wrappers never are.
    wanted: Kind = "net" if sheet.kinds[kind].step == "density" else "gross"
    protocol = balance.protocol if balance else ""
    if is_typed and all(see(0, line, protocol or None).code for line in lines):
        return _sifted(lines, armed)  # each is held for its typist to mend
    if source:
        chosen = of_one_press(lines, protocol=protocol or None, wanted=wanted)
        if isinstance(chosen, Message):
            return {"status": "ignored", "code": "print-unusable", "message": say(chosen)}
        return _sifted([lines[index] for index in chosen], armed)
    assert balance
    step = balance.stated.finest_step
    sifted = sift(
        lines,
        protocol=protocol,
        armed=armed,
        empty_below=sheet.place(kind, len(sheet.entries[kind]) + 1).empty_pan(step),
        zero_within=ZERO_STEPS * step,
        wanted=wanted,
        earlier=earlier,
    )
    taken = [lines[index] for index, _grams in sifted.taken]
    return _sifted(taken, sifted.armed, sifted.last_refusal)


def _sifted(taken: list[str], armed: bool, note: Message | None = None) -> dict[str, Any]:
    return {
        "status": "sifted",
        "taken": taken,
        "armed": armed,
        "message": say(note) if note else "",
    }

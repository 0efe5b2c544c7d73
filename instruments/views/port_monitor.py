"""The page on which an admin sees a balance's raw lines, and what Fillcheck makes of them."""

import re
from dataclasses import dataclass

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.access import Request, role_required
from common.forms import posted
from instruments.models import Instrument
from metrology.messages import Message, amount, joined
from metrology.reading.balance_log import NOTE, is_note, see
from metrology.reading.port import of_one_press
from metrology.reading.protocols import PROTOCOLS
from metrology.reading.rows import Seen

MAX_CHARACTERS = 20_000

_KINDS = {"gross": Message("Gross"), "tare": Message("Tare"), "net": Message("Net")}
_VISIBLE = {code: chr(0x2400 + code) for code in range(32)} | {
    32: "·"
}  # Unicode's control pictures


class LinesForm(forms.Form):
    lines = forms.CharField(
        label=gettext_lazy("The balance's lines"),
        help_text=gettext_lazy("You can also paste them. An empty line ends a print."),
        strip=False,
        max_length=MAX_CHARACTERS,
        widget=forms.Textarea(attrs={"rows": 6, "class": "font-monospace"}),
    )


@dataclass(frozen=True)
class Explained:
    raw: str
    meaning: Message
    is_taken: bool


@role_required("admin")
def page(request: Request, pk: int) -> HttpResponse:
    balance = get_object_or_404(Instrument, pk=pk, kind="balance")
    form = LinesForm(posted(request))
    text = form.cleaned_data["lines"].replace("\r\n", "\n") if form.is_valid() else ""
    presses = [press.split("\n") for press in re.split("\n\n+", text.strip("\n")) if press]
    context = {
        "title": _("Lines from %(name)s") % {"name": balance.name},
        "balance": balance,
        "protocol": PROTOCOLS.get(balance.protocol),
        "form": form,
        "explained": [_explained(lines, balance.protocol or None) for lines in reversed(presses)],
    }
    return render(request, "instruments/port_monitor.html", context)


def _explained(lines: list[str], protocol: str | None) -> list[Explained]:
    chosen = of_one_press(lines, protocol=protocol, wanted="gross")
    taken, refusal = ([], chosen) if isinstance(chosen, Message) else (chosen, None)
    explained = []
    for index, text in enumerate(lines):
        line = see(index, text, protocol)
        is_load = line.kind != "tare" and (line.row.value or 0) > 0
        meaning = (
            joined([_meaning(line), refusal], " · ") if refusal and is_load else _meaning(line)
        )
        explained.append(Explained(text.translate(_VISIBLE), meaning, is_load and index in taken))
    return explained


def _meaning(line: Seen) -> Message:
    row = line.row
    if row.value is not None:
        grams = amount(row.value, "g")
        return joined([_KINDS[line.kind], grams], ": ") if line.kind else grams
    assert row.refused
    if line.code != "unknown-line":
        return row.refused
    if is_note(line):
        return NOTE
    readers = [each.name for key, each in PROTOCOLS.items() if not see(0, row.text, key).code]
    hint = Message("These protocols would read it: %(names)s.", names=", ".join(readers))
    return joined([row.refused, hint], " ") if readers else row.refused

"""The choice among lines that reach the port together, as one print or as a stream."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from metrology.messages import Message
from metrology.reading.balance_log import is_note, see
from metrology.reading.prints import prints
from metrology.reading.protocols import NotAWeighing, read_frame
from metrology.reading.protocols.base import TARE, Kind
from metrology.reading.rows import Seen

# Every format starts with padding, a sign or a header. A port opened in mid-line gives the
# tail of a number instead, and 85.76 g would pass for 1085.76 g.
_CUT_OFF = re.compile(r"[0-9]{0,12}[.,]?[0-9]{1,12}[ \[/](?![0-9]{2}/)")

_TARED = Message(
    "The balance is tared, and this print has no gross weight. Clear its tare, and print again."
)
_NO_NET = Message("The balance is tared, but this print has no net weight.")
_SPOILT = Message("A line of this print was not understood. Print again.")


@dataclass(frozen=True)
class Sifted:
    taken: list[tuple[int, Decimal]]  # the index of the line, and its grams
    armed: bool
    last_refusal: Message | None  # unless a stable value has come since


def of_one_press(
    lines: Sequence[str], *, protocol: str | None, wanted: Kind
) -> list[int] | Message:
    """The indexes of the lines that matter are returned, or why none can be taken.

    They are one weighing for each print, and the first line that reports a fault.
    """
    seen = [see(index, line, protocol) for index, line in enumerate(lines)]
    faults = [line for line in seen if line.code and not is_note(line)]
    by_kind = [{seen[index].kind: seen[index] for index in group[::-1]} for group in prints(seen)]
    loads = [each for each in by_kind if set(each) != {"tare"}]
    if not loads:
        return [line.row.line for line in faults[:1] or seen[:1]]
    if labelled := [each[wanted] for each in loads if wanted in each]:
        taken = labelled
    elif any(line.code != "unstable" for line in faults) and any(None not in e for e in loads):
        return _SPOILT
    elif any(_is_tared(each) and _hides(each, wanted) for each in loads):
        return _TARED if wanted == "gross" else _NO_NET
    else:
        taken = [each.get(None) or each.get("net") or each["gross"] for each in loads]
    return sorted(line.row.line for line in taken + faults[:1])


def _is_tared(lines: dict[Kind | None, Seen]) -> bool:
    return "tare" in lines and bool(lines["tare"].row.value)


def _hides(lines: dict[Kind | None, Seen], wanted: Kind) -> bool:
    """An unlabelled line is what the display shows, which is the net weight once it is tared."""
    return "net" in lines if wanted == "gross" else None not in lines


def sift(
    lines: Sequence[str],
    *,
    protocol: str,
    armed: bool,
    empty_below: Decimal,
    zero_within: Decimal | None = None,
    wanted: Kind = "gross",
    earlier: Sequence[str] = (),
) -> Sifted:
    """The first stable load is taken, and then nothing until the pan has been seen empty.

    The lines must keep their padding. How they are cut into batches makes no difference, as long
    as a few `earlier` ones show which kinds of line the balance sends.
    A stable load between `zero_within` and `empty_below` is named, as it may be an empty pack.
    """
    taken = []
    last_refusal = None
    has_wanted = any(see(0, line, protocol).kind == wanted for line in (*earlier, *lines))
    for index, line in enumerate(lines):
        if _CUT_OFF.match(line):
            last_refusal = Message("The start of the line is missing.")
            continue
        try:
            weighing = read_frame(line, protocol)
        except NotAWeighing as refusal:
            if refusal.at_most is not None and refusal.at_most < empty_below:
                armed = True
            if not refusal.routine:
                last_refusal = refusal.message
            continue
        if has_wanted and weighing.kind != wanted:
            continue
        if weighing.kind == "tare":
            last_refusal = TARE.message
            continue
        grams, last_refusal = weighing.grams, None
        if grams < empty_below:
            armed = True
            if zero_within is not None and grams > zero_within:
                last_refusal = Message(
                    "%(grams)s g is taken for an empty pan. If it is a pack, type it.", grams=grams
                )
        elif armed:
            taken.append((index, grams))
            armed = False
    return Sifted(taken, armed, last_refusal)

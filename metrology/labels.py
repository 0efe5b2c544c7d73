"""A nominal quantity as its label has it: 10 kg, and not 10000 g."""

from decimal import Decimal

from metrology.messages import Message, joined, verbatim
from metrology.rounding import plain

# By the unit that Fillcheck keeps, and the power of ten of the label's.
LABEL_UNITS = {
    "g": {3: "kg", 1: "dag", 0: "g", -3: "mg", -6: "µg"},
    "ml": {3: "l", 2: "dl", 1: "cl", 0: "ml", -3: "µl"},
}
_KILO = 3


def in_label_unit(nominal: Decimal, unit: str, label_unit: str | None) -> tuple[Decimal, str]:
    """Where the label's unit is not known, a thousand and more are given in kg or l."""
    units = LABEL_UNITS[unit]
    usual = _KILO if nominal >= 10**_KILO else 0
    power = next((power for power, name in units.items() if name == label_unit), usual)
    return plain(nominal.scaleb(-power)), units[power]


def unit_name(unit: str) -> Message:
    return Message("pieces") if unit == "pieces" else verbatim(unit)


def as_labelled(
    nominal: Decimal | None,
    unit: str,
    label_unit: str | None = None,
    *,
    kind: str = "fixed",
    net_weight: Decimal | None = None,
) -> Message:
    """The `label_unit` of counted goods is the label's word for them, such as "bags"."""
    if nominal is None:
        return Message("unequal weights")
    if unit == "pieces":
        return joined([plain(nominal), label_unit or unit_name(unit)], "\N{NBSP}")
    quantity = joined(in_label_unit(nominal, unit, label_unit), "\N{NBSP}")
    if kind == "drained":
        quantity = Message("drained %(quantity)s", quantity=quantity)
    elif kind == "deglazed":
        quantity = Message("deglazed %(quantity)s", quantity=quantity)
    return joined([as_labelled(net_weight, unit), quantity], ", ") if net_weight else quantity

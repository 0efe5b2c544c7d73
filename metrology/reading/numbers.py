"""Quantities as people type them, with either decimal mark, whatever the interface language.

Only one spelling has two meanings: a lone mark before three digits, as in 1.080. It is decimal
where thousands make no sense (kg, l, g/ml, °C, factors), where the balance shows three decimals,
and under `precise`. Where `decimal_mark` is known, that settles it. Otherwise it is refused.
"""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from metrology.labels import LABEL_UNITS
from metrology.messages import BadInput, Message, quoted
from metrology.reading import units
from metrology.reading.notation import MAX_NUMBER_LENGTH, AmbiguousNumber, Written, parse, write

ABSOLUTE_ZERO = Decimal("-273.15")
MAX_DENSITY = Decimal(25)  # g/ml: above every substance, and far below any liquid in kg/m³
KILO = 3

_E_MARK = re.compile(r"^\s*℮|(?:℮|(?<=[\sgl])e)\s*$")


@dataclass(frozen=True)
class Nominal:
    quantity: Decimal | None  # unequal packs have none
    unit: Literal["g", "ml", "pieces"] | None
    e_mark: bool
    label_unit: str = field(default="", compare=False)
    kind: str = "fixed"
    net_weight: Decimal | None = None  # beside a drained or deglazed weight


def read_mass(
    text: str,
    *,
    step: Decimal | None = None,
    unit: str = "g",
    signed: bool = False,
    zero: bool = False,
    precise: bool = False,
    decimal_mark: str | None = None,
) -> Decimal:
    """The mass is returned in grams.

    `step` is the balance's finest scale interval d, in g. `unit` applies if the text has none.
    """
    written = parse(text)
    unit = written.unit or unit
    power = _power(unit, units.MASS, "g, kg, mg")
    # A balance with fewer decimals cannot have shown 1.085, but it does not group either.
    shows_three_decimals = step is not None and step.scaleb(-power) < Decimal("0.01")
    precise = precise or power >= KILO or shows_three_decimals
    value = units.scaled(_settle(written, unit, precise, decimal_mark), power)
    return _check_sign(value, text, signed=signed, zero=zero)


def read_volume(
    text: str,
    *,
    unit: str = "ml",
    zero: bool = False,
    precise: bool = False,
    decimal_mark: str | None = None,
) -> Decimal:
    """The volume is returned in millilitres."""
    written = parse(text)
    unit = written.unit or unit
    power = _power(unit, units.VOLUME, "ml, cl, l")
    value = _settle(written, unit, precise or power >= KILO, decimal_mark)
    return _check_sign(units.scaled(value, power), text, zero=zero)


def read_density(
    text: str, *, unit: str = "g/ml", zero: bool = False, decimal_mark: str | None = None
) -> Decimal:
    """The density is returned in grams per millilitre."""
    written = parse(text)
    unit = written.unit or unit
    power = _power(unit, units.DENSITY, "g/ml, g/cm³, kg/m³")
    value = units.scaled(_settle(written, unit, power == 0, decimal_mark), power)
    if value > MAX_DENSITY:
        raise BadInput(
            "Nothing is as dense as %(value)s g/ml. If you mean kg/m³, add that unit.",
            code="density-too-high",
            value=value,
        )
    return _check_sign(value, text, zero=zero)


def read_temperature(text: str) -> Decimal:
    """The temperature is returned in degrees Celsius."""
    written = parse(text)
    value = units.scaled(written.value, _power(written.unit or "°C", units.TEMPERATURE, "°C"))
    if value < ABSOLUTE_ZERO:
        raise BadInput(
            "%(value)s °C is below absolute zero.", code="below-absolute-zero", value=value
        )
    return value


def read_number(text: str, *, signed: bool = False, zero: bool = False) -> Decimal:
    """The text must be a number without a unit, such as a coverage factor or 3,9e-5."""
    written = parse(text)
    if written.unit:
        raise BadInput(
            "%(text)s must be a plain number, without a unit.",
            code="unit-not-allowed",
            text=quoted(text),
        )
    return _check_sign(units.scaled(written.value, 0), text, signed=signed, zero=zero)


def read_count(text: str, *, zero: bool = False) -> int:
    """A count is a whole number, so 3.200 means 3200.

    Even 3.00 is refused, because it may be 3.000 cut short.
    """
    written = parse(text)
    value = written.if_grouped or units.scaled(written.value, 0)
    if written.unit or "." in f"{value:f}":
        raise BadInput(
            "%(text)s is not a whole number.", code="not-a-whole-number", text=quoted(text)
        )
    return int(_check_sign(value, text, zero=zero))


def read_nominal(text: str) -> Nominal:
    """The quantity on a label is returned in g or ml.

    If the text has no unit, the caller must ask for one.
    """
    quantity = _E_MARK.sub("", text) if len(text) <= MAX_NUMBER_LENGTH else text
    e_mark = quantity != text
    written = parse(quantity)
    if not written.unit:
        value = units.scaled(_settle(written, "", False, None), 0)
        return Nominal(_check_sign(value, text), None, e_mark)
    if re.match(r"[xX*][0-9]", written.unit):
        raise BadInput(
            "%(text)s is a multipack. Give the quantity of one pack.",
            code="multipack",
            text=quoted(text),
        )
    power = _power(written.unit, units.MASS | units.VOLUME, "g, kg, ml, cl, l")
    if written.unit.casefold() in units.MASS:
        return Nominal(read_mass(quantity), "g", e_mark, LABEL_UNITS["g"][power])
    return Nominal(read_volume(quantity), "ml", e_mark, LABEL_UNITS["ml"][power])


def _power(unit: str, known: dict[str, int], examples: str) -> int:
    if unit.casefold() not in known:
        raise BadInput(
            "%(unit)s is not a unit that can be used here (%(examples)s).",
            code="unknown-unit",
            unit=quoted(unit),
            examples=examples,
        )
    return known[unit.casefold()]


def _settle(written: Written, unit: str, precise: bool, decimal_mark: str | None) -> Decimal:
    if written.if_grouped is None:
        return written.value
    if decimal_mark:
        return written.value if written.mark == decimal_mark else written.if_grouped
    if precise:
        return written.value
    raise AmbiguousNumber(
        Message(
            "%(small)s%(unit)s or %(large)s%(unit)s? Type %(small_typed)s or %(large)s.",
            small=Decimal(write(written.value, precise=True)),
            small_typed=Decimal(write(written.value)),
            large=written.if_grouped,
            unit=f" {unit}".rstrip(),
        )
    )


def _check_sign(value: Decimal, text: str, *, signed: bool = False, zero: bool = False) -> Decimal:
    if signed or value > 0 or (zero and value == 0):
        return value
    if zero:
        raise BadInput("%(text)s must not be negative.", code="negative", text=quoted(text.strip()))
    raise BadInput(
        "%(text)s must be more than zero.", code="not-positive", text=quoted(text.strip())
    )

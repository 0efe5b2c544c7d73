"""Rounding, which is for display only: nothing rounded is compared with a legal limit."""

from decimal import ROUND_CEILING, ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

_WIDE = Context(prec=100, rounding=ROUND_HALF_UP)


def without_noise(value: float | Fraction | Decimal) -> Decimal:
    """The value is rounded to twelve digits, so that 0.30000000000000004 is 0.3 again."""
    return Decimal(f"{float(value):.11e}").normalize()


def to_places(value: float | Fraction | Decimal, places: int) -> Decimal:
    return _WIDE.plus(without_noise(value).quantize(Decimal(1).scaleb(-places), context=_WIDE))


def significant(value: float | Fraction | Decimal, digits: int) -> Decimal:
    number = without_noise(value)
    return to_places(number, digits - 1 - number.adjusted()) if number else Decimal(0)


def round_up_uncertainty(value: float) -> Decimal:
    """An uncertainty is rounded up to two significant digits, or three after a leading 1.

    This gives both results of WELMEC 6.9, section 3.
    """
    number = without_noise(value)
    digits = 3 if number.as_tuple().digits[0] == 1 else 2
    rounded = Context(prec=digits, rounding=ROUND_CEILING).plus(number)
    return significant(rounded, digits)


def plain(number: Decimal) -> Decimal:
    """The number loses its trailing zeros, so that 1.50 becomes 1.5."""
    return Decimal(f"{number.normalize(_WIDE):f}")

from decimal import Decimal

from django import template

from common.localising import number
from metrology.instruments import weight_list
from metrology.instruments.balances import CalibratedInterval
from metrology.instruments.weights import WeightSet
from metrology.rounding import plain, significant

register = template.Library()

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@register.filter
def formula(interval: CalibratedInterval) -> str:
    """The formula is written as in "U = 0.0047 g + 3.9·10⁻⁵ · R"."""
    constant = f"U = {number(plain(interval.a)).replace('-', '−')} g"
    if not interval.b:
        return constant
    power = interval.b.adjusted()
    slope = (
        f"{number(plain(abs(interval.b).scaleb(-power)))}·10{str(power).translate(_SUPERSCRIPTS)}"
    )
    return f"{constant} {'−' if interval.b < 0 else '+'} {slope} · R"


@register.filter
def u_at_max(interval: CalibratedInterval) -> str:
    return number(significant(interval.a + interval.b * interval.max, 3))


@register.filter
def milligrams(grams: Decimal | float) -> str:
    return number(significant(grams * 1000, 3))


@register.filter
def weight_name(nominal: Decimal) -> str:
    return weight_list.name_of(nominal)


@register.filter
def weight_names(weight_set: WeightSet) -> str:
    return weight_list.write_weight_list(weight.nominal for weight in weight_set.weights)

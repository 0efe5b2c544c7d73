"""The test weights of a balance check, as their certificate gave them then and gives them now."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from inspections.worksheet_queries import Checked
from instruments.models import Certificate
from instruments.validity import last_of_line
from metrology.instruments.weight_list import name_of
from metrology.instruments.weights import Weight, WeightSet, combine
from metrology.rounding import significant

_BETWEEN_NAMES = " + "


class Load(NamedTuple):
    weights: str
    mass: Decimal
    u: Decimal


def weight_name(weight: Weight) -> str:
    return " ".join(filter(None, (name_of(weight.nominal), weight.mark, weight.accuracy_class)))


def load_of(weights: Sequence[Weight], weight_set: WeightSet) -> Load:
    together = combine(weights, separate_standards=weight_set.separate_standards)
    names = _BETWEEN_NAMES.join(map(weight_name, weights))
    return Load(names, together.mass, significant(together.u_model, 4))


def as_known_now(check: Checked, day: date) -> Checked | None:
    """A check is void once no certificate of its line vouches for its weights on that day."""
    if check.certificate_stands:
        return check
    old = Certificate.objects.get(pk=check.weights_certificate_id)
    new = last_of_line(old)
    if new.withdrawn_at or not new.valid_from <= day <= new.valid_until:
        return None
    named = {weight_name(weight): weight for weight in old.stated.weights}
    spare, weights = list(new.stated.weights), []
    for then in map(named.get, check.weights.split(_BETWEEN_NAMES)):
        same = (w for w in spare if then and (w.nominal, w.mark) == (then.nominal, then.mark))
        if not (weight := next(same, None)):
            return None
        spare.remove(weight)
        weights.append(weight)
    load = load_of(weights, new.stated)
    return check._replace(
        weights=load.weights, mass=f"{load.mass:f}", u=f"{load.u:f}", weights_certificate_id=new.pk
    )

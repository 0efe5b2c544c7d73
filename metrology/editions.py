"""The editions of the method. `docs/reference/editions.md` says what each one changed.

An edition fixes all that Fillcheck brings to a result, and a released one never changes. Each is
the one before it, with what differs. Its copy of each law is in `law/texts/`, where a file names
the first edition that has it.
"""

from dataclasses import dataclass, replace
from fractions import Fraction

from metrology.messages import BadInput


@dataclass(frozen=True)
class Screening:
    mean_confidence: float  # that the mean is below Qn, before a follow-up is advised
    significance: Fraction  # defectives that chance gives more rarely advise one too
    needs_assurance: bool  # "no concern" must be shown, else the advice is "inconclusive"


@dataclass(frozen=True)
class Edition:
    number: int
    release: str  # the first that had it
    buoyancy_by_default: bool
    buoyancy_may_decide: bool  # else the guide's model gives no verdict where it would
    e_mark_by_default: bool
    checks_e_mark_range: bool
    tare_count_binds: bool  # where the law prescribes one
    opening_needs_reason: bool
    outliers_need_confirming: bool
    single_packs_are_breaches: bool  # in a screening too
    reports_what_is_not_covered: bool  # else a batch without a plan is refused
    names_unclear_law: bool
    screening: Screening


_FIRST = Edition(
    number=1,
    release="1.0.0",
    buoyancy_by_default=False,
    buoyancy_may_decide=True,
    e_mark_by_default=True,
    checks_e_mark_range=False,
    tare_count_binds=False,
    opening_needs_reason=False,
    outliers_need_confirming=False,
    single_packs_are_breaches=False,
    reports_what_is_not_covered=False,
    names_unclear_law=False,
    screening=Screening(0.995, Fraction("0.05"), needs_assurance=False),
)
_SECOND = replace(
    _FIRST,
    number=2,
    release="1.1.0",
    buoyancy_by_default=True,
    buoyancy_may_decide=False,
    e_mark_by_default=False,
    checks_e_mark_range=True,
    tare_count_binds=True,
    opening_needs_reason=True,
    outliers_need_confirming=True,
    single_packs_are_breaches=True,
    reports_what_is_not_covered=True,
    names_unclear_law=True,
    screening=Screening(0.95, Fraction("0.15"), needs_assurance=True),
)

EDITIONS = {edition.number: edition for edition in (_FIRST, _SECOND)}


def newest() -> Edition:
    return EDITIONS[max(EDITIONS)]


def edition_numbered(number: int) -> Edition:
    if number in EDITIONS:
        return EDITIONS[number]
    if number < min(EDITIONS):
        raise BadInput("There is no edition %(number)s.", code="unknown-edition", number=number)
    raise BadInput(
        "Edition %(number)s is from a later release of Fillcheck. This one knows editions up to "
        "%(newest)s.",
        code="later-edition",
        number=number,
        newest=newest().number,
    )

"""The editions of the method. `docs/reference/editions.md` says what each one changed.

An edition fixes all that Fillcheck brings to a result, and a released one never changes. Each is
the one before it, with what differs. Its copy of each law is in `law/texts/`, where a file names
the first edition that has it.
"""

from dataclasses import dataclass, replace

from metrology.messages import BadInput


@dataclass(frozen=True)
class Edition:
    number: int
    release: str  # the first that had it
    dated_law: bool  # a record's `date` picks the text in force
    own_rule_sets: bool  # a record may carry a department's rule set


_FIRST = Edition(1, "1.0.0", dated_law=False, own_rule_sets=False)
_SECOND = replace(_FIRST, number=2, release="1.1.0", dated_law=True, own_rule_sets=True)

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

"""The codes of the trail's actions. A code never changes, whereas its wording may."""

from functools import cache

from django.db.models import TextChoices
from django.utils.module_loading import autodiscover_modules

# Release 1.0.0 stored these phrases in place of codes. The hashes cover them, so they stay.
_RELEASED_PHRASES = {
    "User created": "user.created",
    "User changed": "user.changed",
    "Language chosen": "user.language.chosen",
    "Account unlocked": "user.unlocked",
    "Password changed": "user.password.changed",
    "Password reset": "user.password.reset",
    "Two-step login turned on": "user.two-step.on",
    "Two-step login turned off": "user.two-step.off",
    "Department set up": "department.set-up",
    "Settings changed": "department.changed",
    "Instrument registered": "instrument.registered",
    "Instrument changed": "instrument.changed",
    "Taken out of service": "instrument.out-of-service",
    "Returned to service": "instrument.in-service",
    "Certificate added": "certificate.added",
    "Certificate superseded": "certificate.superseded",
    "Certificate withdrawn": "certificate.withdrawn",
    "Seal generated": "seal.generated",
    "Seal loaded": "seal.loaded",
    "Seal retired": "seal.retired",
    "Inspection started": "inspection.started",
    "Inspection changed": "inspection.changed",
    "Instruments chosen": "inspection.instruments.chosen",
    "Submitted for review": "inspection.submitted",
    "Taken back": "inspection.taken-back",
    "Returned with comments": "inspection.returned",
    "Abandoned": "inspection.abandoned",
    "Signed": "inspection.signed",
    "Amendment started": "amendment.started",
    "Reading entered": "reading.entered",
    "Readings imported": "reading.imported",
    "Reading corrected": "reading.corrected",
    "Reading struck out": "reading.struck-out",
    "Balance check passed": "check.passed",
    "Balance check failed": "check.failed",
    "Photo added": "photo.added",
    "Caption changed": "photo.caption.changed",
    "Photo left out of the report": "photo.left-out",
    "Photo put back into the report": "photo.put-back",
    "Measure recorded": "measure.recorded",
    "Measure changed": "measure.changed",
    "Trader added": "trader.added",
    "Trader changed": "trader.changed",
}


class Actions(TextChoices):
    """Each app lists its actions in a subclass of this, in its `actions.py`."""


def code_of(stored: str) -> str:
    return _RELEASED_PHRASES.get(stored, stored)


def stored_as(*actions: str) -> list[str]:
    """A query for these actions must look for every way in which a release has stored them."""
    return [*actions, *(phrase for phrase, code in _RELEASED_PHRASES.items() if code in actions)]


def wording_of(stored: str) -> str:
    """An action that this release does not know is shown as it is stored."""
    return str(_labels().get(code_of(stored), stored))


def all_actions() -> list[tuple[str, str]]:
    """Each code comes with its wording in the reader's language."""
    return [(code, str(label)) for code, label in _labels().items()]


@cache
def _labels() -> dict[str, object]:
    autodiscover_modules("actions")
    return {code: label for actions in Actions.__subclasses__() for code, label in actions.choices}

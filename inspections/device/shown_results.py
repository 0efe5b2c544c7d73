"""The result that a device showed on site, beside the one that the server finds."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, Field

from accounts import audit
from inspections.actions import Action
from inspections.field.work import Work
from inspections.objections import objections
from metrology.rounding import to_places
from metrology.verdicts import VERDICT_NAMES

SHOWN = "shown"  # the name of the note


def _known(verdict: str) -> str:
    if verdict not in VERDICT_NAMES:
        raise ValueError(verdict)
    return verdict


class Summary(BaseModel):
    verdict: Annotated[str, AfterValidator(_known)]
    packs: Annotated[int, Field(ge=0, le=10**6)]
    mean: Annotated[str, Field(pattern=r"^-?\d{1,15}(\.\d{1,15})?$")] | None


def summary_of(work: Work) -> Summary | None:
    if (found := work.sheet.evaluation if work.found_test else None) is None:
        return None
    mean = found.test.mean if found.test else None
    shown = None if mean is None else f"{to_places(mean, found.places):f}"
    return Summary(verdict=found.verdict, packs=len(found.quantities), mean=shown)


def compare(work: Work, shown: object) -> None:
    """A difference goes into the trail, from which the report has its finding."""
    try:
        on_device = Summary.model_validate(shown)
    except ValueError:
        return
    if work.found_test is None:
        return
    found = summary_of(work) or Summary(verdict="invalid", packs=0, mean=None)
    if objections(work.sheet):
        found.verdict = "invalid"
    if found != on_device:
        before, after = on_device.model_dump(), found.model_dump()
        action = Action.RESULT_DIFFERED
        audit.log(by=None, action=action, subject=work.test, before=before, after=after)

"""The bench and its advice, with addresses that stay on the field page."""

from dataclasses import replace

from django.utils.translation import gettext as _

from common.localising import say
from inspections.bench_state import Bench
from inspections.field.work import Place, in_visit
from inspections.steps import STEP_FOR_FINDING, Advice, Step, advice_for, step, steps_of
from inspections.worksheet import Worksheet
from inspections.worksheet_queries import Entry

NEXT_PRODUCT = "overview"


class FieldBench(Bench):
    def __init__(self, sheet: Worksheet, kind: str, *, place: Place) -> None:
        super().__init__(in_visit(sheet), kind)
        self.place = place.at(sheet.inspection)

    def address_of(self, entry: Entry) -> str:
        return self.place.to("reading", f"{entry.kind}.{entry.entry}").url

    def advice(self) -> Advice:
        return advice_in_visit(self.sheet, self.place, at=self.described.step)


def advice_in_visit(sheet: Worksheet, place: Place, *, at: str = "") -> Advice:
    """A finished test leads to the next product. The closing check waits for the last."""
    advice = advice_for(sheet, at=at)
    if sheet.evaluation and not advice.blocked and (advice.skip_to or advice.step.name == "result"):
        another = Step(NEXT_PRODUCT, _("Another product"), place.in_visit(NEXT_PRODUCT).url)
        return Advice(another, say(sheet.evaluation.sentence))
    onwards = _past_tares(sheet, place, advice)
    if onwards and onwards.name == at:  # the inspector has chosen to go on
        return Advice(onwards, advice.text)
    return replace(advice, step=_here(advice.step, sheet, place), skip_to=onwards)


def _past_tares(sheet: Worksheet, place: Place, advice: Advice) -> Step | None:
    """In a shop, few packs can be opened. More tares are then only advised."""
    is_needed = any(STEP_FOR_FINDING.get(each.code) == "tare" for each in sheet.unmended)
    if advice.step.name != "tare" or advice.blocked or is_needed:
        return None
    return _here(step(sheet, sheet.steps[sheet.steps.index("tare") + 1]), sheet, place)


def steps_in_visit(sheet: Worksheet, place: Place) -> list[Step]:
    """The balance is checked for the whole visit, and the label for each product."""
    *steps, result = (_here(s, sheet, place) for s in steps_of(sheet) if s.name != "checks")
    return [*steps, Step("label", _("Label"), place.to("label").url), result]


def place_of(to: Step, sheet: Worksheet, place: Place) -> Place:
    if to.name == "reading":
        return place.to("reading", f"{sheet.pack_kind}.{to.entry}")
    return place.to("check" if to.name == "checks" else to.name)


def _here(to: Step, sheet: Worksheet, place: Place) -> Step:
    return replace(to, url=place_of(to, sheet, place).url)

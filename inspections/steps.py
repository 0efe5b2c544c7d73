"""The row of steps of an inspection, and what to do next."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from budgets.report.listings import name_of_queried
from common.localising import say
from inspections.draws import draw_fits
from inspections.models import Query
from inspections.worksheet import Worksheet
from metrology.balance_checks import check_asked_for
from metrology.findings import Finding
from metrology.goods import reading_kinds
from metrology.messages import Message

# In the order in which they are dealt with: a finding's code, and the step that mends it.
STEP_FOR_FINDING = {
    "check-failed": "checks",
    "check-before-needed": "checks",
    "not-covered": "product",
    "opening-not-needed": "tare",
    "reason-for-opening-needed": "product",
    "tare-too-variable": "tare",
    "tares-needed": "tare",
    "temperature-out-of-range": "density",
    "buoyancy-decides": "density",
    "density-needed": "density",
    "temperature-needed": "density",
    "uncertainty-too-large": "instruments",
    "packs-needed": "weighing",
    "gross-needed": "weighing",
    "labels-needed": "weighing",
    "own-tares-needed": "tare",
    "outside-testing-time": "weighing",
    "draining-needed": "weighing",
    "outlier-decides": "weighing",
    "second-sample-needed": "weighing",
    "check-after-needed": "checks",
}


@dataclass(frozen=True)
class Step:
    name: str
    label: str
    url: str
    done: bool = False
    reachable: bool = True
    entry: int = 0  # of the pack whose page it is


@dataclass(frozen=True)
class Advice:
    step: Step
    text: str
    blocked: bool = False
    skip_to: Step | None = None  # where the step is only advised


def step_of(kind: str) -> str:
    return reading_kinds()[kind].step


def step(sheet: Worksheet, name: str, **state: bool) -> Step:
    labels = {
        "product": _("Product and batch"),
        "instruments": _("Instruments"),
        "checks": _("Balance check"),
        "tare": _("Tare"),
        "density": _("Density"),
        "weighing": say(sheet.goods.packs.step_label),
        "result": _("Result"),
    }
    url = reverse(f"inspection-{name}", args=[sheet.inspection.pk])
    return Step(name, labels[name], url, **state)


def steps_of(sheet: Worksheet) -> list[Step]:
    open_steps = {_step_for(sheet, finding) for finding in _to_do(sheet)}
    ready = sheet.evaluation is not None
    begun = {
        name: not (kind := sheet.kind_at(name)) or bool(sheet.values(kind)) for name in sheet.steps
    }
    if any(kind.balance for kind in sheet.kinds.values()):
        begun = {"checks": ready and bool(sheet.checks) and not _check_is_due(sheet), **begun}
    return [
        step(sheet, "product", done=not sheet.misfit() and "product" not in open_steps),
        step(sheet, "instruments", done=sheet.has_instruments and "instruments" not in open_steps),
        *(
            step(
                sheet, name, done=ready and begun[name] and name not in open_steps, reachable=ready
            )
            for name in begun
        ),
        step(sheet, "result"),
    ]


def _check_is_due(sheet: Worksheet) -> bool:
    return not _to_do(sheet) and _closing_check(sheet) is not None


def advice_for(sheet: Worksheet, *, at: str = "") -> Advice:
    """`at` is the step on screen, whose own work comes first."""
    if sheet.open_queries:
        url = reverse("inspection-queries", args=[sheet.inspection.pk])
        text = say(open_query(sheet.open_queries[0]))
        return Advice(Step("queries", _("Answer the query"), url), text, blocked=True)
    if refusal := sheet.misfit():
        text = _("The rules as they stand now do not allow this inspection. %(cause)s")
        return Advice(step(sheet, "product"), text % {"cause": say(refusal.cause)}, blocked=True)
    if sheet.evaluation is None:
        return Advice(step(sheet, "instruments"), _("Choose the instruments."))
    if not draw_fits(sheet.inspection.draw, sheet.evaluation.plan):
        text = _("The sampling plan has changed since the packs were drawn. Save this step again.")
        return Advice(step(sheet, "product"), text, blocked=True)
    to_do = _to_do(sheet)
    few_tares = sheet.evaluation.finding("few-tares")
    if few_tares and not sheet.values(sheet.pack_kind):
        return Advice(step(sheet, "tare"), say(few_tares.message))
    if sheet.evaluation.verdict == "inconclusive":
        return Advice(step(sheet, sheet.goods.packs.step), say(sheet.evaluation.sentence))
    if not to_do:
        return _closing_check(sheet) or Advice(
            step(sheet, "result"), say(sheet.evaluation.sentence)
        )
    if to_do[0].code == "check-failed":
        way_out = _("Abandon this inspection and weigh again on another balance.")
        if not sheet.entry_count:
            return Advice(step(sheet, "instruments"), say(to_do[0].message), blocked=True)
        return Advice(step(sheet, "result"), f"{say(to_do[0].message)} {way_out}", blocked=True)
    errors = [finding for finding in to_do if finding.severity == "error"]
    # A closing check is void if readings follow it, so it is never asked for out of turn.
    here = [f for f in to_do if _step_for(sheet, f) == at and f.code != "check-after-needed"]
    first = to_do[0] if to_do[0].code == "check-before-needed" else (errors or here or to_do)[0]
    return Advice(_step_to_mend(sheet, first), say(first.message), first.severity == "error")


def open_query(query: Query) -> Message:
    return Message(
        "%(what)s is queried, and has no answer yet. %(doubt)s",
        what=name_of_queried(query),
        doubt=query.why,
    )


def _closing_check(sheet: Worksheet) -> Advice | None:
    """Whoever has checked a balance is asked to do so again, as soon as all is weighed."""
    assert sheet.evaluation
    open_ended = [key for key, moment in sheet.evaluation.missing_checks if moment == "after"]
    if not (sheet.checks and open_ended) or sheet.inspection.amends_id:
        return None
    text = say(check_asked_for(open_ended[0], "after"))
    return Advice(step(sheet, "checks"), text, skip_to=step(sheet, "result"))


def _step_to_mend(sheet: Worksheet, finding: Finding) -> Step:
    """A pack that must be confirmed has a page of its own."""
    test = sheet.evaluation and sheet.evaluation.test
    if finding.code != "outlier-decides" or not test:
        return step(sheet, _step_for(sheet, finding))
    confirmed, entries = sheet.confirmed(sheet.pack_kind), list(sheet.positions(sheet.pack_kind))
    position = next(each for each in test.outliers if each not in confirmed)
    entry = entries[position - 1]
    url = reverse("reading", args=[sheet.inspection.pk, sheet.pack_kind, entry])
    return Step("reading", _("Pack %(n)s") % {"n": position}, url, entry=entry)


def _step_for(sheet: Worksheet, finding: Finding) -> str:
    """Goods without a page of that name have the work on the page of their packs."""
    name, budget = STEP_FOR_FINDING[finding.code], sheet.evaluation and sheet.evaluation.budget
    if (
        finding.code == "uncertainty-too-large"
        and budget
        and budget.dominant.line.key == "tare.stated"
    ):
        return "tare"
    if name in ("tare", "density") and name not in sheet.steps:
        return sheet.goods.packs.step
    return name


def _to_do(sheet: Worksheet) -> list[Finding]:
    found = {finding.code: finding for finding in reversed(sheet.unmended)}
    return [found[code] for code in STEP_FOR_FINDING if code in found]

"""The row of steps of an inspection, and what to do next."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from common.localising import say
from inspections.worksheet import Kind, Worksheet
from metrology.findings import Finding

# In the order in which they are dealt with: a finding's code, and the step that mends it.
STEP_FOR_FINDING = {
    "check-failed": "checks",
    "check-before-needed": "checks",
    "tare-too-variable": "tare",
    "tares-needed": "tare",
    "temperature-out-of-range": "density",
    "density-needed": "density",
    "temperature-needed": "density",
    "uncertainty-too-large": "instruments",
    "packs-needed": "weighing",
    "gross-needed": "weighing",
    "own-tares-needed": "tare",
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


@dataclass(frozen=True)
class Advice:
    step: Step
    text: str
    blocked: bool = False


def step(sheet: Worksheet, name: str, **state: bool) -> Step:
    if sheet.poured and name == "density":
        name = "weighing"  # the liquid's conditions are stated beside its volumes
    labels = {
        "product": _("Product and batch"),
        "instruments": _("Instruments"),
        "checks": _("Balance check"),
        "tare": _("Tare"),
        "density": _("Density"),
        "weighing": _("Volumes") if sheet.poured else _("Weighing"),
        "result": _("Result"),
    }
    return Step(
        name, labels[name], reverse(f"inspection-{name}", args=[sheet.inspection.pk]), **state
    )


def steps_of(sheet: Worksheet) -> list[Step]:
    open_steps = {STEP_FOR_FINDING[finding.code] for finding in _to_do(sheet)}
    ready = sheet.has_instruments
    done = {
        "checks": bool(sheet.checks),
        "tare": bool(sheet.values(sheet.tare_kind)),
        "density": True,
        "weighing": not (sheet.poured and "density" in open_steps),
    }
    names = (
        ["weighing"] if sheet.poured else [n for n in done if n != "density" or sheet.needs_density]
    )
    return [
        step(sheet, "product", done=True),
        step(sheet, "instruments", done=ready and "instruments" not in open_steps),
        *(
            step(sheet, n, done=ready and done[n] and n not in open_steps, reachable=ready)
            for n in names
        ),
        step(sheet, "result"),
    ]


def advice_for(sheet: Worksheet, *, at: str = "") -> Advice:
    """`at` is the step on screen, whose own work comes first."""
    if sheet.evaluation is None:
        return Advice(step(sheet, "instruments"), _("Choose the instruments."))
    to_do = _to_do(sheet)
    few_tares = sheet.evaluation.finding("few-tares")
    if few_tares and not sheet.values(Kind.GROSS):
        return Advice(step(sheet, "tare"), say(few_tares.message))
    if not to_do:
        return Advice(step(sheet, "result"), say(sheet.evaluation.sentence))
    if to_do[0].code == "check-failed":
        way_out = _("Abandon this inspection and weigh again on another balance.")
        if not sheet.entry_count:
            return Advice(step(sheet, "instruments"), say(to_do[0].message), blocked=True)
        return Advice(step(sheet, "result"), f"{say(to_do[0].message)} {way_out}", blocked=True)
    errors = [finding for finding in to_do if finding.severity == "error"]
    # A closing check is void if readings follow it, so it is never asked for out of turn.
    here = [f for f in to_do if STEP_FOR_FINDING[f.code] == at and f.code != "check-after-needed"]
    first = to_do[0] if to_do[0].code == "check-before-needed" else (errors or here or to_do)[0]
    return Advice(
        step(sheet, STEP_FOR_FINDING[first.code]), say(first.message), first.severity == "error"
    )


def _to_do(sheet: Worksheet) -> list[Finding]:
    found = {f.code: f for f in reversed(sheet.evaluation.findings)} if sheet.evaluation else {}
    return [found[code] for code in STEP_FOR_FINDING if code in found]

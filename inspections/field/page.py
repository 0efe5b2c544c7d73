"""`draw`: all that the field page shows at a place. Its script only puts the parts in."""

from dataclasses import replace
from typing import Any

from django.conf import settings
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from budgets.report.particulars import TESTS
from inspections.field.bench import NEXT_PRODUCT, advice_in_visit, place_of, steps_in_visit
from inspections.field.check_operations import weights_of
from inspections.field.operations import OPERATIONS
from inspections.field.screens import OF_A_TEST, OF_A_VISIT, Screen
from inspections.field.work import Note, Place, Work
from inspections.steps import Step
from metrology.bench import STEPS

PARTS = ("head", "prompt", "unit", "help", "stage", "bar")
LINKED = ("overview", "check", "finish", "details", "control", "abandon-visit", "record")


def draw(work: Work) -> dict[str, Any]:
    work.place = place = _settled(work)
    screen = _screen(work)
    visit, test = work.found_visit, work.found_test if place.test else None
    context = {
        "user": work.user,
        "on_device": settings.ON_DEVICE,
        "title": screen.title,
        "place": place,
        "notes": work.notes,
        "entry": screen.entry,
        "visit": visit,
        "state": visit and work.state,
        "links": {name.replace("-", "_"): place.in_visit(name).url for name in LINKED}
        | {
            "back": place.to().url,
            "label": place.to("label").url,
            "photo": place.to("photo").url,
            "abandon": place.to("abandon").url,
        },
        **(_of_test(work) if test and place.show not in ("new", "undecided") else {}),
        **screen.context,
    }
    templates = {part: f"field/{part}_part.html" for part in PARTS} | {"stage": screen.template}
    return {
        "url": (place.to(place.show) if screen.bench else place).url,
        "title": " · ".join(filter(None, (screen.title, test.product_name if test else ""))),
        "at": place.query,
        "visit": place.visit,
        "queue": f"visit-{place.visit or 'new'}",
        "entry": screen.entry,
        "parts": {
            part: render_to_string(name, context).strip() for part, name in templates.items()
        },
        "bench": _bench(work, screen, context),
    }


def _settled(work: Work) -> Place:
    """A place that leads nowhere, or no longer, gives way to the nearest one that does."""
    place, visit = work.place, work.found_visit
    if work.waits_for_decision:
        return replace(place, show="undecided", item="")
    if visit is None:
        if place.visit:
            absent = _("This visit is not on this device. It opens once there is a network.")
            text = absent if settings.ON_DEVICE else _("The server has no such visit.")
            work.notes.append(Note(text, "warning"))
        return Place(place.visit, show="start")
    if place.show == "record" and work.state.record:
        return place.in_visit("record")
    if not visit.is_open:
        return place.in_visit("overview")
    if place.show in ("new", "pick"):
        return place
    if (test := work.found_test) and test.is_open:
        return _in_test(work, place.at(test, place.show, place.item))
    operation = OPERATIONS.get(place.show)
    if operation and operation.title and operation.needs == "visit":
        return place.in_visit(place.show, place.item)
    if place.show != "finish":
        return place.in_visit("overview")
    is_due = work.state.unclosed and not place.item and weights_of(work)
    return place.in_visit("closing") if is_due else place.in_visit("finish", place.item)


def _in_test(work: Work, place: Place) -> Place:
    sheet, operation = work.sheet, OPERATIONS.get(place.show)
    has_steps = sheet.evaluation is not None
    if place.show == "result" or (has_steps and place.show in sheet.steps):
        return place
    if (
        operation
        and operation.title
        and operation.needs != "nothing"
        and operation(work).is_possible()
    ):
        return place
    advice = advice_in_visit(sheet, place)
    is_for_packs = place.item or not work.visit.at_packer  # one was scanned, or few can be opened
    step = advice.skip_to if advice.skip_to and is_for_packs else advice.step
    if step.name in (NEXT_PRODUCT, "reading", "queries") and has_steps:
        return place.to(sheet.goods.packs.step, place.item)
    return place.to(step.name, place.item) if step.name in STEPS else place_of(step, sheet, place)


def _screen(work: Work) -> Screen:
    if own := (OF_A_VISIT | OF_A_TEST).get(work.place.show):
        return own(work)
    operation = OPERATIONS[work.place.show](work)
    form = work.refused.setdefault(operation.name, operation.shown_form())
    context = {"operation": operation, "form": form, **operation.context()}
    return Screen(str(operation.title), operation.template, context)


def _of_test(work: Work) -> dict[str, Any]:
    sheet, place = work.sheet, work.place
    steps = steps_in_visit(sheet, place)
    here = next(
        (each for each in steps if each.name == place.show), Step(place.show, "", place.url)
    )
    named = {"inspection": work.test, "test_name": TESTS[work.test.test]}
    return named | {"sheet": sheet, "steps": steps, "step": here}


def _bench(work: Work, screen: Screen, context: dict[str, Any]) -> dict[str, Any] | None:
    """The packs' readings need not name their kind, which a scan does not yet know."""
    if (bench := screen.bench) is None:
        return None
    kind = "" if bench.kind == work.sheet.pack_kind else bench.kind
    script = bench.for_script()
    return script | {
        "test": work.place.test,
        "kind": kind,
        "label": screen.label,
        "portBox": script["port"] and render_to_string("instruments/port.html", context),
    }

"""The screens of the field page that are more than one operation's form."""

import re
from base64 import b64encode
from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import StoredFile
from common.localising import decimal_mark
from inspections.field.bench import FieldBench, advice_in_visit
from inspections.field.bench_operations import Remark, StateFigures
from inspections.field.product_operations import products_named
from inspections.field.visit_operations import HandOver, SubmitVisit
from inspections.field.work import Work
from inspections.forms.beside import offers_buoyancy, side_forms
from inspections.forms.stated import StatedForm
from inspections.product_register import products_at
from inspections.services.hand_over import MEANING, with_pictures
from inspections.services.visit_tests import to_follow_up
from inspections.visit_record import content_of
from metrology.bench import STEPS
from metrology.reading.notation import write

MOST_OFFERED = 20  # products


class Screen(NamedTuple):
    title: str
    template: str
    context: dict[str, Any]
    entry: str = ""  # what the field at the top takes: a "scan", a "reading", or nothing
    bench: FieldBench | None = None
    label: str = ""  # the weight that a barcode gave


def overview(work: Work) -> Screen:
    visit, state = work.visit, work.state
    context: dict[str, Any] = {"tests": [(t, work.place.at(t.inspection).url) for t in state.tests]}
    if visit.at_packer and visit.is_open:
        untested = (
            products_at(visit.trader)
            .filter(packer=visit.trader.firm)
            .exclude(inspections__visit=visit)
        )
        offered = untested.order_by("-pk")[:MOST_OFFERED]
        context["products"] = [(each, to_follow_up(each, visit)) for each in offered]
    title = _("Next product") if state.tests else _("First product")
    if not visit.is_open:
        tests = [(each, each.inspection.get_absolute_url()) for each in state.tests]
        return Screen(str(visit), "field/closed.html", {"tests": tests})
    return Screen(title, "field/overview.html", context, entry="scan")


def pick(work: Work) -> Screen:
    found = products_named(work.place.item, work.visit)[:MOST_OFFERED]
    context = {
        "products": [(each, None) for each in found],
        "new": work.place.to("new", work.place.item).url,
    }
    return Screen(_("Which product is it?"), "field/pick.html", context, entry="scan")


def step(work: Work) -> Screen:
    sheet, name, place = work.sheet, work.place.show, work.place
    refused = work.refused.get(StateFigures.name)
    forms = [refused if type(refused) is type(form) else form for form in side_forms(sheet, name)]
    context: dict[str, Any] = {
        "forms": forms,
        "offer_buoyancy": offers_buoyancy(sheet, name),
        "replace_url": place.to("replace").url,
    }
    if (kind := sheet.kind_at(name)) is None:
        context["advice"] = advice_in_visit(sheet, place, at=name)
        return Screen("", "field/stated.html", context)
    bench = FieldBench(sheet, kind, place=place)
    context |= {
        "kind": kind,
        "bench": bench,
        "panel": bench.panel(),
        "forms_first": any(isinstance(each, StatedForm) and each.is_due for each in forms),
        "balance": sheet.balance_for(kind),
        "entry_help": f"goods/{sheet.goods.key}.html",
        "import_url": reverse("import", args=[sheet.inspection.pk, kind]),
    }
    label = _as_typed(place.item) if bench.label else ""
    return Screen("", "field/bench.html", context, "reading", bench, label)


def _as_typed(grams: str) -> str:
    is_weight = re.fullmatch(r"\d{1,9}(\.\d{1,12})?", grams, re.ASCII)
    return write(Decimal(grams), decimal_mark()) if is_weight else ""


def result(work: Work) -> Screen:
    product = work.test.product
    context = {
        "advice": advice_in_visit(work.sheet, work.place, at="result"),
        "test": next(each for each in work.state.tests if each.inspection == work.test),
        "form": Remark(work).shown_form(),
        "again": product and work.place.in_visit("new", product.uuid).url,
    }
    return Screen(_("Result"), "field/result.html", context)


def finish(work: Work) -> Screen:
    state, place = work.state, work.place
    handing_over = not state.record or place.item == "again" or HandOver.name in work.refused
    obstacles = [
        (each.text, place.at(each.test).url if each.test else place.in_visit("closing").url)
        for each in state.unfinished
    ]
    inconclusive = [
        (each.inspection, place.at(each.inspection).url)
        for each in state.tests
        if each.so_far and each.so_far.verdict == "inconclusive" and each.inspection.is_open
    ]
    context: dict[str, Any] = {"obstacles": obstacles, "inconclusive": inconclusive}
    if not handing_over:
        again = place.in_visit("finish", "again").url
        context |= {"form": work.refused.get(SubmitVisit.name), "again": again}
        return Screen(_("Submit the visit"), "field/submit.html", context)
    context |= {
        "form": HandOver(work).shown_form(),
        "record": content_of(state),
        "meaning": MEANING,
    }
    return Screen(_("The visit record"), "field/hand_over.html", context)


def undecided(work: Work) -> Screen:
    context = {"onwards": work.place.to().url}
    return Screen(_("Entries that wait for a decision"), "field/undecided.html", context)


def record(work: Work) -> Screen:
    """A browser prints it, since no PDF can be made without the server."""
    assert work.state.record
    back = work.place.in_visit("finish", "unchecked").url
    context = with_pictures(work.state.record, _as_stored) | {"back": back}
    return Screen(_("The visit record"), "field/record.html", context)


def _as_stored(file: StoredFile) -> str:
    return (
        f"data:{file.content_type};base64,{b64encode(file.content).decode()}"
        if file.content
        else ""
    )


OF_A_VISIT: dict[str, Callable[[Work], Screen]] = {
    "overview": overview,
    "pick": pick,
    "finish": finish,
    "record": record,
    "undecided": undecided,
}
OF_A_TEST: dict[str, Callable[[Work], Screen]] = {"result": result, **dict.fromkeys(STEPS, step)}

"""The operations that lead from a barcode or a name to a test."""

import re
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts import audit
from budgets import rule_sets
from common import on_site
from common.localising import say
from common.search_text import fold
from inspections.barcodes import Barcode, looks_like_barcode, read_barcode
from inspections.draws import shown_part
from inspections.field.operation import Operation
from inspections.field.work import Note, Place, as_uuid
from inspections.forms.plan import LEGAL_TESTS
from inspections.forms.readings import MAX_TEXT
from inspections.forms.visit_test import VisitTestForm
from inspections.models import Inspection, Product, Visit
from inspections.plan_preview import plan_figures, typed_plan
from inspections.product_register import LABEL, barcode_at, product_with, products_at
from inspections.services.locking import require_open_visit
from inspections.services.products import adopt, confirm_shop_code
from inspections.services.visit_tests import change_test, start_test
from inspections.services.visits import shared_with_tests

Test = Inspection.Test
LIKE_THE_LAST = ("test", "end_of_line", "single_plan")
MOST_WORDS = 10
LONGEST_PLACE = 4000  # letters of its query


def is_barcode(text: str) -> bool:
    return looks_like_barcode(text) or re.fullmatch(r"[\d\s-]+", text) is not None


def products_named(name: str, visit: Visit) -> QuerySet[Product]:
    found = products_at(visit.trader).select_related("packer")
    for word in fold(name).split()[:MOST_WORDS]:
        found = found.filter(search_text__contains=word)
    return found


def planned_test(visit: Visit, product: Product | None, code: Barcode) -> Inspection:
    """In a shop it is a screening. At a packer it is like the visit's last test."""
    planned = Inspection(**shared_with_tests(visit), test=Test.SCREENING)
    planned.set_values({"gtin": code.gtin, "lot": code.lot, "date_mark": code.date_mark})
    if product:
        planned.set_values(audit.snapshot(product, LABEL))
    elif code.grams:
        planned.set_values({"kind": Inspection.Kind.UNEQUAL, "unit": "g"})
    if visit.at_packer:
        last = visit.tests.order_by("pk").last()
        planned.set_values(audit.snapshot(last or Inspection(), LIKE_THE_LAST))
    if planned.test in (Test.NON_DESTRUCTIVE, Test.DESTRUCTIVE) and product:
        planned.test = LEGAL_TESTS.get(product.kind, Test.NON_DESTRUCTIVE)
    return planned


def weighing_of(place: Place, test: Inspection, grams: Decimal | None, show: str = "") -> Place:
    """The weight that a barcode gave goes into the field for the label."""
    return place.at(test, show, f"{grams:f}" if grams else "")


class ScanForm(forms.Form):
    text = forms.CharField(label="", max_length=MAX_TEXT)


class Scan(Operation):
    """The text is a barcode, a name, or the UUID of a product that was picked.

    The test gets the operation's key, so that readings can name it before the answer is there.
    """

    name, needs, leads_to_a_test = "scan", "visit", True

    def form(self, data: Any = None, files: Any = None) -> ScanForm:
        return ScanForm(data)

    def apply(self, form: ScanForm) -> Place:
        if on_site.scene().is_replay and not on_site.recalled("label"):  # it started no test
            led_to = Place.parsed(str(on_site.recalled("place"))[:LONGEST_PLACE])
            return replace(led_to, visit=self.place.visit)
        place = self._lead_on(form.cleaned_data["text"])
        on_site.note("place", place.query)
        return place

    def _lead_on(self, text: str) -> Place:
        visit = self.work.visit
        require_open_visit(visit)
        described = Place(self.place.visit, str(self.key), "new", text)
        if product := picked(text, visit):
            code = Barcode(product.gtin)
        elif is_barcode(text):
            code = barcode_at(text, visit.trader)
            product = adopt(code.gtin, visit.trader, by=self.by)
        else:
            return described.to("pick", text) if products_named(text, visit).exists() else described
        running = self._running(product, code) if product else []
        if on_site.scene().is_replay:  # the device has started a test of its own
            text = gettext("This visit has got another test of this product meanwhile.")
            on_site.require("alone", not running, otherwise=text)
            running = []
        if len(running) > 1:
            text = gettext("%(product)s has several tests in this visit. Choose one below.")
            self.work.notes.append(Note(text % {"product": product}, "warning"))
            return self.place.in_visit("overview")
        test = running[0] if running else self._screening(product, code) if product else None
        self._remind_of_last(test)
        if test and test == self.work.found_test and self.place.show == "weighing":
            return weighing_of(self.place, test, code.grams, show="weighing")
        return weighing_of(self.place, test, code.grams) if test else described

    def _running(self, product: Product, code: Barcode) -> list[Inspection]:
        """Another lot is another test. Without a lot, the test on the screen is meant."""
        tests = self.work.visit.tests.filter(product=product, state__in=Inspection.OPEN)
        found = list(tests.filter(lot=code.lot) if code.lot else tests)
        return [each for each in found if each == self.work.found_test] or found

    def _screening(self, product: Product, code: Barcode) -> Inspection | None:
        """Any other test needs its batch. So does the form, if these rules refuse the product."""
        planned = planned_test(self.work.visit, product, code)
        if planned.test != Test.SCREENING:
            return None
        fields = audit.snapshot(planned, (*LABEL, "gtin", "lot", "date_mark", "test"))
        try:
            with transaction.atomic():
                test = start_test(
                    visit=self.work.visit, by=self.by, uuid=self.key, product=product, **fields
                )
        except ValidationError:
            if on_site.scene().is_replay:
                raise
            return None
        label = f"{product}, {say(product.labelled)}{' ℮' * product.e_mark}"
        text = gettext("The register now has this barcode as “%(label)s”.") % {"label": label}
        on_site.confirm("label", label, otherwise=text)
        return test

    def _remind_of_last(self, test: Inspection | None) -> None:
        last = self.work.found_test
        found = self.work.sheet.evaluation if last and last != test and last.is_open else None
        if last and found and found.verdict == "inconclusive":
            text = gettext("%(product)s is inconclusive. Weigh more packs of it, if there are any.")
            note = Note(text % {"product": last.product_name}, "warning", self.place.at(last).url)
            self.work.notes.append(note)


def picked(text: str, visit: Visit) -> Product | None:
    return products_at(visit.trader).filter(uuid=as_uuid(text)).first() if "-" in text else None


class DescribeProduct(Operation):
    name, needs, template = "new", "visit", "field/product.html"
    title, button = _("Product and test"), _("Start the test")
    leads_to_a_test = True

    @cached_property
    def _known(self) -> tuple[Product | None, Barcode]:
        text, visit = self.place.item, self.work.visit
        if product := picked(text, visit):
            return product, Barcode(product.gtin)
        with suppress(ValidationError):
            code = barcode_at(text, visit.trader)
            return product_with(code.gtin, visit.trader), code
        return None, Barcode("")

    def form(self, data: Any = None, files: Any = None) -> VisitTestForm:
        (product, code), visit, text = self._known, self.work.visit, self.place.item
        planned = planned_test(visit, product, code)
        if not (product or code.gtin):
            planned.product_name = text[:200]
        return self._form_for(data, planned, product)

    def _form_for(self, data: Any, test: Inspection, product: Product | None) -> VisitTestForm:
        code, text = self._known[1], self.place.item
        return VisitTestForm(
            data,
            inspection=test,
            visit=self.work.visit,
            gtin=code.gtin,
            scanned=read_barcode(text) if code.may_vary and is_barcode(text) else None,
            packer=product.packer if product else None,
        )

    def _scanned_weight(self, form: VisitTestForm) -> Decimal | None:
        """A label's weight that is typed beside a shop's own code settles what such codes hold."""
        if form.scanned and (labelled := form.labelled_weight):
            shop = self.work.visit.trader
            confirm_shop_code(shop=shop, by=self.by, code=form.scanned, labelled=labelled)
        return form.labelled_weight or self._known[1].grams

    def apply(self, form: VisitTestForm) -> Place:
        product, visit, grams = self._known[0], self.work.visit, self._scanned_weight(form)
        uuid = as_uuid(self.place.test)
        is_free = uuid.int and not Inspection.objects.filter(uuid=uuid).exists()
        test = start_test(
            visit=visit,
            by=self.by,
            uuid=uuid if is_free else self.key,
            product=product,
            packer=form.trader(),
            meaning=form.new_meaning,
            **form.values(),
        )
        return weighing_of(self.place, test, grams)

    def context(self) -> dict[str, Any]:
        form: Any = self.shown_form()
        planned, department = form.inspection, self.work.department
        typed = (
            form.data.dict() | {"rules": planned.rules, "site": planned.site}
            if form.is_bound
            else None
        )
        figures = typed_plan(department, typed) if typed else plan_figures(department, planned)
        visit = self.work.visit
        return figures | {
            "is_known": bool(planned.product_name and planned.unit),
            "rules_name": rule_sets.name_of(rule_sets.rules_on(visit.rules, visit.day)),
            "other_rules": self.place.in_visit("details", "rules").url,
            "unscanned": [] if planned.pk else self._unscanned(),
        }

    def _unscanned(self) -> list[tuple[Inspection, str]]:
        """An unknown code may be that of unequal packs whose test was started by their name."""
        (product, code), tests = self._known, self.work.visit.tests
        if product or not code.gtin:
            return []
        named = tests.filter(gtin="", kind=Inspection.Kind.UNEQUAL, state__in=Inspection.OPEN)
        return [(test, self.place.at(test, "product", self.place.item).url) for test in named]


class ChangeProduct(DescribeProduct):
    """The place may carry a barcode that the test is to get."""

    name, needs, button = "product", "test", _("Save")

    def form(self, data: Any = None, files: Any = None) -> VisitTestForm:
        return self._form_for(data, self.work.test, self.work.test.product)

    def apply(self, form: VisitTestForm) -> Place:
        old, reason = self.work.test, form.cleaned_data.get("reason", "")
        grams = self._scanned_weight(form)
        test = change_test(
            inspection=old,
            by=self.by,
            seen=form.shown,
            reason=reason,
            packer=form.trader(),
            meaning=form.new_meaning,
            **form.values(),
        )
        if test.draw.get("first") and shown_part(old.draw) != shown_part(test.draw):
            text = gettext("The packs to take have changed. See the list before you weigh on.")
            self.work.notes.append(Note(text, "warning"))
        return weighing_of(self.place, test, grams)

"""The operations that check a balance for the whole visit."""

from decimal import Decimal
from functools import cached_property
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inspections.check_weights import weight_name
from inspections.field.operation import Operation
from inspections.field.work import Note, Place, Work
from inspections.forms.checks import AnswerForm, CheckForm
from inspections.models import InstrumentUse, VisitCheck
from inspections.services.balance_checks import doubt_about
from inspections.services.queries import answered_already
from inspections.services.visit_checks import (
    answer_visit_check,
    balance_of,
    check_for_visit,
    result_of,
)
from instruments.models import Certificate, Instrument
from instruments.validity import certificate_on, why_unusable

USUAL_LOAD = Decimal(1000)  # g, while no product is known


def weights_of(work: Work) -> Certificate | None:
    weight_set = Instrument.objects.filter(pk=work.visit.instruments.get("weights")).first()
    day = work.visit.day
    return (
        certificate_on(weight_set, day)
        if weight_set and not why_unusable(weight_set, day)
        else None
    )


def balances_of(work: Work) -> list[Instrument]:
    """These are the visit's balances, and any that one of its tests has taken instead."""
    visit = work.visit
    used = InstrumentUse.objects.filter(inspection__visit=visit)
    keys = {*visit.instruments.values(), *used.values_list("certificate__instrument", flat=True)}
    balances = Instrument.objects.filter(pk__in=keys, kind="balance").prefetch_related(
        "certificates"
    )
    usable = (each for each in balances if not why_unusable(each, visit.day))
    return sorted(usable, key=lambda each: each.pk != visit.instruments.get("balance"))


class OpeningCheck(Operation):
    """Within a test, it leads back to that test."""

    name, needs, template = "check", "visit", "field/check.html"
    title, button = _("Balance check"), _("Record the check")
    lead = _("One check before the first test and one after the last serve the whole visit.")

    @staticmethod
    def due(work: Work) -> list[Instrument]:
        confirmed = {balance_of(check) for check in work.state.checks if check.confirms}
        return [each for each in balances_of(work) if each not in confirmed]

    def onwards(self) -> Place:
        return self.place.to()

    @cached_property
    def balance(self) -> Instrument | None:
        offered = balances_of(self.work)
        asked = [each for each in offered if str(each.pk) == self.place.item]
        due = (each for each in self.due(self.work) if each in offered)
        return next(iter(asked), None) or next(due, None) or next(iter(offered), None)

    @cached_property
    def weights(self) -> Certificate | None:
        return weights_of(self.work)

    def form(self, data: Any = None, files: Any = None) -> forms.Form:
        certificate = self.balance and certificate_on(self.balance, self.work.visit.day)
        if not (certificate and self.weights):
            return forms.Form(data)
        stated = certificate.stated
        load = min(USUAL_LOAD, stated.capacity)
        form = CheckForm(data, balance=stated, weight_set=self.weights.stated, load=load)
        same = VisitCheck.objects.filter(
            balance_certificate=certificate, weights_certificate=self.weights, passed=True
        )
        if last := same.filter(weights_suitable=True).last():
            form.initial["pieces"] = last.pieces
        form.fields["pieces"].help_text = ""
        return form

    def apply(self, form: forms.Form) -> Place:
        if not (self.balance and self.weights):
            raise ValidationError(
                gettext("Choose the instruments first."), code="instrument-needed"
            )
        check = check_for_visit(
            visit=self.work.visit,
            by=self.by,
            balance=self.balance,
            weight_set=self.weights.instrument,
            uuid=self.key,
            **form.cleaned_data,
        )
        if check.confirms:
            self.work.notes.append(Note(gettext("The balance passed its check.")))
        elif check.passed:
            text = gettext("These weights are too uncertain to confirm this balance.")
            self.work.notes.append(Note(text, "warning"))
        after = self.work.moved_to(self.place)
        if not check.confirms:
            return self.place.to(self.name, self.balance.pk)
        return self.place.to(self.name) if self.due(after) else self.onwards()

    def context(self) -> dict[str, Any]:
        form, checks = self.shown_form(), self.work.state.checks
        ticked = set(map(str, form["pieces"].value() or ())) if "pieces" in form.fields else set()
        pieces = self.weights.stated.weights if self.weights else []
        return {
            "balance": self.balance,
            "weights": self.weights,
            "load": " + ".join(weight_name(w) for n, w in enumerate(pieces) if str(n) in ticked),
            "balances": [(b, self.place.to(self.name, b.pk).url) for b in balances_of(self.work)],
            "queried": [(c, doubt_about(result_of(c))) for c in checks if c.is_queried],
            "checks": checks,
            "answer": self.work.refused.get(AnswerCheck.name),
            "onwards": self.onwards().url,
            "posted_at": self.balance and self.place.to(self.name, self.balance.pk).query,
        }


class ClosingCheck(OpeningCheck):
    name, title = "closing", _("Closing balance check")
    lead = _("Check the balance once more, now that the last pack is weighed.")

    @staticmethod
    def due(work: Work) -> list[Instrument]:
        return work.state.unclosed

    def onwards(self) -> Place:
        return self.place.in_visit("finish", "unchecked")


class AnswerCheck(Operation):
    name, needs = "answer-check", "visit"

    def form(self, data: Any = None, files: Any = None) -> AnswerForm:
        return AnswerForm(data)

    def apply(self, form: AnswerForm) -> Place:
        data = form.cleaned_data
        check = next(
            (c for c in self.work.state.queried_checks if c.reading == data["value"]), None
        )
        if check is None:
            raise answered_already()
        answer_visit_check(check=check, by=self.by, keep=data["keep"], reason=data["reason"])
        if not data["keep"]:
            return self.place
        text = gettext("The balance failed its check and is out of service.")
        self.work.notes.append(Note(text, "danger"))
        return self.place.in_visit("overview" if self.place.show == "closing" else "details")

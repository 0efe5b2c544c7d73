"""The operations on one test, beside its readings. They use the forms of a single inspection."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common import on_site
from common.forms.reasons import ReasonForm
from common.staleness import stale
from inspections.draws import instruction_for
from inspections.field.operation import Operation
from inspections.field.work import Note, Place
from inspections.forms.beside import side_forms
from inspections.forms.checks import AnswerForm
from inspections.forms.conditions import FieldsForm, RemarksForm
from inspections.forms.draw import ReplacementForm
from inspections.forms.instruments import InstrumentsForm
from inspections.forms.readings import CorrectionForm
from inspections.services.answers import keep_queried, withdraw_queried
from inspections.services.buoyancy import correct_for_buoyancy
from inspections.services.corrections import correct_reading
from inspections.services.drafts import change_inspection
from inspections.services.instruments import choose_instruments
from inspections.services.queries import answered_already
from inspections.services.replacements import replace_pack
from inspections.services.review import abandon
from inspections.services.visit_checks import take_over_checks
from inspections.steps import step_of
from inspections.worksheet_queries import Entry


class StateFigures(Operation):
    """It saves one of the forms beside the readings of the step that is shown."""

    name = "state"

    def form(self, data: Any = None, files: Any = None) -> forms.Form:
        beside = side_forms(self.work.sheet, self.place.show, data)
        return next((form for form in beside if form.is_bound), forms.Form(data))

    def apply(self, form: FieldsForm) -> Place:
        if not isinstance(form, FieldsForm):
            raise stale()
        change_inspection(inspection=self.work.test, by=self.by, seen=form.shown, **form.values())
        sheet, show = self.work.moved_to(self.place).sheet, self.place.show
        has_only_figures = show in sheet.steps and sheet.kind_at(show) is None
        return self.place.to("" if has_only_figures else show)


class Remark(StateFigures):
    name = "remarks"

    def form(self, data: Any = None, files: Any = None) -> RemarksForm:
        return RemarksForm(data, inspection=self.work.test)


class CorrectForBuoyancy(Operation):
    name = "buoyancy"

    def apply(self, form: forms.Form) -> Place:
        correct_for_buoyancy(inspection=self.work.test, by=self.by)
        return self.place.to()


class ChooseInstruments(Operation):
    name, title, button = "instruments", _("Instruments of this test"), _("Save and go on")

    def form(self, data: Any = None, files: Any = None) -> InstrumentsForm:
        return InstrumentsForm(data, sheet=self.work.sheet)

    def apply(self, form: InstrumentsForm) -> Place:
        reason = form.cleaned_data.get("reason", "")
        test = choose_instruments(
            inspection=self.work.test, by=self.by, chosen=form.chosen(), reason=reason
        )
        take_over_checks(test, by=self.by)
        sheet = self.work.moved_to(self.place).sheet
        unchecked = sheet.balances.keys() - {check.balance_id for check in sheet.checks}
        can_check = "weights" in self.work.visit.instruments and not sheet.values(sheet.pack_kind)
        return (
            self.place.to("check", min(unchecked)) if unchecked and can_check else self.place.to()
        )


class Correct(Operation):
    name, template = "reading", "field/reading.html"
    title, button = _("Correct or confirm this reading"), _("Save the correction")

    @property
    def entry(self) -> Entry | None:
        kind, _dot, number = self.place.item.partition(".")
        entries = self.work.sheet.entries.get(kind, {})
        if key := on_site.recalled("reading"):  # a colleague's readings may have moved it
            first = self.work.sheet.version_with_key(key)
            return entries.get(first.entry) if first and first.kind == kind else None
        return next((each for each in entries.values() if str(each.entry) == number), None)

    def is_possible(self) -> bool:
        return super().is_possible() and self.entry is not None

    def form(self, data: Any = None, files: Any = None) -> CorrectionForm:
        return CorrectionForm(data, initial={"version": self.entry and self.entry.version})

    def apply(self, form: CorrectionForm) -> Place:
        entry, data = self.entry, form.cleaned_data
        assert entry
        on_site.note("reading", self.work.sheet.first_version(entry).key)
        correct_reading(
            inspection=self.work.test,
            by=self.by,
            kind=entry.kind,
            entry=entry.entry,
            version=data["version"],
            text=data["text"] or None,
            reason=data["reason"],
            confirmed=form.confirmed,
        )
        return self.place.to(step_of(entry.kind))

    def context(self) -> dict[str, Any]:
        entry = self.entry
        assert entry
        versions = self.work.test.readings.filter(kind=entry.kind, entry=entry.entry)
        position = self.work.sheet.position(entry.kind, entry.entry)
        return {
            "versions": list(versions.order_by("version").select_related("author")),
            "position": position if entry.value is not None else None,
        }


class AnswerQuery(Operation):
    name, title, template = "queries", _("Answer the query"), "field/queries.html"

    def form(self, data: Any = None, files: Any = None) -> AnswerForm:
        return AnswerForm(data)

    def apply(self, form: AnswerForm) -> Place:
        data, queries = form.cleaned_data, self.work.sheet.open_queries
        query = next(
            (q for q in queries if (q.kind, q.value) == (data["kind"], data["value"])), None
        )
        if query is None:
            raise answered_already()
        if data["keep"]:
            keep_queried(query=query, by=self.by)
        else:
            withdraw_queried(query=query, by=self.by, reason=data["reason"])
        return self.place.to()


class ReplacePack(Operation):
    name, title = "replace", _("Replace a dropped or damaged pack")
    button = _("Draw a replacement")

    def form(self, data: Any = None, files: Any = None) -> ReplacementForm:
        return ReplacementForm(data, inspection=self.work.test)

    def apply(self, form: ReplacementForm) -> Place:
        new = replace_pack(inspection=self.work.test, by=self.by, **form.cleaned_data)
        self.work.notes.append(Note(instruction_for(form.cleaned_data["pack"], new)))
        return self.place.to("weighing")


class AbandonTest(Operation):
    name = "abandon"
    title = button = _("Abandon this test")
    lead = _("The inspection and its readings stay on file, but it cannot be taken up again.")

    def form(self, data: Any = None, files: Any = None) -> ReasonForm:
        return ReasonForm(data)

    def apply(self, form: ReasonForm) -> Place:
        abandon(inspection=self.work.test, by=self.by, **form.cleaned_data)
        return self.place.in_visit()

"""The operations on a visit as a whole."""

from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common import on_site
from common.forms.reasons import ReasonForm
from inspections.checklists import answers_in, items_for
from inspections.field.operation import Operation
from inspections.field.work import Note, Place
from inspections.forms.checklist import ChecklistForm
from inspections.forms.hand_over import HandOverForm, SeenForm
from inspections.forms.photos import PhotoForm
from inspections.forms.visit import VisitForm
from inspections.models import Inspection, Visit
from inspections.services import visits
from inspections.services.checklists import fill_checklist
from inspections.services.hand_over import hand_over
from inspections.services.photos import add_photo


class StartVisit(Operation):
    name, needs, template = "start", "nothing", "field/start.html"
    title, button = _("New visit"), _("Start the visit")

    def form(self, data: Any = None, files: Any = None) -> VisitForm:
        return VisitForm(data, user=self.by, department=self.work.department, visit=None)

    def apply(self, form: VisitForm) -> Place:
        visit = visits.start_visit(by=self.by, uuid=self.key, **form.values())
        can_check = {"balance", "weights"} <= visit.instruments.keys()
        return Place(str(visit.uuid), show="check" if can_check else "")

    def context(self) -> dict[str, Any]:
        under_way = self.by.visits.filter(state=Visit.State.OPEN).select_related("trader")
        return {"under_way": under_way}


class ChangeVisit(Operation):
    name, needs, template = "details", "visit", "field/visit_form.html"
    title, button = _("Trader and instruments"), _("Save")

    def form(self, data: Any = None, files: Any = None) -> VisitForm:
        return VisitForm(data, user=self.by, department=self.work.department, visit=self.work.visit)

    def apply(self, form: VisitForm) -> Place:
        had = self.work.visit.instruments
        visit = visits.change_visit(visit=self.work.visit, by=self.by, **form.values())
        is_other = visit.instruments.get("balance") not in (None, *had.values())
        return self.place.in_visit("check" if is_other and "weights" in visit.instruments else "")


class AbandonVisit(Operation):
    name, needs = "abandon-visit", "visit"
    title = button = _("Abandon the visit")
    lead = _("The visit and its readings stay on file, but it cannot be taken up again.")

    def form(self, data: Any = None, files: Any = None) -> ReasonForm:
        return ReasonForm(data)

    def apply(self, form: ReasonForm) -> Place:
        visits.abandon_visit(visit=self.work.visit, by=self.by, **form.cleaned_data)
        return self.place.in_visit()


class AddPhoto(Operation):
    """Within a test, the photo goes into that test's report."""

    name, needs = "photo", "visit"
    title, button = _("Add a photo"), _("Save")

    def form(self, data: Any = None, files: Any = None) -> PhotoForm:
        return PhotoForm(data, files)

    def apply(self, form: PhotoForm) -> Place:
        photo = {"file": form.cleaned_data["picture"], "caption": form.cleaned_data["caption"]}
        if test := self.work.found_test:
            add_photo(inspection=test, by=self.by, **photo)
        else:
            visits.add_visit_photo(visit=self.work.visit, by=self.by, **photo)
        self.work.notes.append(Note(gettext("The photo is added.")))
        return self.place.to()


class CheckControl(Operation):
    name, needs, template = "control", "visit", "field/checklist.html"
    title = _("The packer's own control")

    @property
    def subject(self) -> Inspection | None:
        return None

    def form(self, data: Any = None, files: Any = None) -> ChecklistForm:
        visit = self.work.visit
        last = visit.checklists.filter(test=self.subject).last()
        earlier = answers_in(last) if last else []
        items = items_for(visit, self.subject)
        if isinstance(asked := on_site.recalled("items"), list):  # no later item was looked at
            items = [item for item in items if item.key in asked]
        return ChecklistForm(data, files, items=items, earlier=earlier)

    def apply(self, form: ChecklistForm) -> Place:
        text = gettext("An item that was answered is no longer on this checklist.")
        on_site.confirm("items", [item.key for item in form.items], otherwise=text)
        answers = form.answers()
        fill_checklist(
            visit=self.work.visit,
            by=self.by,
            test=self.subject,
            answers=answers,
            photos=form.photos,
        )
        if any(each.outcome == "fails" for each in answers):
            self.work.notes.append(Note(gettext("Saved, with a finding."), "warning"))
        else:
            self.work.notes.append(Note(gettext("The checklist is saved.")))
        return self.place.to()


class CheckLabel(CheckControl):
    name, needs, title = "label", "test", _("Check the label")

    @property
    def subject(self) -> Inspection:
        return self.work.test


class HandOver(Operation):
    name, needs = "hand-over", "visit"

    def form(self, data: Any = None, files: Any = None) -> HandOverForm:
        return HandOverForm(data, initial={"representative": self.work.visit.representative})

    def apply(self, form: HandOverForm) -> Place:
        hand_over(visit=self.work.visit, by=self.by, **form.cleaned_data)
        return self.place.in_visit("finish", "unchecked")


class SubmitVisit(Operation):
    name, needs = "submit", "visit"

    def form(self, data: Any = None, files: Any = None) -> SeenForm:
        return SeenForm(data)

    def apply(self, form: SeenForm) -> Place:
        visits.submit_visit(visit=self.work.visit, by=self.by, **form.cleaned_data)
        self.work.notes.append(Note(gettext("Submitted. A supervisor will review it.")))
        return self.place.in_visit()

"""An operation is one action on the field page. It is applied once, however often it arrives."""

import hashlib
import json
from typing import Any, ClassVar
from uuid import UUID

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction
from django.http import QueryDict
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _

from common import locks, on_site
from common.localising import as_validation_error
from inspections import models
from inspections.device_draws import note_of
from inspections.field.work import Place, Work
from inspections.forms.readings import LONGEST_WAIT
from inspections.services.drafts import take_devices_draw
from inspections.services.locking import Queried, locked_visit

_NO_CONTENT = ("waited", "revision", "csrfmiddlewaretoken")  # a repeat may differ in these


class Envelope(forms.Form):
    key = forms.UUIDField()
    waited = forms.IntegerField(min_value=0, max_value=LONGEST_WAIT, required=False)


class Operation:
    """A subclass names a form, and the service that takes its values.

    One with a `title` is also a screen of its own.
    """

    name: ClassVar[str]
    needs: ClassVar[str] = "test"  # or a "visit", or "nothing"
    leads_to_a_test: ClassVar[bool] = False  # by which the readings that follow name it
    title: ClassVar[Any] = ""
    lead: ClassVar[Any] = ""
    button: ClassVar[Any] = ""
    template: ClassVar[str] = "field/form.html"

    key: UUID

    def __init__(self, work: Work) -> None:
        self.work, self.place, self.by = work, work.place, work.user

    def form(self, data: Any = None, files: Any = None) -> forms.Form:
        return forms.Form(data)

    def apply(self, form: Any) -> Place:
        raise NotImplementedError

    def ask(self, form: Any, doubt: Queried) -> None:
        form.ask(str(doubt), label=_("Yes, that is right"))

    def context(self) -> dict[str, Any]:
        return {}

    def shown_form(self) -> forms.BaseForm:
        """A form that was refused comes back with what was typed."""
        return self.work.refused.get(self.name) or self.form()

    def is_possible(self) -> bool:
        if self.needs == "nothing":
            return True
        return bool(self.work.found_visit if self.needs == "visit" else self.work.found_test)


def perform(operation: Operation, data: QueryDict, files: MultiValueDict) -> Place:
    """A refusal is raised, and leaves the form with its errors in `work.refused`."""
    envelope, work = Envelope(data), operation.work
    if not envelope.is_valid():
        raise ValidationError(_("This action has no key of its own."), code="bad-entry")
    operation.key = envelope.cleaned_data["key"]
    digest = _digest(operation, data, files)
    with on_site.after_waiting(envelope.cleaned_data["waited"]), transaction.atomic():
        _take_turn(work)
        if done := models.Operation.objects.filter(key=operation.key).first():
            return _repeated(work, done, digest)
        if not operation.is_possible():
            raise not_found()
        form = operation.form(data, files)
        if place := _applied(operation, form):
            if operation.leads_to_a_test:
                _confirm_test(place)
            fields = {"name": operation.name, "digest": digest, "leads_to": place.query}
            notes = on_site.scene().notes
            models.Operation.objects.create(key=operation.key, by=work.user, notes=notes, **fields)
            return place
    work.refused[operation.name] = form
    raise _first_error(form)


def not_found() -> ValidationError:
    text = _(
        "The server has no such visit or test. If the product is new, describe it first, and then "
        "send this again."
    )
    return ValidationError(text, code="no-such-test")


def _take_turn(work: Work) -> None:
    """The locks hold until the operation's transaction ends. The rows are read after them."""
    if visit := work.found_visit:
        with locked_visit(visit) as current:
            work.found_visit = current
    else:
        locks.hold(locks.AUDIT_CHAIN)


def _applied(operation: Operation, form: forms.Form) -> Place | None:
    """A refusal undoes the whole operation. A query stays on record."""
    if not form.is_valid():
        return None
    try:
        with as_validation_error(), transaction.atomic():
            try:
                return operation.apply(form)
            except Queried as doubt:
                operation.ask(form, doubt)
    except ValidationError as refusal:
        form.add_error(None, refusal)
    return None


def _repeated(work: Work, done: models.Operation, digest: str) -> Place:
    place = Place.after(str(done.key))
    if place is None or done.digest != digest:
        text = _("Something else has been saved in this action's place. Look at the visit.")
        raise ValidationError(text, code="conflict")
    for name, value in (done.notes or {}).items():
        on_site.note(name, value)
    if on_site.scene().is_replay:
        _confirm_test(place)
        for test in work.visit.tests.all() if work.found_visit else ():
            if on_site.recalled(note_of(test)):
                take_devices_draw(inspection=test, by=work.user)
    return place


def _confirm_test(place: Place) -> None:
    text = _("Here this leads to another test than it did on the device.")
    on_site.confirm("test", place.test, otherwise=text)


def _digest(operation: Operation, data: QueryDict, files: MultiValueDict) -> str:
    fields = sorted(each for each in data.lists() if each[0] not in _NO_CONTENT)
    hashes = {name: hashlib.file_digest(file, "sha256").hexdigest() for name, file in files.items()}  # type: ignore[arg-type]
    content = [operation.name, operation.place.query, operation.by.pk, fields, hashes]
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _first_error(form: forms.Form) -> ValidationError:
    name, errors = next(iter(form.errors.as_data().items()))
    label = "" if name == NON_FIELD_ERRORS else form[name].label
    text = " ".join(errors[0].messages)
    return ValidationError(f"{label}: {text}" if label else text, code=errors[0].code)

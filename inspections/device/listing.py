"""Entries from devices as people read them."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from django.core.exceptions import ValidationError
from django.forms import BaseForm, BoundField, FileField
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.models import Department
from common import on_site
from common.localising import say
from inspections.device.applying import DOUBTS, UNREADABLE, entry_of, files_of
from inspections.field.operations import OPERATIONS
from inspections.field.work import Work
from inspections.models import Arrival
from metrology.goods import reading_kinds

_UNSHOWN = ("key", "user", "seen", "source", "waited", "begun", "revision", "signature", "version")


class Listed:
    """`works` is shared by the entries of a page, so that each test is looked up once."""

    def __init__(self, arrival: Arrival, department: Department, works: dict[str, Work]) -> None:
        self.arrival, self.entry = arrival, entry_of(arrival)
        place = self.entry.place if self.entry else None
        self.work = place and works.setdefault(place.query, Work(arrival.by, department, place))

    @property
    def why(self) -> str:
        why = self.arrival.why
        return _(why) if why in (*DOUBTS.values(), UNREADABLE) else why

    @property
    def action(self) -> str:
        if self.entry is None:
            return ""
        own = {"enter": _("Reading"), "scan": _("Barcode or name")}
        own |= {"hand-over": _("The visit record"), "submit": _("Submit the visit")}
        operation = OPERATIONS.get(self.entry.name)
        title = own.get(self.entry.name) or str((operation and operation.title) or _("Figures"))
        after = {"queried": _("queried"), "discarded": _("discarded")}.get(self.entry.status)
        return f"{title} ({after})" if after else title

    @property
    def kind(self) -> str:
        """The packs' readings name none."""
        is_reading = self.entry and self.entry.name == "enter"
        kind = reading_kinds().get(self.entry.place.item) if self.entry and is_reading else None
        return say(kind.name) if kind else ""

    @property
    def values(self) -> str:
        if self.entry is None:
            return self.arrival.content[:2000]
        if self.entry.name in ("enter", "scan"):
            return str(self.entry.data.get("text", "")).strip()
        typed = (
            (name, [v for v in values if v.strip()]) for name, values in self.entry.data.lists()
        )
        return "; ".join(
            self._worded(n, values) for n, values in typed if values and n not in _UNSHOWN
        )

    def _worded(self, name: str, values: list[str]) -> str:
        field = self.form.fields.get(name) if self.form else None
        choices = {str(key): str(text) for key, text in getattr(field, "choices", ())}
        return f"{(field and field.label) or name}: {', '.join(choices.get(v, v) for v in values)}"

    @cached_property
    def form(self) -> BaseForm | None:
        """The operation's own form is bound and checked as it is when the entry is applied."""
        entry, arrival = self.entry, self.arrival
        if not (entry and self.work and entry.name in OPERATIONS):
            return None
        scene = on_site.Scene(arrival.done_at, entry.notes, True, arrival.copied_at)
        with on_site.acting(scene), translation.override(entry.language), suppress(ValidationError):
            operation = OPERATIONS[entry.name](self.work)
            if operation.is_possible():
                form = operation.form(entry.data, files_of(arrival))
                form.full_clean()
                return form
        return None

    @property
    def mendable(self) -> Iterator[BoundField]:
        """A person may answer these anew, such as a day that a wrong clock gave."""
        fields = self.form.visible_fields() if self.form else []
        return (f for f in fields if f.errors and not isinstance(f.field, FileField))

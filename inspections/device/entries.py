"""An entry is one action in a device's journal. Every later release must still read it."""

from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Annotated, Any, Literal
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.http import QueryDict
from django.utils import timezone, translation
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _
from pydantic import BaseModel, Field

from accounts.models import Department, User
from common import on_site
from inspections.exchange import Reply
from inspections.field.answers import answer
from inspections.field.work import Place, Work, as_uuid

STATUS = "status"  # a person who waives it takes the server's answer for the device's
Milliseconds = Annotated[int, Field(ge=0, le=10**14)]


class Entry(BaseModel):
    query: str  # the operation's name and its place
    fields: Annotated[
        list[tuple[str, str]], Field(max_length=settings.DATA_UPLOAD_MAX_NUMBER_FIELDS)
    ]
    language: Annotated[str, Field(pattern=r"^[a-z-]{2,10}$")]  # of its numbers and dates
    time: Milliseconds  # by the server's clock, as the device reckoned it
    status: Literal["saved", "queried", "refused", "discarded"]  # of the answer on site
    notes: dict[str, Any] = {}

    @property
    def name(self) -> str:
        return str(QueryDict(self.query).get("do", ""))

    @property
    def place(self) -> Place:
        return Place.parsed(self.query)

    @property
    def data(self) -> QueryDict:
        return as_posted(self.fields)

    @property
    def visit(self) -> UUID:
        return as_uuid(str(self.data.get("key")) if self.name == "start" else self.place.visit)


def moment(milliseconds: float) -> datetime:
    return datetime.fromtimestamp(milliseconds / 1000, UTC)


def as_posted(fields: list[tuple[str, str]]) -> QueryDict:
    data = QueryDict(mutable=True)
    for name, value in fields:
        data.appendlist(name, value)
    return data


def replay(
    entry: Entry,
    files: MultiValueDict,
    *,
    by: User,
    department: Department,
    mended: Mapping[str, list[str]] | None = None,
    **scene: Any,
) -> Reply:
    """The entry goes the way of a form. Nothing stays of one that ends otherwise than on site."""
    data = entry.data
    for name, values in (mended or {}).items():
        data.setlist(name, values)
    data.pop("revision", None)
    is_taken = STATUS in scene.get("waived", ())
    if is_taken and entry.name == "enter":
        data["confirmed"] = str(data.get("text", ""))
    with (
        on_site.acting(on_site.Scene(notes=entry.notes, is_replay=True, **scene)),
        translation.override(entry.language),
        timezone.override(department.zone),
        transaction.atomic(),
    ):
        reply = answer(Work(by, department, entry.place), entry.name, data, files)
        is_waived = is_taken and reply["status"] == "saved"
        if reply["status"] != entry.status and not is_waived:
            unasked = _("The device queried this value, and the server would take it.")
            name = "" if reply["status"] == "refused" else STATUS
            raise on_site.Differs(name, reply.get("message") or unasked)
    return reply

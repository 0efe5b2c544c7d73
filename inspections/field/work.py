"""Where the field page stands, and the rows that it is about."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple, Self
from urllib.parse import parse_qsl, urlencode
from uuid import UUID

from django.conf import settings
from django.forms import BaseForm
from django.urls import reverse

from accounts.models import Department, User
from common import on_site
from inspections.models import Arrival, Inspection, Operation, Visit
from inspections.visit_state import VisitState, before_closing_check
from inspections.worksheet import Worksheet


@dataclass(frozen=True)
class Place:
    """A visit and a test are named by UUIDs, which a browser can make before they exist."""

    visit: str = ""
    test: str = ""
    show: str = ""  # the screen; without one, it is wherever the work stands
    item: str = ""  # what the screen is about, such as a reading or a barcode

    @classmethod
    def of(cls, query: Mapping[str, str]) -> Self:
        return cls(**{field.name: query.get(field.name, "") for field in fields(cls)})

    @classmethod
    def parsed(cls, query: str) -> Self:
        return cls.of(dict(parse_qsl(query)))

    @classmethod
    def after(cls, key: str) -> Self | None:
        """An operation led to this place, if it has been applied."""
        done = Operation.objects.filter(key=as_uuid(key)).first()
        return cls.parsed(done.leads_to) if done else None

    @property
    def query(self) -> str:
        return urlencode({name: value for name, value in asdict(self).items() if value})

    @property
    def url(self) -> str:
        return f"{reverse('field')}?{self.query}".rstrip("?")

    def to(self, show: str = "", item: object = "") -> "Place":
        return replace(self, show=show, item=str(item))

    def in_visit(self, show: str = "", item: object = "") -> "Place":
        return Place(self.visit, "", show, str(item))

    def at(self, test: Inspection, show: str = "", item: object = "") -> "Place":
        return Place(self.visit, str(test.uuid), show, str(item))


class Note(NamedTuple):
    """The next screen says this once."""

    text: str
    tone: str = "success"
    url: str = ""


def as_uuid(text: str) -> UUID:
    """Any other text gives the nil UUID, which no row has."""
    try:
        return UUID(text)
    except ValueError:
        return UUID(int=0)


def in_visit(sheet: Worksheet) -> Worksheet:
    """The worksheet's result no longer waits for the closing check."""
    sheet.evaluation = before_closing_check(sheet.evaluation)
    return sheet


class Work:
    def __init__(self, user: User, department: Department, place: Place) -> None:
        self.user, self.department, self.place = user, department, place
        self.notes: list[Note] = []
        self.refused: dict[str, BaseForm] = {}  # by the name of its operation

    def moved_to(self, place: Place) -> "Work":
        """All rows are read anew."""
        moved = Work(self.user, self.department, place)
        moved.notes = self.notes
        return moved

    @cached_property
    def found_visit(self) -> Visit | None:
        named = Visit.objects.filter(uuid=as_uuid(self.place.visit))
        return named.select_related("trader").first() if self.place.visit else None

    @cached_property
    def found_test(self) -> Inspection | None:
        """A test may also be named by the key of a scan that led to it."""
        if not self.place.test:
            return None
        tests = Inspection.objects.filter(visit__uuid=as_uuid(self.place.visit))
        if test := tests.filter(uuid=as_uuid(self.place.test)).first():
            return test
        led_to = Place.after(self.place.test)
        return tests.filter(uuid=as_uuid(led_to.test)).first() if led_to else None

    @property
    def visit(self) -> Visit:
        assert self.found_visit
        return self.found_visit

    @property
    def test(self) -> Inspection:
        assert self.found_test
        return self.found_test

    @cached_property
    def waits_for_decision(self) -> bool:
        """The server lacks some of this user's work here, which new work might then repeat."""
        if settings.ON_DEVICE or on_site.scene().is_replay or not self.place.visit:
            return False
        own = Arrival.objects.filter(visit=as_uuid(self.place.visit), by=self.user)
        return own.filter(state__in=Arrival.OPEN).exists()

    @cached_property
    def sheet(self) -> Worksheet:
        return in_visit(Worksheet(self.test, self.department))

    @cached_property
    def state(self) -> VisitState:
        return VisitState(self.visit, self.department)

"""The data that a device holds: all that a visit needs, and its user's open visits.

`docs/how-to/offline.md` tells what that exposes. Keep it in step with this file.
"""

from base64 import b64encode
from collections.abc import Iterator
from datetime import timedelta
from importlib import resources
from typing import Any, NamedTuple

from django.db.models import Exists, Model, OuterRef, Q, QuerySet

from accounts import audit
from accounts.models import AuditEntry, Department, StoredFile, User
from budgets.models import OwnRuleSet
from fillcheck.backup.tables import plain
from inspections import models
from inspections.device.stamps import Stamp
from inspections.lineage import standing
from inspections.models import Inspection, Visit
from inspections.product_register import sound_facts
from inspections.services.outcomes import is_at_fault
from instruments.actions import Action
from instruments.models import Certificate, Instrument

OLDEST = timedelta(days=7)  # of a copy on which a visit may be started
_OF_A_TEST: tuple[Any, ...] = (
    *(models.InstrumentUse, models.Reading, models.BalanceCheck, models.Query),
    *(models.Photo, models.Submission),
)
_OF_A_VISIT: tuple[Any, ...] = (
    *(models.VisitCheck, models.VisitPhoto, models.VisitRecord, models.FilledChecklist),
    Visit.inspectors.through,
)
_OF_A_FOLLOW_UP = (
    *("uuid", "reference", "number", "state", "product", "trader", "inspector", "measured_on"),
    "created_at",
)


class Part(NamedTuple):
    """The device gives each field that is not among `fields` its default, or its `given` value."""

    rows: QuerySet[Any]
    fields: tuple[str, ...] = ()
    given: dict[str, object] = {}


def copy_for(user: User, department: Department) -> dict[str, Any]:
    """This needs one snapshot of the database."""
    stamp, visits = Stamp.new(user), user.visits.filter(state=Visit.State.OPEN)
    zones = resources.files("tzdata.zoneinfo")
    return {
        "user": str(user.pk),
        "stamp": stamp.text,
        "time": round(1000 * stamp.seconds),
        "oldest": OLDEST // timedelta(milliseconds=1),
        "visits": [str(uuid) for uuid in visits.values_list("uuid", flat=True)],
        "zones": {
            name: b64encode(zones.joinpath(*name.split("/")).read_bytes()).decode()
            for name in ("UTC", department.time_zone)
        },
        "tables": [_table(part) for part in (*_registers(user, visits), *_work(visits))],
    }


def _registers(user: User, open_visits: QuerySet[Visit]) -> Iterator[Part]:
    yield Part(Department.objects.all(), given={"timestamp_url": ""})
    yield Part(StoredFile.objects.filter(pk__in=Department.objects.values("logo")))
    yield Part(User.objects.all(), ("name", "is_inspector", "is_active"))
    yield Part(Instrument.objects.all())
    yield Part(Certificate.objects.all(), given={"scan": None})
    yield Part(OwnRuleSet.objects.filter(withdrawn_at=None))
    for model in (models.OwnItem, models.Trader, models.Site, models.Product, models.ShopCode):
        yield Part(model._default_manager.all())
    yield Part(sound_facts(), given={"submission": None})
    yield from _last_visit(user, open_visits)
    # A device needs to know only that a follow-up is due, and not what the report found.
    due = Inspection.objects.filter(pk__in=_calling_for_follow_up(open_visits))
    yield Part(due.exclude(visit__in=open_visits), _OF_A_FOLLOW_UP, {"verdict": "follow-up"})


def _last_visit(user: User, open_visits: QuerySet[Visit]) -> Iterator[Part]:
    """The next visit starts with its instruments."""
    earlier = user.visits.exclude(pk__in=open_visits).order_by("-pk")
    last = earlier.values_list("pk", flat=True).first() or 0
    fields = ("trader", "day", "instruments")
    yield Part(Visit.objects.filter(pk=last), fields, {"state": Visit.State.REVIEWED})
    yield Part(Visit.inspectors.through.objects.filter(visit=last, user=user))


def _calling_for_follow_up(open_visits: QuerySet[Visit]) -> list[int]:
    is_later = Q(measured_on__gt=OuterRef("measured_on")) | Q(
        measured_on=OuterRef("measured_on"), pk__gt=OuterRef("pk")
    )
    later = standing().filter(is_later, product=OuterRef("product"))
    follow_ups = Inspection.objects.filter(follows=OuterRef("pk"))
    flawed = Q(verdict__in=("follow-up", "rejected", "unlawful")) | Q(label_breach=True)
    last = standing().filter(
        flawed | Q(below_twice_tne__gt=0),
        ~Exists(later),
        ~Exists(follow_ups.exclude(state=Inspection.State.ABANDONED)),
        product__isnull=False,
    )
    followed = Inspection.objects.filter(visit__in=open_visits, follows__isnull=False)
    due = [each.pk for each in last if each.verdict == "follow-up" or is_at_fault(each)]
    return [*due, *followed.values_list("follows", flat=True)]


def _work(visits: QuerySet[Visit]) -> Iterator[Part]:
    tests = Inspection.objects.filter(visit__in=visits)
    yield from (Part(visits), Part(tests))
    yield from (Part(model.objects.filter(inspection__in=tests)) for model in _OF_A_TEST)
    yield from (Part(model.objects.filter(visit__in=visits)) for model in _OF_A_VISIT)
    photos = Q(pk__in=models.Photo.objects.filter(inspection__in=tests).values("file"))
    photos |= Q(pk__in=models.VisitPhoto.objects.filter(visit__in=visits).values("file"))
    yield Part(StoredFile.objects.filter(photos), ("name", "content_type", "sha256"))
    uuids = list(visits.values_list("uuid", flat=True))
    kept = models.Arrival.objects.filter(visit__in=uuids, state=models.Arrival.State.KEPT)
    yield Part(kept, ("key", "by", "visit", "done_at", "state"))
    for start in models.Operation.objects.filter(key__in=uuids):
        since = models.Operation.objects.filter(pk__gte=start.pk)
        yield Part(since.filter(leads_to__startswith=f"visit={start.key}"))
    entries, failed = AuditEntry.objects, audit.stored_as(Action.INSTRUMENT_OUT_OF_SERVICE)
    of_work = Q(subject__in=[audit.key_of(each) for each in (*visits, *tests)])
    of_instruments = Q(subject__in=list(map(audit.key_of, Instrument.objects.all())))
    yield Part(entries.filter(of_work | (of_instruments & Q(action__in=failed))))


def _table(part: Part) -> dict[str, Any]:
    model: type[Model] = part.rows.model
    names = [
        field.name
        for field in model._meta.concrete_fields
        if field.primary_key or field.name in part.fields or not part.fields
        if field.name not in part.given
    ]
    rows = [list(map(_as_json, row)) for row in part.rows.order_by().values_list(*names)]
    return {"table": model._meta.db_table, "fields": names, "given": part.given, "rows": rows}


def _as_json(value: object) -> object:
    value = plain(value)
    return b64encode(value).decode() if isinstance(value, bytes) else value

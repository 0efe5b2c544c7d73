"""Taking a device's entries in. They are all stored first, whatever they hold, and each once."""

import json
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cache
from typing import Annotated, Any
from uuid import UUID

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils import timezone
from django.utils.datastructures import MultiValueDict
from pydantic import BaseModel, Field

from accounts.models import User
from common import locks
from inspections.device.applying import LOGIN, RESTORED, apply_waiting
from inspections.device.entries import Entry, moment
from inspections.device.stamps import Stamp
from inspections.models import Arrival

MOST_AT_ONCE = 200  # entries
MOST_OPEN = 20_000  # of one user: twenty days' work
CLOCKS_AGREE = timedelta(minutes=2)


class Parcel(BaseModel):
    """This much must be readable. `waited` is in milliseconds, by the device's clock."""

    key: UUID
    stamp: str
    waited: Annotated[int, Field(ge=-(10**13), le=10**13)]
    entry: Any


class Delivery(BaseModel):
    entries: Annotated[list[Parcel], Field(max_length=MOST_AT_ONCE)]


def has_room(by: User) -> bool:
    return Arrival.objects.filter(by=by, state__in=Arrival.OPEN).count() < MOST_OPEN


def receive(
    *, by: User, is_vouched_for: bool, parcels: Sequence[Parcel], files: MultiValueDict
) -> None:
    """A file's name in `files` is its entry's key, a slash, and its field."""
    stamp_of = cache(Stamp.read)
    is_of_this_trail = cache(lambda stamp: stamp.is_of_this_trail)
    with transaction.atomic():
        locks.hold(locks.ARRIVALS)
        known = Arrival.objects.filter(key__in=[each.key for each in parcels])
        visits = dict(known.values_list("key", "visit"))
        for parcel in parcels:
            if parcel.key in visits:
                continue
            stamp = stamp_of(parcel.stamp)
            stamp = stamp if stamp and stamp.user == by.pk else None
            arrival = _arrival(parcel, by, stamp)
            if not is_vouched_for:
                arrival.doubt = LOGIN
            elif not (stamp and is_of_this_trail(stamp)):
                arrival.doubt = RESTORED
            arrival.save()
            _keep_files(arrival, files)
            visits[parcel.key] = arrival.visit
    for visit in dict.fromkeys(visits[each.key] for each in parcels):
        apply_waiting(visit)


def _arrival(parcel: Parcel, by: User, stamp: Stamp | None) -> Arrival:
    now = timezone.now()
    arrival = Arrival(key=parcel.key, by=by, content=json.dumps(parcel.entry), arrived_at=now)
    arrival.visit, arrival.done_at, arrival.copied_at = UUID(int=0), now, stamp and stamp.at
    with suppress(ValueError):  # it is then put before a person as it is
        entry = Entry.model_validate(parcel.entry)
        by_copy, by_arrival = moment(entry.time), now - timedelta(milliseconds=parcel.waited)
        arrival.visit = entry.visit
        arrival.done_at = _likeliest(by_copy, by_arrival, since=arrival.copied_at, until=now)
        times = (by_copy, by_arrival, arrival.done_at)
        arrival.clock_changed = max(times) - min(times) > CLOCKS_AGREE
    return arrival


def _likeliest(*times: datetime, since: datetime | None, until: datetime) -> datetime:
    """The device's clock was compared with ours at the copy, and is again now.

    A clock that is merely wrong gives the same time by both.
    """
    earliest = since or datetime.min.replace(tzinfo=until.tzinfo) + CLOCKS_AGREE
    possible = (t for t in times if earliest - CLOCKS_AGREE <= t <= until + CLOCKS_AGREE)
    return min(max(next(possible, until), earliest), until)


def _keep_files(arrival: Arrival, files: MultiValueDict) -> None:
    for name, file in files.items():
        key, _slash, field = name.partition("/")
        if key == str(arrival.key) and isinstance(file, UploadedFile):
            arrival.files.create(field=field[:200], name=file.name or "", content=file.read())

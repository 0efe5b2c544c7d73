"""Work on a device, without a browser: it is done on the server, noted down, and undone."""

import json
import time
from contextlib import contextmanager
from urllib.parse import urlsplit
from uuid import uuid4

from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.db import transaction
from django.test import Client
from django.utils import translation

from accounts.models import Department
from inspections.device.shown_results import summary_of
from inspections.device.stamps import Stamp
from inspections.field.work import Place, Work
from tests.inspections.field_work import Field


class Device(Field):
    def __init__(self, user):
        self.user, self.stamp, self.journal, self.files = user, Stamp.new(user).text, [], {}
        super().__init__(user)

    def post(self, name, at, data):
        reply, key = super().post(name, at, data), str(uuid4())
        (url, sent), notes = self.sent, reply["notes"]
        if reply["status"] == "refused":
            return reply
        fields = []
        for field, value in sent.items():
            if isinstance(value, UploadedFile):
                value.seek(0)
                self.files[f"{key}/{field}"] = value.read()
            else:
                fields += [[field, str(v)] for v in (value if isinstance(value, list) else [value])]
        shown = name != "scan" and summary_of(
            Work(self.user, Department.current(), Place.parsed(at))
        )
        entry = {
            **{"query": urlsplit(url).query, "fields": fields, "status": reply["status"]},
            **{"language": translation.get_language(), "time": round(1000 * time.time())},
            "notes": notes | ({"shown": shown.model_dump()} if shown else {}),
        }
        self.journal.append({"key": key, "stamp": self.stamp, "entry": entry})
        return reply

    def entry(self, name):
        return next(
            e["entry"] for e in self.journal if e["entry"]["query"].startswith(f"do={name}&")
        )

    def deliver(self, parcels=None, client=None, *, clock_moved=0):
        """Nobody is logged in. `clock_moved` is in seconds, since the last entry."""
        now = round(1000 * (time.time() + clock_moved))
        entries = [
            {"waited": now - each["entry"]["time"]} | each if "waited" not in each else each
            for each in (self.journal if parcels is None else parcels)
        ]
        files = {name: SimpleUploadedFile("label.jpg", data) for name, data in self.files.items()}
        data = {"delivery": json.dumps({"entries": entries}), "user": self.user.pk, **files}
        client = client or Client(enforce_csrf_checks=True)
        return client.post("/field/deliveries/", data, headers={"Fillcheck-Stamp": self.stamp})


@contextmanager
def on_a_device(user):
    with transaction.atomic():
        yield Device(user)
        transaction.set_rollback(True)

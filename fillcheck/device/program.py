"""The field page as a browser's worker runs it. `static/js/device-worker.js` calls these.

What comes in and goes out is JSON. A time is in milliseconds, by the server's clock.
"""

import json
import logging
import zoneinfo
from base64 import b64decode
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, QueryDict
from django.urls import resolve
from django.utils import timezone, translation
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _

import fillcheck
from accounts import audit
from accounts.models import Department, User
from accounts.stored_files import Likeness
from common import on_site
from fillcheck.device import database
from inspections.device import entries
from inspections.device.shown_results import SHOWN, summary_of
from inspections.exchange import Reply, refused
from inspections.field.answers import answer
from inspections.field.work import Place, Work

ZONES = Path("/tmp/zones")
Files = Iterable[tuple[str, str, int, int, Any]]  # field, name, size, pixels, and a Uint8Array

logger = logging.getLogger(__name__)


class Device:
    """`saved` is the database as an earlier worker left it. Else it is made from `data`."""

    def __init__(self, about: str, data: str, saved: Any = None) -> None:
        self.about, copy = json.loads(about), json.loads(data)
        for name, content in copy["zones"].items():
            (ZONES / name).parent.mkdir(parents=True, exist_ok=True)
            (ZONES / name).write_bytes(b64decode(content))
        zoneinfo.reset_tzpath([ZONES])
        if saved:
            database.put_back(saved.to_bytes())
        else:
            database.fill(copy["tables"])
        self.user, self.department = User.objects.get(pk=self.about["user"]), Department.current()

    def saved(self) -> bytes:
        return database.file().read_bytes()

    @contextmanager
    def _at(self, time: float) -> Iterator[on_site.Scene]:
        with (
            translation.override(self.about["language"]),
            timezone.override(self.department.zone),
            on_site.acting(on_site.Scene(entries.moment(time))) as scene,
        ):
            yield scene

    def get(self, path: str, query: str, time: float) -> str:
        request: Any = HttpRequest()
        request.method, request.path, request.GET = "GET", path, QueryDict(query)
        request.META["HTTP_ACCEPT"] = "application/json"
        request.user, request.department = self.user, self.department
        with self._at(time):
            return resolve(path).func(request).content.decode()

    def post(self, query: str, fields: str, files: Files, time: float, age: float) -> str:
        """The `entry` is there if the action must go into the journal. `age` is the copy's."""
        name, data = str(QueryDict(query).get("do", "")), entries.as_posted(json.loads(fields))
        work, uploads = Work(self.user, self.department, Place.parsed(query)), _uploads(files)
        with self._at(time) as scene:
            try:
                with transaction.atomic():
                    before = audit.head()
                    reply = self._refusal(name, uploads, age) or answer(work, name, data, uploads)
                    if reply["status"] not in ("saved", "discarded") and audit.head() == before:
                        return json.dumps({"reply": reply})
                    shown = name != "scan" and summary_of(work.moved_to(work.place))
            except Exception:  # it is held, so that the inspector can go on
                logger.exception("The device failed at %s", name)
                text = _("This device cannot do that. Send it again once there is a network.")
                return json.dumps({"reply": refused(ValidationError(text, code="device-failed"))})
        notes = scene.notes | ({SHOWN: shown.model_dump()} if shown else {})
        return json.dumps({"reply": reply, "entry": {"status": reply["status"], "notes": notes}})

    def _refusal(self, name: str, uploads: MultiValueDict, age: float) -> Reply | None:
        if name == "start" and not 0 <= age <= self.about["oldest"]:
            text = _(
                "No visit can be started: this device's copy is more than %(days)s days old, or "
                "its clock is wrong. Connect it once, or set its clock."
            ) % {"days": self.about["oldest"] // 86_400_000}
            return refused(ValidationError(text, code="copy-too-old"))
        if sum(file.size for file in uploads.values()) > settings.MAX_REQUEST_BYTES - 10**6:  # type: ignore[union-attr]
            return refused(ValidationError(_("This is too much to send"), code="file-too-large"))
        return None

    def replay(self, entry: str, files: Files) -> None:
        """The copy catches up with the journal. What it cannot follow, the server decides."""
        try:
            read = entries.Entry.model_validate_json(entry)
            scene: dict[str, Any] = {
                "done_at": entries.moment(read.time),
                "waived": ("position", "alone"),
            }
            entries.replay(read, _uploads(files), by=self.user, department=self.department, **scene)
        except Exception:
            logger.info("The copy cannot follow an entry", exc_info=True)


def evaluate(record: str) -> str:
    try:
        return json.dumps({"result": fillcheck.evaluate(record.encode())})
    except fillcheck.BadInput as refusal:
        return json.dumps({"refusal": str(refusal), "code": refusal.code})


def _uploads(files: Files) -> MultiValueDict:
    return MultiValueDict(
        {
            field: [Likeness(name, likeness.to_bytes(), size=size, pixels=pixels)]
            for field, name, size, pixels, likeness in files
        }
    )

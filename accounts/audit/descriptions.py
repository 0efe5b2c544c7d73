"""Audit entries as people read them: fields by their names, values in the reader's language."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.exceptions import ValidationError
from django.db.models import Field, Model
from django.utils import timezone
from django.utils.formats import date_format, get_format
from django.utils.text import capfirst
from django.utils.translation import get_language, gettext, gettext_lazy, gettext_noop

from accounts.audit.codes import wording_of
from accounts.models import AuditEntry
from common.on_site import DONE_AT, ON_DEVICE

NOTHING = "–"
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:[\d.]+\+00:00")
_DECIMAL = re.compile(r"-?\d+\.\d+")
# The subjects of entries, by the names that Django gives their models.
_SUBJECTS_IN_WORDS = (
    *(gettext_noop("user"), gettext_noop("department"), gettext_noop("instrument")),
    *(gettext_noop("seal"), gettext_noop("inspection"), gettext_noop("outcome")),
    *(gettext_noop("trader"), gettext_noop("visit"), gettext_noop("product")),
)

# These keys are no words as they stand, or are fields that have no name of their own.
_KEYS = {
    "sha256": gettext_lazy("checksum (SHA-256)"),
    "submission": gettext_lazy("checksum of the record"),
    "file": gettext_lazy("checksum (SHA-256)"),
    "min": "Min",
    "max": "Max",
    "owner": gettext_lazy("owner"),
    "subject": gettext_lazy("issued to"),
    "issuer": gettext_lazy("issued by"),
    "fingerprint": gettext_lazy("SHA-256 fingerprint"),
    "valid_until": gettext_lazy("last day of validity"),
    "checks": gettext_lazy("Balance checks"),
    "passed": gettext_lazy("Passed"),
    "into": "UUID",
    "replaces": gettext_lazy("Replaces report"),
    "news": gettext_lazy("in the light of audit entry"),
}


@dataclass(frozen=True)
class Change:
    """`before` or `after` is None where the entry does not state that side."""

    label: str
    before: str | None
    after: str | None


@dataclass(frozen=True)
class Line:
    entry: AuditEntry
    action: str
    changes: list[Change]
    done_at: datetime | None  # if that was before it arrived
    on_device: bool


def describe(entry: AuditEntry) -> Line:
    kind, before = entry.subject.partition(":")[0], dict(entry.before)
    done_at, on_device = before.pop(DONE_AT, None), before.pop(ON_DEVICE, False)
    changes, when = _changes(kind, before, entry.after), done_at and datetime.fromisoformat(done_at)
    return Line(entry, wording_of(entry.action), changes, when, on_device)


def subjects_named(entries: Iterable[AuditEntry]) -> dict[str, str]:
    """Each subject is given the name that its row has today, with one query for each table."""
    keys = defaultdict(set)
    for entry in entries:
        kind, _, key = entry.subject.partition(":")
        keys[kind].add(int(key))
    return {
        f"{kind}:{key}": _named(model, row)
        for kind, model in _models().items()
        if kind in keys
        for key, row in model._default_manager.in_bulk(keys[kind]).items()
    }


def _named(model: type[Model], row: Model) -> str:
    name = row.name_in_trail() if hasattr(row, "name_in_trail") else row
    return f"{capfirst(gettext(str(model._meta.verbose_name)))}: {name}"


def _changes(kind: str, before: dict[str, Any], after: dict[str, Any]) -> list[Change]:
    fields = _fields(kind)
    order = {name: place for place, name in enumerate(fields)}  # PostgreSQL reorders JSON keys
    changes = []
    for name in sorted(before | after, key=lambda name: (order.get(name, len(order)), name)):
        old, new = (
            _shown(side[name], fields.get(name), kind) if name in side else None
            for side in (before, after)
        )
        if {old, new} - {None, NOTHING}:
            changes.append(Change(_label(name, kind), None if old == new else old, new))
    return changes


def _label(name: str, kind: str) -> str:
    return _label_in(get_language(), name, kind)


@lru_cache(maxsize=2000)
def _label_in(language: str, name: str, kind: str) -> str:
    """`language` is the active one. Without the cache, labels take most of an export's time."""
    own_labels: dict[str, str] = getattr(_models().get(kind), "trail_labels", dict)()
    if name in own_labels:
        return own_labels[name]
    if name in _KEYS:
        return str(_KEYS[name])
    field = _fields(kind).get(name)
    label = field.verbose_name if field else name.replace("_", " ")
    return gettext(label) if label and isinstance(label, str) else str(label)


def _shown(value: Any, field: "Field[Any, Any] | None", kind: str) -> str:
    if value in (None, "", [], {}):
        return NOTHING
    if isinstance(value, bool):
        return gettext("yes") if value else gettext("no")
    if isinstance(value, list):
        return "; ".join(_shown(item, field, kind) for item in value)
    if isinstance(value, dict):
        parts = (
            f"{_label(name, kind)} {_shown(item, _fields(kind).get(name), kind)}"
            for name, item in value.items()
        )
        return f"({'; '.join(parts)})"
    if field is not None and not field.is_relation:
        if label := _choices(kind, field.name).get(value):
            return str(label)
        try:
            typed = field.to_python(value)
        except (ValidationError, ArithmeticError, ValueError, TypeError):
            return str(value)
        if isinstance(typed, datetime):
            return _moment(typed)
        if type(typed) is date:
            return date_format(typed)
        if not isinstance(typed, Decimal | float):
            return str(value)
    if _MOMENT.fullmatch(str(value)):
        return _moment(datetime.fromisoformat(value))
    if _DECIMAL.fullmatch(str(value)):
        return str(value).replace(".", get_format("DECIMAL_SEPARATOR"))
    return str(value)


def _moment(moment: datetime) -> str:
    return date_format(timezone.localtime(moment), "DATETIME_FORMAT")


@cache
def _models() -> dict[str, type[Model]]:
    return {str(model._meta.model_name): model for model in apps.get_models()}


def _candidates(kind: str) -> "list[Field[Any, Any]]":
    """The subject's fields come before its parts', as a reading is logged on its inspection."""
    model = _models().get(kind)
    if model is None:
        return []
    parts = [relation.related_model for relation in model._meta.related_objects]
    return [field for owner in (model, *parts) for field in owner._meta.fields]


@cache
def _fields(kind: str) -> "dict[str, Field[Any, Any]]":
    fields: dict[str, Field[Any, Any]] = {}
    for field in _candidates(kind):
        fields.setdefault(field.name, field)
        fields.setdefault(field.attname, field)
    return fields


@cache
def _choices(kind: str, name: str) -> dict[object, object]:
    """All fields of that name count: an instrument has a kind, and so has its certificate."""
    if name == "language":
        return dict(settings.LANGUAGES)
    namesakes = (field for field in reversed(_candidates(kind)) if field.name == name)
    return {value: label for field in namesakes for value, label in field.flatchoices}

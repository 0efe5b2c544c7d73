"""How an action went on site, if it is applied later than it was done.

An action is first done with a `Scene` that takes notes of what chance or the state of the moment
decided. Whoever repeats it follows those notes, but checks them as it checks a form.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Any

from django.utils import timezone

DONE_AT, ON_DEVICE = "done_at", "on_device"  # keys of an audit entry's `before`
_WORTH_TELLING = timedelta(minutes=1)


@dataclass(frozen=True)
class Scene:
    done_at: datetime | None = None
    notes: dict[str, Any] = field(default_factory=dict)
    is_replay: bool = False
    copied_at: datetime | None = None  # the device knew nothing that happened after this
    waived: Collection[str] = ()  # a person has seen that these notes differ


class Differs(Exception):
    """A replay has come to something else than its note of that `name`."""

    def __init__(self, name: str, text: str) -> None:
        super().__init__(text)
        self.name = name


_scene: ContextVar[Scene | None] = ContextVar("scene", default=None)


def scene() -> Scene:
    return _scene.get() or Scene()


@contextmanager
def acting(new: Scene) -> Iterator[Scene]:
    token = _scene.set(new)
    try:
        yield new
    finally:
        _scene.reset(token)


@contextmanager
def after_waiting(seconds: int | None) -> Iterator[None]:
    """The action has waited in a browser. A device's time for it is better known, and holds."""
    outer = scene()
    done_at = outer.done_at or (timezone.now() - timedelta(seconds=seconds) if seconds else None)
    with acting(replace(outer, done_at=done_at)):
        yield


def now() -> datetime:
    return scene().done_at or timezone.now()


def note(name: str, value: Any) -> None:
    if not scene().is_replay:
        scene().notes[name] = value


def recalled(name: str) -> Any:
    """Only a replay recalls anything. The value comes from a device, so it may be anything."""
    return scene().notes.get(name) if scene().is_replay else None


def confirm(name: str, value: Any, *, otherwise: str) -> None:
    """The value is noted. A replay that comes to another is refused, until a person waives it."""
    note(name, value)
    require(name, recalled(name) in (None, value), otherwise=otherwise)


def require(name: str, holds: bool, *, otherwise: str) -> None:
    if not holds and name not in scene().waived:
        raise Differs(name, otherwise)


def for_trail() -> dict[str, object]:
    """An audit entry's own time is that of the arrival, so it also says when the thing was done."""
    current = scene()
    if current.is_replay:
        return {DONE_AT: current.done_at, ON_DEVICE: True}
    is_late = current.done_at and timezone.now() - current.done_at >= _WORTH_TELLING
    return {DONE_AT: current.done_at} if is_late else {}

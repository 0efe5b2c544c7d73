"""An inspection's fields, draw, instruments, checks, queries and files, against the trail."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from accounts import audit
from accounts.audit.chain import storable
from accounts.audit.codes import code_of
from accounts.models import AuditEntry
from inspections.actions import Action
from inspections.draws import packs_of, shown_part, with_packs
from inspections.integrity.rows import differing, mismatch, replayed
from inspections.models import Inspection
from inspections.services.balance_checks import logged_check
from inspections.services.instruments import named
from inspections.services.queries import logged_query
from metrology.goods import instrument_uses, stated_figures
from metrology.messages import Message

_MOVES = (Action.SUBMITTED, Action.TAKEN_BACK, Action.RETURNED, Action.ABANDONED, Action.SIGNED)
_BEGINNINGS = (Action.STARTED, Action.TAKEN_IN)


class Story:
    """An amendment's story begins with that of the report which it copied."""

    def __init__(self, inspection: Inspection) -> None:
        self.own = list(audit.history(inspection))
        copied = self.own and code_of(self.own[0].action) == Action.AMENDMENT_STARTED
        amended = inspection.amends if copied else None
        earlier = Story(amended).entries if amended and amended.pk < inspection.pk else []
        self.entries: list[AuditEntry] = earlier + self.own

    def of(self, *actions: str) -> list[AuditEntry]:
        return [entry for entry in self.entries if code_of(entry.action) in actions]


def part_faults(inspection_id: int) -> Iterator[Message]:
    inspection = Inspection.objects.get(pk=inspection_id)
    story = Story(inspection)
    if not story.own:
        return
    yield from _field_faults(inspection, story)
    agree = {
        "draw": _draw_agrees,
        "trader": _trader_agrees,
        "instruments": _instruments_agree,
        "balance checks": _checks_agree,
        "queries": _queries_agree,
        "photos": _photos_agree,
        "imported files": _files_agree,
    }
    for part, agrees in agree.items():
        if not agrees(inspection, story):
            yield Message("The trail tells otherwise of its %(part)s.", part=part)


def _field_faults(inspection: Inspection, story: Story) -> Iterator[Message]:
    told = replayed(story.of(*_BEGINNINGS, Action.CHANGED))
    told = {name: value for name, value in told.items() if name not in ("trader_name", "draw")}
    moves = [e for e in story.own if code_of(e.action) in (*_MOVES, Action.TAKEN_IN)]
    told |= {"state": Inspection.State.DRAFT, "number": ""} | replayed(moves)
    yield from differing(inspection, told, "It")
    for name in stated_figures():
        if inspection.stated.get(name) != (told.get(name) or None):
            yield mismatch("It", name, inspection.stated.get(name), told.get(name))
    first = story.own[0]
    key = "number" if code_of(first.action) == Action.AMENDMENT_STARTED else "replaces"
    if (inspection.amends.number if inspection.amends else None) != first.after.get(key):
        yield Message("It amends another report than the trail says.")


def _draw_agrees(inspection: Inspection, story: Story) -> bool:
    """Only since release 1.1.0 is every change of a draw in the trail."""
    if story.entries[0].action != Action.STARTED:
        return True
    draw: dict[str, Any] = {}
    for entry in story.of(Action.STARTED, Action.CHANGED, Action.PACK_REPLACED):
        draw = entry.after.get("draw", draw)
        if "pack_drawn" in entry.after:
            packs = packs_of(draw)
            packs[entry.after["position"] - 1] = entry.after["pack_drawn"]
            draw = with_packs(draw, packs)
    return shown_part(draw) == shown_part(inspection.draw)


def _trader_agrees(inspection: Inspection, story: Story) -> bool:
    """The name that it has, and the last that it was given, are both names of its trader."""
    names = {entry.after.get("name") for entry in audit.history(inspection.trader)}
    given = replayed(story.of(Action.STARTED, Action.CHANGED)).get("trader_name")
    return not given or {given, inspection.trader_name} <= names


def _instruments_agree(inspection: Inspection, story: Story) -> bool:
    """The trail names each as "instrument (certificate)", and an instrument may be renamed."""
    uses = {use.use: use.certificate for use in inspection.uses.select_related("certificate")}
    labels = {str(use.label) for use in instrument_uses().values()}
    choices = story.of(Action.INSTRUMENTS_CHOSEN, Action.AMENDMENT_STARTED, Action.TAKEN_IN)
    chosen = [{n: text for n, text in e.after.items() if n in labels} for e in choices]
    told: dict[str, str] = next((each for each in reversed(chosen) if each), {})
    numbers = zip(named(uses), (each.number for each in uses.values()), strict=True)
    return len(told) == len(uses) and all(told.get(n, "").endswith(f"({x})") for n, x in numbers)


def _checks_agree(inspection: Inspection, story: Story) -> bool:
    told = [check for entry in story.of(Action.TAKEN_IN) for check in entry.after["checks"]]
    for entry in story.of(Action.CHECK_PASSED, Action.CHECK_FAILED):
        told.append(entry.after | {"passed": code_of(entry.action) == Action.CHECK_PASSED})
    stored = [storable(logged_check(check)) for check in inspection.checks.all()]
    return len(stored) == len(told) and all(
        row.items() <= logged.items() for row, logged in zip(stored, told, strict=True)
    )


def _queries_agree(inspection: Inspection, story: Story) -> bool:
    queries = list(inspection.queries.all())
    answers = Counter(
        (*storable([query.kind, query.value, query.answer, query.instead]), query.reason)
        for query in queries
        if query.answer
    )
    told = Counter(
        (*(entry.after[name] for name in ("kind", "value", "answer", "instead")), entry.reason)
        for entry in story.of(Action.QUERY_ANSWERED)
    )
    raised = [entry.after for entry in story.of(Action.QUERIED)]
    return storable(list(map(logged_query, queries))) == raised and answers == told


def _photos_agree(inspection: Inspection, story: Story) -> bool:
    photos = list(inspection.photos.values_list("file__sha256", "in_report"))
    added = [entry.after["sha256"] for entry in story.of(Action.PHOTO_ADDED)]
    left_out = len(story.of(Action.PHOTO_LEFT_OUT)) - len(story.of(Action.PHOTO_PUT_BACK))
    hashes = [sha256 for sha256, _shown in photos]
    return (hashes, sum(not shown for _sha256, shown in photos)) == (added, left_out)


def _files_agree(inspection: Inspection, story: Story) -> bool:
    kept = inspection.imported_files.values_list("file__name", "file__sha256")
    told = story.of(Action.FILE_KEPT)
    return list(kept) == [(entry.after["name"], entry.after["sha256"]) for entry in told]

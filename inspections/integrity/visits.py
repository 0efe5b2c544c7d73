"""A visit's checks, checklists, photos and records, and a product's facts, against the trail."""

from collections.abc import Iterator
from typing import Any

from accounts import audit
from accounts.audit.chain import storable
from accounts.models import AuditEntry
from inspections.actions import Action
from inspections.integrity.rows import replayed
from inspections.models import Arrival, Product, Visit
from inspections.services.checklists import logged_checklist
from inspections.services.hand_over import logged_record
from inspections.services.products import logged_fact
from inspections.services.visit_checks import checks_in, logged_visit_check
from metrology.messages import Message

_CHECKS = (Action.CHECK_PASSED, Action.CHECK_QUERIED)


def visit_faults(visit_id: int) -> Iterator[Message]:
    visit = Visit.objects.get(pk=visit_id)
    checks, records = checks_in(visit), list(visit.records.all())
    answered = [{"reading": c.reading, "answer": c.answer} for c in checks if c.answer]
    typeset = [{"number": r.number, "sha256": r.pdf.sha256} for r in records if r.pdf]
    photos = [{"sha256": sha256} for sha256 in visit.photos.values_list("file__sha256", flat=True)]
    parts: list[tuple[str, list[dict[str, Any]], tuple[str, ...]]] = [
        ("balance checks", [_unnamed(logged_visit_check(c)) for c in checks], _CHECKS),
        ("queries", answered, (Action.QUERY_ANSWERED,)),
        (
            "checklists",
            list(map(logged_checklist, visit.checklists.all())),
            (Action.CHECKLIST_FILLED,),
        ),
        ("photos", photos, (Action.PHOTO_ADDED,)),
        ("records", list(map(logged_record, records)), (Action.RECORD_HANDED_OVER,)),
        ("PDFs", typeset, (Action.RECORD_TYPESET,)),
    ]
    for part, stored, actions in parts:
        if not _agree(stored, list(audit.history(visit, *actions))):
            yield _otherwise(part)
    started = AuditEntry.objects.filter(subject__in=map(audit.key_of, visit.tests.all()))
    named = started.filter(action=Action.STARTED, after__visit=visit.reference)
    if named.count() != visit.tests.count():
        yield _otherwise("tests")
    told = replayed(audit.history(visit, Action.VISIT_STARTED, Action.VISIT_CHANGED))
    joined = audit.history(visit, Action.VISIT_JOINED)
    if visit.inspectors.count() < max(len(told["inspectors"]), 1 + joined.count()):
        yield _otherwise("inspectors")


def product_faults(product_id: int) -> Iterator[Message]:
    product = Product.objects.get(pk=product_id)
    stored = list(map(logged_fact, product.facts.all()))
    if not _agree(stored, list(audit.history(product, Action.FACT_LEARNT))):
        yield _otherwise("facts")


def _agree(rows: list[dict[str, Any]], entries: list[AuditEntry]) -> bool:
    """Each row has an entry of its own, which may say more."""
    for row in storable(rows):
        entry = next((each for each in entries if row.items() <= each.after.items()), None)
        if entry is None:
            return False
        entries.remove(entry)
    return not entries


def _unnamed(check: dict[str, Any]) -> dict[str, Any]:
    """A balance may be renamed."""
    return {name: value for name, value in check.items() if name != "balance"}


def _otherwise(part: str) -> Message:
    return Message("The trail tells otherwise of its %(part)s.", part=part)


def arrival_faults() -> Iterator[Message]:
    """What was applied is audited by what it did. What was not is in the trail by its hash."""
    entries = AuditEntry.objects.filter(subject__startswith="arrival:")
    told = {int(each.subject.partition(":")[2]): each for each in entries.iterator()}
    aside = set(Arrival.objects.filter(state=Arrival.State.SET_ASIDE).values_list("pk", flat=True))
    for pk in sorted(told.keys() | aside):
        arrival, entry = Arrival.objects.filter(pk=pk).first(), told.get(pk)
        is_whole = arrival and entry and arrival.sha256 == entry.after["sha256"]
        if not (entry and is_whole and (pk in aside) == (entry.action == Action.ARRIVAL_SET_ASIDE)):
            yield Message("The trail tells otherwise of entry %(id)s.", id=pk)

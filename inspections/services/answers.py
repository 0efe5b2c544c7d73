"""Answering a query that was left open, from any browser."""

from accounts.models import User
from common.reasons import required_reason
from inspections.models import Inspection, Query
from inspections.services.balance_checks import check_balance
from inspections.services.corrections import correct_reading
from inspections.services.locking import changing
from inspections.services.queries import Answer, answer, answered_already
from inspections.services.readings import add_reading
from inspections.worksheet import Worksheet
from instruments.models import Instrument


def keep_queried(*, query: Query, by: User) -> None:
    """The value is taken as it was entered."""
    with changing(query.inspection, by=by) as current:
        entered = _still_open(Worksheet(current), query).entered
        if query.is_of_a_check:
            check_balance(
                inspection=current,
                by=by,
                balance=Instrument.objects.get(pk=entered["balance"]),
                weight_set=Instrument.objects.get(pk=entered["weight_set"]),
                pieces=entered["pieces"],
                reading=query.value,
                confirmed=True,
            )
        elif "entry" in entered:
            correct_reading(inspection=current, by=by, kind=query.kind, confirmed=True, **entered)
        else:
            add_reading(inspection_id=current.pk, by=by, kind=query.kind, confirmed=True, **entered)


def withdraw_queried(*, query: Query, by: User, reason: str) -> None:
    with changing(query.inspection, by=by) as current:
        sheet = Worksheet(current)
        reason = required_reason(reason)
        answer(sheet, _still_open(sheet, query), Answer.WITHDRAWN, by=by, reason=reason)


def discard_reading(*, inspection: Inspection, by: User, key: str) -> None:
    """At the bench a queried reading is withdrawn without a reason. The report still lists it."""
    if not inspection.is_open:
        return
    with changing(inspection, by=by) as current:
        sheet = Worksheet(current)
        for query in [each for each in sheet.open_queries if each.entered.get("key") == key]:
            answer(sheet, query, Answer.WITHDRAWN, by=by)


def _still_open(sheet: Worksheet, query: Query) -> Query:
    if query not in sheet.open_queries:
        raise answered_already()
    return query

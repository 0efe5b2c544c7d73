"""Queries: a doubtful value is taken only once it is confirmed, but is on record at once."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import User
from common import on_site
from inspections.actions import Action
from inspections.models import Inspection, Query
from inspections.services.locking import log
from inspections.worksheet import Worksheet
from metrology.messages import BadInput, Message
from metrology.record.details import CHECK, MAX_QUERIES

Answer = Query.Answer


def put_query(
    sheet: Worksheet,
    doubt: Message,
    *,
    by: User,
    kind: str,
    value: Decimal,
    entered: Mapping[str, object],
    position: int | None = None,
    **origin: Any,
) -> Query:
    """The same value, sent again without an answer, stays one query.

    `origin` has the author and the time of a value that was entered elsewhere.
    """
    asked = (kind, value, entered)
    for earlier in sheet.open_queries:
        if (earlier.kind, earlier.value, earlier.entered) == asked:
            return earlier
    if sheet.inspection.queries.count() >= MAX_QUERIES:
        raise BadInput(
            "An inspection takes at most %(limit)s queried values.",
            code="too-many-queries",
            limit=MAX_QUERIES,
        )
    query = Query.objects.create(
        inspection=sheet.inspection,
        kind=kind,
        position=position,
        value=value,
        doubt=doubt.as_json(),
        entered=entered,
        **{"author": by, "at": on_site.now()} | origin,
    )
    log(sheet.inspection, by=by, action=Action.QUERIED, after=logged_query(query))
    sheet.open_queries.append(query)
    return query


def answer_by_entering(
    sheet: Worksheet, *, by: User, kind: str, value: Decimal, saved: bool, corrects: int | None
) -> None:
    """A reading answers the query on its own value, and takes the place of its author's others.

    `corrects` is the entry that it is meant to correct.
    """
    for query in list(sheet.open_queries):
        if (query.kind, query.entered.get("entry")) != (kind, corrects):
            continue
        if query.value == value and saved:
            answer(sheet, query, Answer.KEPT, by=by)
        elif query.value != value and query.author_id == by.pk:
            answer(sheet, query, Answer.REPLACED, by=by, instead=value)


def answer(
    sheet: Worksheet,
    query: Query,
    how: Answer,
    *,
    by: User,
    instead: Decimal | None = None,
    reason: str = "",
) -> None:
    query.answer, query.instead, query.reason = how, instead, reason
    query.save(update_fields=["answer", "instead", "reason"])
    sheet.open_queries.remove(query)
    after = logged_query(query) | {"answer": how.value, "instead": instead}
    log(sheet.inspection, by=by, action=Action.QUERY_ANSWERED, after=after, reason=reason)


def logged_query(query: Query) -> dict[str, object]:
    return {"kind": query.kind, "position": query.position, "value": query.value}


def require_checks_answered(inspection: Inspection) -> None:
    """A balance that may have failed is not left behind by giving up, or by taking another."""
    if inspection.queries.filter(kind=CHECK, answer="").exists():
        raise ValidationError(
            _("A balance check is still queried. Record its failure or withdraw it first."),
            code="query-open",
        )


def answered_already() -> ValidationError:
    return ValidationError(_("This query has been answered already."), code="query-answered")

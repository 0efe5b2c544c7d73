"""Balance checks that serve all tests of a visit. Each test gets its own copy of them."""

from collections.abc import Sequence
from decimal import Decimal
from uuid import UUID, uuid4

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts import audit
from accounts.models import User
from common import on_site
from common.reasons import required_reason
from inspections.actions import Action
from inspections.models import BalanceCheck, Inspection, Visit, VisitCheck
from inspections.services.balance_checks import (
    FIGURES,
    MAX_CHECKS,
    doubt_about,
    figures_of,
    judged,
    keep_check,
    moment_now,
)
from inspections.services.instruments import usable_certificate
from inspections.services.locking import changing_visit, log
from inspections.services.queries import Answer, answer, answered_already, put_query
from inspections.worksheet import Worksheet
from instruments.models import Instrument
from instruments.registry import fail_check
from metrology.balance_checks import CheckResult, judge_check
from metrology.record.details import CHECK
from metrology.record.parts import Check
from metrology.schema import parse

_COPIED = (
    *FIGURES,
    *("balance_certificate_id", "weights_certificate_id", "passed", "weights_suitable"),
    *("author_id", "at"),
)


def check_for_visit(
    *,
    visit: Visit,
    by: User,
    balance: Instrument,
    weight_set: Instrument,
    pieces: Sequence[int],
    reading: Decimal,
    uuid: UUID | None = None,
) -> VisitCheck:
    """A check that fails is on record at once, and reaches the tests only with its answer."""
    with changing_visit(visit, by=by) as current:
        if current.checks.count() >= MAX_CHECKS:
            text = _("A visit takes at most %(limit)s balance checks.") % {"limit": MAX_CHECKS}
            raise ValidationError(text, code="check-not-taken")
        certificate = usable_certificate(balance, current.day)
        weights_certificate, result = judged(
            balance.name, certificate.stated, weight_set, pieces, reading, day=current.day
        )
        check = current.checks.create(
            uuid=uuid or uuid4(),
            balance_certificate=certificate,
            weights_certificate=weights_certificate,
            pieces=sorted(set(pieces)),
            passed=result.passed,
            weights_suitable=result.weights_suitable,
            author=by,
            at=on_site.now(),
            **figures_of(result),
        )
        action = Action.CHECK_PASSED if check.passed else Action.CHECK_QUERIED
        log(current, by=by, action=action, after=logged_visit_check(check))
        if check.passed:
            _spread(current, check, by)
    return check


def answer_visit_check(*, check: VisitCheck, by: User, keep: bool, reason: str = "") -> None:
    """A check that is kept takes its balance out of service. One that is withdrawn says why."""
    with changing_visit(check.visit, by=by) as current:
        check.refresh_from_db()
        if not check.is_queried:
            raise answered_already()
        check.answer = Answer.KEPT if keep else Answer.WITHDRAWN
        check.reason = "" if keep else required_reason(reason)
        check.save(update_fields=["answer", "reason"])
        if keep:
            fail_check(by=by, instrument=balance_of(check), case=current.reference)
        after = logged_visit_check(check) | {"answer": check.answer}
        log(current, by=by, action=Action.QUERY_ANSWERED, after=after, reason=check.reason)
        _spread(current, check, by)


def take_over_checks(test: Inspection, *, by: User) -> None:
    """A test gets the last check of each balance that has not yet weighed its sample.

    A doubt about that balance comes with it: every check that was withdrawn.
    """
    sheet, made = Worksheet(test), checks_in(test.visit) if test.visit else []
    has = {check.balance_id for check in sheet.checks_made}
    for balance_id in sheet.balances.keys() - has:
        own = [each for each in made if balance_of(each).pk == balance_id]
        standing = [each for each in own if each.passed]
        last = [each for each in standing if each.confirms][-1:] or standing[-1:]
        if moment_now(sheet, balance_id) == "before":
            for check in (each for each in own if each.is_withdrawn or each in last):
                _copy(check, sheet, by)


def checks_in(visit: Visit) -> list[VisitCheck]:
    return list(visit.checks.select_related("balance_certificate__instrument", "author"))


def balance_of(check: VisitCheck) -> Instrument:
    return check.balance_certificate.instrument


def result_of(check: VisitCheck) -> CheckResult:
    fields = {"balance": balance_of(check).name, "moment": "before"}
    parsed = parse(Check, fields | audit.snapshot(check, FIGURES))
    return judge_check(parsed, check.balance_certificate.stated)


def logged_visit_check(check: VisitCheck) -> dict[str, object]:
    return {"balance": balance_of(check).name, **audit.snapshot(check, (*FIGURES, "passed"))}


def closing_checks(sheet: Worksheet, balance_id: int) -> QuerySet[BalanceCheck]:
    """These good checks have followed the test's last reading, so no later one bears on it."""
    return sheet.inspection.checks.filter(
        balance_certificate__instrument=balance_id,
        moment=BalanceCheck.Moment.AFTER,
        entries_before=sheet.entry_count,
        passed=True,
        weights_suitable=True,
    )


def _spread(visit: Visit, check: VisitCheck, by: User) -> None:
    balance_id = balance_of(check).pk
    for test in visit.tests.filter(state__in=Inspection.OPEN).order_by("pk"):
        sheet = Worksheet(test)
        closed_before = closing_checks(sheet, balance_id).filter(at__lte=check.at)
        if balance_id in sheet.balances and not closed_before.exists():
            _copy(check, sheet, by)


def _copy(check: VisitCheck, sheet: Worksheet, by: User) -> None:
    balance = balance_of(check)
    if check.is_withdrawn:
        doubt, entered = doubt_about(result_of(check)), {"visit_check": str(check.uuid)}
        origin = audit.snapshot(check, ("author", "at"))
        query = put_query(
            sheet, doubt, by=by, kind=CHECK, value=check.reading, entered=entered, **origin
        )
        answer(sheet, query, Answer.WITHDRAWN, by=by, reason=check.reason)
    else:
        copy = BalanceCheck(moment=moment_now(sheet, balance.pk), **audit.snapshot(check, _COPIED))
        keep_check(sheet, copy, by=by, balance=balance.name)

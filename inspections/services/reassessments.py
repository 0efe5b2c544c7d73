"""Judging signed reports again: under a newer edition, and on news of their instruments.

A report's own pages judge it at once. The lists of reports in doubt are filled by `catch_up`.
"""

from collections.abc import Iterable
from time import monotonic

from django.db.models import CharField, Exists, Max, OuterRef, Q, QuerySet, Value
from django.db.models.functions import Cast, Concat

from accounts import audit
from accounts.models import AuditEntry
from inspections.lineage import signed_amendments, standing
from inspections.models import Inspection, Reassessment, Sweep
from inspections.new_knowledge import NewKnowledge
from inspections.recall import recalled_by
from inspections.records import submitted_evaluation
from instruments.actions import Action
from instruments.models import Instrument
from metrology.editions import newest
from metrology.evaluation import judged_anew
from metrology.messages import BadInput

AT_ONCE = 50  # reports that one short write stores
PAGE_SECONDS = 1.5  # of that work for which a page may wait
NEWS = (
    *(Action.CERTIFICATE_ADDED, Action.CERTIFICATE_SUPERSEDED, Action.CERTIFICATE_WITHDRAWN),
    Action.INSTRUMENT_OUT_OF_SERVICE,
)


def reassess(inspection: Inspection) -> list[Reassessment]:
    """The report's reassessments are brought up to date, and those that count are given."""
    if inspection.state != Inspection.State.SIGNED:
        return []
    of_it = inspection.reassessments
    if inspection.edition < newest().number and not of_it.filter(_newest_edition()).exists():
        _store([under_newest_edition(inspection)])
    _store(_on_news(inspection))
    return list(_counting().filter(inspection=inspection).select_related("upholding__by"))


def doubts_about(inspection: Inspection) -> list[Reassessment]:
    return [each for each in reassess(inspection) if is_undecided(each)]


def is_undecided(reassessment: Reassessment) -> bool:
    return reassessment.differs and not hasattr(reassessment, "upholding")


def differing() -> QuerySet[Reassessment]:
    return _counting().filter(differs__in=[True])  # SQLite uses no index for a bare column


def undecided() -> QuerySet[Reassessment]:
    return differing().filter(upholding=None)


def is_behind() -> bool:
    compared = Reassessment.objects.filter(_newest_edition()).count()
    return _of_earlier_editions().count() > compared or bool(_unswept())


def catch_up(*, seconds: float = PAGE_SECONDS) -> bool:
    """The answer says whether all is done. Another node at the same work comes to the same rows."""
    if not is_behind():
        return True
    deadline = monotonic() + seconds
    return all(_sweep(each, deadline) for each in _unswept()) and _compare_editions(deadline)


def under_newest_edition(inspection: Inspection) -> Reassessment:
    """A report that can no longer be judged at all is listed too, with the cause."""
    try:
        verdict, why = judged_anew(submitted_evaluation(inspection.submissions.latest()))
    except BadInput as refusal:
        verdict, why = "invalid", refusal.cause
    differs = verdict != inspection.verdict
    return Reassessment(
        inspection=inspection,
        edition=newest().number,
        verdict=verdict,
        differs=differs,
        reason=why.as_json() if differs else {},
    )


def latest_on_news(inspection: Inspection) -> Reassessment | None:
    return inspection.reassessments.filter(entry__gt=0).order_by("entry").last()


def _on_news(inspection: Inspection) -> list[Reassessment]:
    entry = _news().aggregate(last=Max("number"))["last"]  # read first, so that none is skipped
    known, stored = NewKnowledge(inspection), latest_on_news(inspection)
    if known.grounds == (stored.grounds if stored else ""):
        return []
    again = known.judged()
    judged = {"verdict": again.verdict, "differs": again.in_doubt, "reason": again.why.as_json()}
    about = {"inspection": inspection, "edition": inspection.edition, "grounds": known.grounds}
    return [Reassessment(entry=entry, **about, **judged)]


def _store(reassessments: Iterable[Reassessment]) -> None:
    Reassessment.objects.bulk_create(reassessments, ignore_conflicts=True)


def _counting() -> QuerySet[Reassessment]:
    """A report that a signed amendment has replaced is no longer in question."""
    later = Reassessment.objects.filter(
        inspection=OuterRef("inspection"), entry__gt=OuterRef("entry")
    )
    found = Reassessment.objects.filter(_newest_edition() | Q(~Exists(later), entry__gt=0))
    return found.exclude(Exists(signed_amendments().filter(amends=OuterRef("inspection"))))


def _newest_edition() -> Q:
    return Q(edition=newest().number, entry=0)


def _of_earlier_editions() -> QuerySet[Inspection]:
    return Inspection.objects.filter(state=Inspection.State.SIGNED, edition__lt=newest().number)


def _compare_editions(deadline: float) -> bool:
    done = Reassessment.objects.filter(_newest_edition(), inspection=OuterRef("pk"))
    waiting, last = _of_earlier_editions().exclude(Exists(done)).order_by("pk"), 0
    while some := list(waiting.filter(pk__gt=last)[:AT_ONCE]):
        if monotonic() >= deadline:
            return False
        _store(map(under_newest_edition, some))
        last = some[-1].pk
    return True


def _news() -> QuerySet[AuditEntry]:
    key = Concat(Value("instrument:"), Cast("pk", CharField()))
    subjects = Instrument.objects.annotate(key=key).values("key")
    return AuditEntry.objects.filter(subject__in=subjects, action__in=audit.stored_as(*NEWS))


def _unswept() -> list[Sweep]:
    swept, waiting = Sweep.objects.in_bulk(field_name="instrument_id"), []
    for subject, entry in _news().values_list("subject").annotate(Max("number")).order_by():
        pk = int(subject.partition(":")[2])
        if pk not in swept or swept[pk].entry < entry:
            waiting.append(Sweep(instrument_id=pk, entry=entry, reached=0))
        elif swept[pk].reached is not None:
            waiting.append(swept[pk])
    return waiting


def _sweep(sweep: Sweep, deadline: float) -> bool:
    waiting = sorted(pk for pk in recalled_by(sweep.instrument) if pk > (sweep.reached or 0))
    while waiting and monotonic() < deadline:
        some, waiting = waiting[:AT_ONCE], waiting[AT_ONCE:]
        _store([row for each in standing().filter(pk__in=some) for row in _on_news(each)])
        sweep.reached = some[-1]
    progress = {"entry": sweep.entry, "reached": sweep.reached if waiting else None}
    Sweep.objects.update_or_create(instrument_id=sweep.instrument_id, defaults=progress)
    return not waiting

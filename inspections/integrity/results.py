"""An inspection's stored results, and the decisions on them, against the trail and the method."""

from collections.abc import Iterator

from accounts import audit
from budgets.verifying.comparison import differences
from inspections.actions import Action
from inspections.lineage import standing
from inspections.models import Inspection, Upholding
from inspections.new_knowledge import NewKnowledge
from inspections.records import submitted_evaluation
from inspections.services.reassessments import latest_on_news, under_newest_edition
from inspections.services.review import listed_figures
from metrology.editions import newest
from metrology.evaluation import evaluate
from metrology.messages import Message
from metrology.result import result_of


def result_faults(inspection_id: int, judged_again: bool) -> Iterator[Message]:
    """`judged_again` says that the lists of reports in doubt claim to be complete."""
    inspection = Inspection.objects.get(pk=inspection_id)
    entries = audit.history(inspection, Action.SUBMITTED, Action.TAKEN_IN)
    told = [entry.after.get("submission", entry.after.get("sha256")) for entry in entries]
    submissions = list(inspection.submissions.order_by("pk"))
    stored = [each.sha256 if each.result else None for each in submissions]
    if stored != told:  # release 1.0.0 logged no hash
        yield Message("A submitted record or its result is not the one in the trail.")
    elif inspection.state in (Inspection.State.SUBMITTED, Inspection.State.SIGNED):
        yield from _shown_faults(inspection)
    yield from _doubt_faults(inspection, judged_again)
    yield from _decision_faults(inspection)


def _shown_faults(inspection: Inspection) -> Iterator[Message]:
    """The record is judged again under its own edition."""
    shown = submitted_evaluation(inspection.submissions.latest())
    if found := differences(result_of(shown), result_of(evaluate(shown.record))):
        yield Message("The stored result differs on recomputing. %(why)s", why=found[0].sentence)
    listed = listed_figures(shown) | {"edition": shown.edition}
    del listed["mean_fill"]  # a float, whose last digits may differ
    if inspection.values_of(listed) != listed:
        yield Message("The register does not show the stored result.")


def _doubt_faults(inspection: Inspection, judged_again: bool) -> Iterator[Message]:
    if stored := inspection.reassessments.filter(edition=newest().number, entry=0).first():
        again = under_newest_edition(inspection)
        if (stored.verdict, stored.differs) != (again.verdict, again.differs):
            yield Message("Its verdict under the newest edition is not the one that is listed.")
    if judged_again and standing().filter(pk=inspection.pk).exists():
        known, stored = NewKnowledge(inspection), latest_on_news(inspection)
        if bool(known.grounds and known.judged().in_doubt) != bool(stored and stored.differs):
            yield Message("The list of reports in doubt is not what its instruments give.")


def _decision_faults(inspection: Inspection) -> Iterator[Message]:
    upheld = Upholding.objects.filter(reassessment__inspection=inspection).order_by("pk")
    told = [
        (entry.after["edition"], entry.after.get("news") or 0, entry.reason, entry.user_id)
        for entry in audit.history(inspection, Action.UPHELD)
    ]
    stored = upheld.values_list("reassessment__edition", "reassessment__entry", "reason", "by")
    if told != list(stored):
        yield Message("The reason why it stands is not the one in the trail.")

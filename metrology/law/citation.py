"""The law as a result cites it, so that a page or a report needs no rule set."""

from dataclasses import dataclass

from metrology.law import library
from metrology.law.sampling import Plan
from metrology.law.terms import Terms
from metrology.messages import Message
from metrology.record.base import Record

_SINGLE_PACKS = Message("Single packs, each judged by itself, with no sampling plan.")


@dataclass(frozen=True)
class Citation:
    key: str
    own: bool  # the department's, for which Fillcheck does not vouch
    name: Message
    source: Message
    version: Message
    plan: Message
    decision_rule: Message


def citation_of(terms: Terms, record: Record) -> Citation:
    rules = terms.rules
    own, name = library.file_of(rules, record.edition) is None, rules.wording(rules.name)
    return Citation(
        key=rules.key,
        own=own,
        name=named_as_own(name) if own else name,
        source=rules.wording(rules.source),
        version=rules.wording(rules.version),
        plan=_SINGLE_PACKS if record.batch.test == "single-packs" else plan_sentence(terms.plan),
        decision_rule=_decision_rule(terms, record),
    )


def named_as_own(name: Message) -> Message:
    """The mark stands first, so that no shortening of a long name can cut it off."""
    return Message("The department's own rule set: %(name)s", name=name)


def plan_sentence(plan: Plan | None) -> Message:
    if plan is None:
        return Message("Screening by Fillcheck's own rule, with no legal sampling plan.")
    first = vars(plan.first)
    if plan.second is None:
        return Message(
            "Single plan: %(n)s packs; defectives: accept up to %(accept)s, reject from "
            "%(reject)s.",
            **first,
        )
    return Message(
        "Double plan: %(n)s packs; defectives: accept up to %(accept)s, reject from %(reject)s. "
        "In between, take %(more)s more and accept up to %(both)s in all.",
        more=plan.second.n,
        both=plan.second.accept,
        **first,
    )


def _decision_rule(terms: Terms, record: Record) -> Message:
    if record.batch.test == "single-packs":
        return Message(
            "A pack is unlawful if it is short by more than twice the tolerable negative error "
            "(TNE). This test says nothing about the batch or its mean."
        )
    if terms.plan is None and record.method.screening.needs_assurance:
        return Message(
            "A reference test is advised if a pack is short by more than twice the tolerable "
            "negative error (TNE), or if the mean is lower or the defective packs are more than "
            "chance explains. There is no concern only if every pack reaches Qn, or if the packs "
            "show that the mean is at most a fifth of the TNE below it. Otherwise more packs are "
            "needed."
        )
    if terms.plan is None:
        return Message(
            "A reference test is advised if a pack is short by more than twice the tolerable "
            "negative error (TNE), or if the mean is lower or the defective packs are more than "
            "chance explains."
        )
    if terms.rules.double_limit.rejects_batch:
        return Message(
            "A pack is defective if it holds less than the nominal quantity Qn less the tolerable "
            "negative error (TNE). The batch is accepted if both the number of defective packs and "
            "the mean meet the plan, and no pack is short by more than twice the TNE."
        )
    return Message(
        "A pack is defective if it holds less than the nominal quantity Qn less the tolerable "
        "negative error (TNE). The batch is accepted if both the number of defective packs and the "
        "mean meet the plan. A pack short by more than twice the TNE counts as one defective "
        "and is a finding of its own."
    )

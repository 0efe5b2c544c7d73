"""The law as a result cites it, so that a page or a report needs no rule set."""

from dataclasses import dataclass, field

from metrology.law import library
from metrology.law.sampling import Plan
from metrology.law.terms import Terms
from metrology.messages import Message
from metrology.record.base import Record

_NOT_JUDGED = Message("The packs were measured, and not judged.")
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
    readings: list[Message] = field(default_factory=list)  # of unclear clauses, as relied on
    condition: Message | None = None  # that the inspector confirms
    category: Message | None = None


def citation_of(terms: Terms, record: Record, readings: list[Message]) -> Citation:
    rules = terms.rules
    own, name = library.file_of(rules, record.edition) is None, rules.wording(rules.name)
    plan = _SINGLE_PACKS if record.batch.test == "single-packs" else plan_sentence(terms.plan)
    return Citation(
        key=rules.key,
        own=own,
        name=named_as_own(name) if own else name,
        source=rules.wording(rules.source),
        version=rules.wording(rules.version),
        plan=_NOT_JUDGED if terms.not_covered else plan,
        decision_rule=terms.not_covered or _decision_rule(terms, record),
        readings=readings,
        condition=terms.regime.condition,
        category=rules.categories.get(record.product.category or ""),
    )


def named_as_own(name: Message) -> Message:
    """The mark stands first, so that no shortening of a long name can cut it off."""
    return Message("The department's own rule set: %(name)s", name=name)


def plan_sentence(plan: Plan | None) -> Message:
    if plan is None:
        return Message("Screening by Fillcheck's own rule, with no legal sampling plan.")
    first = vars(plan.first)
    if not plan.counts_defectives:
        return Message("Single plan: %(n)s packs, with no count of defectives.", n=plan.first.n)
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
    rule, plan = terms.regime.absolute_limit, terms.plan
    if record.batch.test == "single-packs" and rule.times != 2:
        return Message(
            "A pack is unlawful if it is short by more than the law allows for its label. This "
            "test says nothing about the batch or its mean."
        )
    if plan is None and terms.limits.each is not None:
        return Message(
            "Each pack is compared with its own label. A further test is advised if a pack is "
            "beyond its absolute limit, or if the mean difference is lower or the defective packs "
            "are more than chance explains."
        )
    if plan and not plan.counts_defectives:
        return Message(
            "The batch is accepted if its mean meets the plan. A pack beyond the absolute limit "
            "is a finding of its own."
        )
    if plan and not plan.judges_mean:
        return Message(
            "A pack is defective if it holds less than the nominal quantity Qn less the tolerable "
            "negative error (TNE). The batch is accepted if the number of defective packs meets "
            "the plan. The law sets no limit for the mean of these goods."
        )
    if plan and rule.accepted:
        return Message(
            "A pack is defective if it holds less than the nominal quantity Qn less the tolerable "
            "negative error (TNE). The batch is accepted if both the number of defective packs and "
            "the mean meet the plan, and fewer than %(n)s packs are short by more than twice the "
            "TNE.",
            n=rule.accepted + 1,
        )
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
    if rule.rejects_batch:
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

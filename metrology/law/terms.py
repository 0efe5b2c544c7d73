"""The law, applied to one record: its rule set, its limits and its plan."""

from dataclasses import dataclass

from metrology.law import library
from metrology.law.limits import Limits
from metrology.law.rule_set import RuleSet
from metrology.law.sampling import Plan
from metrology.messages import BadInput, located
from metrology.record.base import Record


@dataclass(frozen=True)
class Terms:
    rules: RuleSet
    limits: Limits
    plan: Plan | None  # screenings and single packs have none

    def binds_single_packs(self, record: Record) -> bool:
        return self.rules.offers_single_packs or record.e_mark


def terms_of(record: Record) -> Terms:
    """A record that its law does not allow is refused with `BadInput`."""
    with located("rules"):
        own = record.rules
        texts = [own] if isinstance(own, RuleSet) else library.texts_of(own, record.edition)
    with located("date"):
        rules = library.in_force(texts, record.date)
    with located("product.nominal"):
        limits = rules.limits(record.product.nominal)
    if record.product.e_mark is None and not record.method.e_mark_by_default and rules.knows_e_mark:
        raise BadInput(
            "Say whether the label bears the ℮ mark: true or false.", code="required"
        ).at("product.e_mark")
    with located("batch"):
        plan = rules.plan(
            size=record.batch.size,
            test=record.batch.test,
            single=record.batch.plan == "single",
            e_mark=record.e_mark,
            end_of_line=record.batch.end_of_line,
            department_share=record.batch.small_batch_share,
        )
    with located(f"{record.packs.part}.mean_sample"):
        _check_marks(record, plan)
    return Terms(rules, limits, plan)


def _check_marks(record: Record, plan: Plan | None) -> None:
    marks = record.sample.mean_sample or []
    if plan is None:
        if marks:
            raise BadInput(
                "This test has no plan, so no packs are marked for a mean.", code="bad-marks"
            )
        return
    if not marks and not (plan.needs_marking and record.sample.readings is not None):
        return
    if not len(marks) == len(set(marks)) == plan.mean_size or max(marks) > plan.first.n:
        raise BadInput(
            "The mean takes %(n)s different positions from 1 to %(last)s, marked before weighing.",
            code="bad-marks",
            n=plan.mean_size,
            last=plan.first.n,
        )

"""The law, applied to one record: its rule set, its limits and its plan."""

from dataclasses import dataclass

from metrology.law import library
from metrology.law.limits import Limits
from metrology.law.regime import Regime
from metrology.law.rule_set import RuleSet
from metrology.law.sampling import Plan
from metrology.law.scope_findings import not_covered
from metrology.messages import BadInput, Message, located
from metrology.record.base import Record


@dataclass(frozen=True)
class Terms:
    regime: Regime
    limits: Limits
    plan: Plan | None  # screenings and single packs have none
    not_covered: Message | None = None  # then the packs are measured, and not judged

    @property
    def rules(self) -> RuleSet:
        return self.regime.rules

    def binds_single_packs(self, record: Record) -> bool:
        binds = self.regime.absolute_limit.binds
        return binds == "every-pack" or (binds == "e-marked" and record.e_mark)


def terms_of(record: Record) -> Terms:
    """A record that its law does not allow is refused with `BadInput`."""
    product, batch = record.product, record.batch
    with located("rules"):
        own = record.rules
        texts = [own] if isinstance(own, RuleSet) else library.texts_of(own, record.edition)
    with located("date"):
        rules = library.in_force(texts, record.date)
    with located("product.category"):
        regime = Regime.of(rules, product.legal_kind, product.category, product.nominal)
    limits = _limits(record, regime)
    may_be_marked = product.legal_kind in ("fixed", "drained") and rules.knows_e_mark
    if product.e_mark is None and not record.method.e_mark_by_default and may_be_marked:
        raise BadInput(
            "Say whether the label bears the ℮ mark: true or false.", code="required"
        ).at("product.e_mark")
    if record.method.reports_what_is_not_covered and (
        why := not_covered(regime, batch.test, batch.size, e_mark=record.e_mark)
    ):
        return Terms(regime, limits, None, why)
    with located("batch"):
        plan = regime.plan(
            size=batch.size,
            test=batch.test,
            single=batch.plan == "single",
            e_mark=record.e_mark,
            end_of_line=batch.end_of_line,
            department_share=batch.small_batch_share,
            sample=batch.sample,
        )
    with located(f"{record.packs.part}.mean_sample"):
        _check_marks(record, plan)
    return Terms(regime, limits, plan)


def _limits(record: Record, regime: Regime) -> Limits:
    if record.product.nominal is None:
        with located(f"{record.packs.part}.labels"):
            return regime.limits_of_labels(record.labels or [])
    with located("product.nominal"):
        return regime.limits(record.product.nominal)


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

"""The words for what a rule set says of special goods, which pages and commands share."""

from collections.abc import Iterator
from decimal import Decimal

from metrology.law.regime import Regime
from metrology.law.rule_set import RuleSet
from metrology.law.special_goods import GoodsKind, SpecialGoods
from metrology.law.tables import DoubleLimit, ToleranceRow
from metrology.messages import Message, joined

KINDS: dict[GoodsKind, Message] = {
    "fixed": Message("One fixed quantity"),
    "drained": Message("Drained weight"),
    "unequal": Message("Unequal weights"),
    "pieces": Message("Counted goods"),
}


def heading_of_goods(rules: RuleSet, goods: SpecialGoods) -> Message:
    parts = [rules.wording(goods.name) if goods.name else KINDS[goods.kind or "fixed"]]
    unit = Message("pieces") if goods.kind == "pieces" else Message("g or ml")
    if goods.above:
        parts.append(Message("over %(low)s %(unit)s", low=goods.above, unit=unit))
    if goods.up_to:
        parts.append(Message("up to %(high)s %(unit)s", high=goods.up_to, unit=unit))
    return joined(parts, ", ")


def sentences_on(rules: RuleSet, goods: SpecialGoods) -> Iterator[Message]:
    regime = Regime(rules, goods.kind or "fixed", goods)
    if goods.only:
        yield Message(
            "These goods may be sold only in these quantities, in g or ml: %(allowed)s.",
            allowed=joined(goods.only, "; "),
        )
    if regime.tolerances is None:
        yield Message("No pack may hold fewer pieces than its label says.")
    else:
        yield absolute_limit_in_words(regime.absolute_limit)
    if len(goods.ordinary_tests) > 1:
        yield Message("The ordinary plans apply.")
    elif goods.ordinary_tests == ["destructive"]:
        yield Message("The ordinary plans for opened packs apply.")
    elif goods.ordinary_tests:
        yield Message("The ordinary plans for closed packs apply.")
    if not regime.tests:
        yield Message("There is no reference test of the batch.")
    if not goods.judges_mean:
        yield Message("The mean is not judged.")
    if regime.condition:
        yield regime.condition


def absolute_limit_in_words(rule: DoubleLimit) -> Message:
    limit = f"Qn − {rule.times} · TNE" if rule.times > 1 else "Qn − TNE"
    said = {
        "every-pack": Message("A pack below %(limit)s is a breach.", limit=limit),
        "e-marked": Message("A pack below %(limit)s may not bear the ℮ mark.", limit=limit),
        "none": Message("One pack below %(limit)s is no breach by itself.", limit=limit),
    }
    parts = [said[rule.binds]]
    if rule.rejects_batch and rule.accepted:
        parts.append(Message("From %(n)s such packs the batch is rejected.", n=rule.accepted + 1))
    elif rule.rejects_batch:
        parts.append(Message("One such pack rejects the batch."))
    if rule.rounded_alone:
        parts.append(Message("Twice the TNE is rounded on its own."))
    return joined(parts, " ")


def goods_lacking(rules: RuleSet) -> Iterator[Message]:
    goods = rules.goods or []
    screened = Message("only a screening is offered.")
    unjudged = Message("they are measured and reported, with no verdict or advice.")
    for kind in ("drained", "unequal", "pieces"):
        if not any(each.kind == kind for each in goods):
            yield joined([KINDS[kind], unjudged if kind == "pieces" else screened], ": ")
    left_out = {each.category: each for each in goods if not each.covered}
    for each in left_out.values():
        name = rules.wording(each.name) if each.name else heading_of_goods(rules, each)
        yield joined([name, " (", rules.wording(each.clause), "): ", unjudged], "")


def quantities_of(start: Decimal, row: ToleranceRow) -> Message:
    if row.below:
        return Message("%(low)s to under %(high)s", low=start, high=row.below)
    if row.up_to is None:
        return Message("over %(low)s", low=start)
    return Message("%(low)s – %(high)s", low=start, high=row.up_to)

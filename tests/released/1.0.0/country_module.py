"""A made-up country, written after release 1.0.0's recipe "Adding a country"."""

from budgets.conformity.rule_set import RuleSet, TareRule
from budgets.conformity.rules.eu_76_211 import RULES as DIRECTIVE
from budgets.conformity.sampling import Plan, Stage
from budgets.conformity.tolerance import Tolerance
from instruments.messages import Message

RULES = RuleSet(
    key="xx-example",
    name=Message("Exampleland, Prepackages Order"),
    source=Message("Prepackages Order of Exampleland, Schedules 1 and 2"),
    text_date=Message("text of 2025"),
    tolerances=(*DIRECTIVE.tolerances, Tolerance(up_to=30_000, percent="1.25")),
    non_destructive=(
        Plan(100, Stage(30, 0, 3), Stage(30, 3, 4), factor="0.400"),
        *DIRECTIVE.non_destructive[1:],
    ),
    destructive=DIRECTIVE.destructive,
    destructive_e_marked=(Plan(500, Stage(20, 0, 1), factor="0.5"),),
    smallest_batch=5,
    small_batch_share="0.03",
    tare=TareRule(share_of_tne="0.2", share_of_nominal="0.05", advised_count=6),
    twice_tne_rounded_alone=True,
    twice_tne_binds_unmarked=True,
)

from metrology.law.rule_set import RuleSet, TareRule
from metrology.law.rules.eu_76_211 import RULES as DIRECTIVE
from metrology.law.sampling import Plan, Stage
from metrology.messages import Message

RULES = RuleSet(
    key="de-fpackv",
    name=Message("Germany, Fertigpackungsverordnung 2020"),
    source=Message("Fertigpackungsverordnung (FPackV) of 18 November 2020, § 9 and Anlage 3"),
    text_date=Message("text of 2022"),
    tolerances=DIRECTIVE.tolerances,  # § 9 (3)
    # Anlage 3, 3 b and 7 b
    smallest_batch=10,
    small_batch_share="0.02",
    # Anlage 3, 3 a
    non_destructive=(
        Plan(100, Stage(50, 3, 4), factor="0.379"),
        Plan(501, Stage(80, 5, 6), factor="0.295"),
        Plan(3_201, Stage(125, 7, 8), factor="0.234"),
        Plan(10_001, Stage(160, 8, 9), factor="0.207"),
    ),
    # Anlage 3, 3 c
    destructive=(
        Plan(10, Stage(5, 0, 1), factor="2.058"),
        Plan(100, Stage(8, 0, 1), factor="1.237"),
        Plan(501, Stage(13, 1, 2), factor="0.847"),
        Plan(3_201, Stage(20, 1, 2), factor="0.640"),
        Plan(10_001, Stage(30, 2, 3), factor="0.503"),
    ),
    destructive_e_marked=DIRECTIVE.destructive,  # Anlage 3, 3 e
    # Anlage 3, 5 b
    tare=TareRule(
        share_of_tne="0.25", share_of_nominal="0.1", advised_count=5, advised_count_at_line=10
    ),
    # § 9 (4): a table of its own, which binds every pack that is put on the market.
    twice_tne_rounded_alone=True,
    twice_tne_binds_unmarked=True,
)

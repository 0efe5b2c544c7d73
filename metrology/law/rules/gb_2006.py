from metrology.law.rule_set import RuleSet
from metrology.law.rules.eu_76_211 import RULES as DIRECTIVE
from metrology.law.sampling import Plan, Stage
from metrology.law.tolerance import Tolerance
from metrology.messages import Message

RULES = RuleSet(
    key="gb-2006",
    name=Message("Great Britain, Packaged Goods Regulations 2006"),
    source=Message("Weights and Measures (Packaged Goods) Regulations 2006, Schedules 2 and 3"),
    text_date=Message("text of 2014"),
    # Schedule 3
    tolerances=(
        *DIRECTIVE.tolerances,
        Tolerance(up_to=15_000, amount="150"),
        Tolerance(up_to=25_000, percent="1"),
    ),
    # Schedule 2
    non_destructive=DIRECTIVE.non_destructive,
    single=(
        Plan(100, Stage(50, 3, 4), mean_n=30, factor="0.503"),
        Plan(501, Stage(80, 5, 6), mean_n=50, factor="0.379"),
        Plan(3_201, Stage(125, 7, 8), mean_n=50, factor="0.379"),
    ),
    destructive=DIRECTIVE.destructive,
    small_batch_share="0.05",
    twice_tne_binds_unmarked=True,
)

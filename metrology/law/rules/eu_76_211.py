from metrology.law.rule_set import RuleSet
from metrology.law.sampling import Plan, Stage
from metrology.law.tolerance import Tolerance
from metrology.messages import Message

RULES = RuleSet(
    key="eu-76-211",
    name=Message("Directive 76/211/EEC"),
    source=Message("Council Directive 76/211/EEC, Annexes I and II"),
    text_date=Message("of 20 January 1976, as amended by 78/891/EEC and 2007/45/EC"),
    # Annex I, 2.4
    tolerances=(
        Tolerance(up_to=50, percent="9"),
        Tolerance(up_to=100, amount="4.5"),
        Tolerance(up_to=200, percent="4.5"),
        Tolerance(up_to=300, amount="9"),
        Tolerance(up_to=500, percent="3"),
        Tolerance(up_to=1_000, amount="15"),
        Tolerance(up_to=10_000, percent="1.5"),
    ),
    # Annex II, 2.2.1 and 2.3.3.1
    non_destructive=(
        Plan(100, Stage(30, 1, 3), Stage(30, 4, 5), mean_n=30, factor="0.503"),
        Plan(501, Stage(50, 2, 5), Stage(50, 6, 7), mean_n=50, factor="0.379"),
        Plan(3_201, Stage(80, 3, 7), Stage(80, 8, 9), mean_n=50, factor="0.379"),
    ),
    # Annex II, 2.2.2 and 2.3.3.2
    destructive=(Plan(100, Stage(20, 1, 2), factor="0.640"),),
)

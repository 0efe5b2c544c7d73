"""Country modules may build on these tables."""

from budgets.conformity.rule_set import released

RULES = released("eu-76-211")

"""Country modules may build on these tables."""

from budgets.conformity.rule_set import released

RULES = released("gb-2006")

"""One module for each country. A module that defines `RULES` is found by itself."""

import pkgutil
from functools import cache
from importlib import import_module

from metrology.law.rule_set import RuleSet
from metrology.messages import BadInput, quoted


@cache
def rule_sets() -> dict[str, RuleSet]:
    modules = (import_module(f"{__name__}.{m.name}") for m in pkgutil.iter_modules(__path__))
    return {module.RULES.key: module.RULES for module in modules}


def rule_set(key: str) -> RuleSet:
    if key not in rule_sets():
        raise BadInput(
            "%(key)s is none of the rule sets %(known)s.",
            key=quoted(key),
            known=", ".join(rule_sets()),
        )
    return rule_sets()[key]

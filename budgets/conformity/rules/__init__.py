"""A department's country modules. One that defines `RULES` is found by itself."""

import pkgutil
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from budgets.conformity.rule_set import RuleSet

_RELEASED = ("de_fpackv", "eu_76_211", "gb_2006")  # their tables are in metrology/law/texts/


@cache
def install() -> None:
    """The department's modules become rule sets that a record can name by key."""
    for name in _modules():
        if name not in _RELEASED:
            from metrology.law import library

            library.add(_rules_in(name).as_data)


def rule_sets() -> dict[str, "RuleSet"]:
    return {rules.key: rules for rules in map(_rules_in, _modules())}


def rule_set(key: str) -> "RuleSet":
    return rule_sets()[key]


def _modules() -> Iterator[str]:
    return (found.name for found in pkgutil.iter_modules(__path__))


def _rules_in(name: str) -> "RuleSet":
    return import_module(f"{__name__}.{name}").RULES

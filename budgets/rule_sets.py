"""The rule sets that this installation offers: Fillcheck's, and the department's own."""

import hashlib
import json
from datetime import date
from functools import lru_cache
from typing import Any

from django.db.models import F, QuerySet

from budgets.models import OwnRuleSet
from common.localising import say
from metrology.law import library
from metrology.law.citation import named_as_own
from metrology.law.rule_set import RuleSet
from metrology.messages import BadInput, Message, quoted
from metrology.schema import parse

OWN = "own:"  # before a key, so that no rule set of a later release can take its place


def offered() -> dict[str, RuleSet]:
    """Each key that an inspection may have comes with the latest text of its rule set."""
    loaded = OwnRuleSet.objects.filter(withdrawn_at=None).order_by("key", "valid_from")
    own = {OWN + key: parsed(content) for key, content in loaded.values_list("key", "content")}
    return {key: library.rule_set(key) for key in library.keys()} | own  # noqa: SIM118


def choices() -> list[tuple[str, str]]:
    return [(key, say(name_of(rules))) for key, rules in offered().items()]


def names() -> dict[str, str]:
    """Every key has a name here, a withdrawn one too, as inspections may still bear it."""
    standing_last = F("withdrawn_at").asc(nulls_last=True)
    loaded = OwnRuleSet.objects.order_by("key", standing_last, "valid_from")
    latest = dict(loaded.values_list("key", "content"))
    own = {OWN + key: parsed(content) for key, content in latest.items()}
    known = {key: library.rule_set(key) for key in library.keys()} | own  # noqa: SIM118
    return {key: say(name_of(rules)) for key, rules in known.items()}


def name_of(rules: RuleSet) -> Message:
    name = rules.wording(rules.name)
    return name if library.file_of(rules) else named_as_own(name)


def rules_on(key: str, day: date | None = None) -> RuleSet:
    """The text that is in force on that day is given, or the latest."""
    return library.in_force(texts_of(key), day)


def texts_of(key: str) -> list[RuleSet]:
    """The texts of one rule set are given oldest first."""
    if not key.startswith(OWN):
        return library.texts_of(key)
    texts = [parsed(content) for content in own_texts(key).values_list("content", flat=True)]
    if not texts:
        raise BadInput(
            "The department has withdrawn its rule set %(key)s. Choose another.",
            code="rules-withdrawn",
            key=quoted(key.removeprefix(OWN)),
        )
    return texts


def own_texts(key: str) -> QuerySet[OwnRuleSet]:
    loaded = OwnRuleSet.objects.filter(key=key.removeprefix(OWN), withdrawn_at=None)
    return loaded.order_by("valid_from")


def for_record(key: str, rules: RuleSet) -> str | RuleSet:
    """A record carries the department's own rule set whole, and names any other."""
    return rules if key.startswith(OWN) else key


@lru_cache(maxsize=50)
def parsed(content: str) -> RuleSet:
    return parse(RuleSet, json.loads(content))


def fingerprint_of(text: OwnRuleSet) -> dict[str, Any]:
    """The audit trail keeps these, and `fillcheck audit` compares them with the stored text."""
    return {
        "key": text.key,
        "valid_from": str(text.valid_from),
        "content": hashlib.sha256(text.content.encode()).hexdigest(),
        "file": text.file.sha256,
    }

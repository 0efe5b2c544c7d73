"""Reading a rule file. It is TOML, and nothing in it is ever run."""

from pydantic import ValidationError

from metrology.law.rule_mistakes import mistakes_of
from metrology.law.rule_set import RuleSet
from metrology.law.toml_text import MAX_RULE_BYTES, load_toml
from metrology.messages import BadInput

__all__ = ["MAX_RULE_BYTES", "mistakes_in", "read_rule_set"]


def read_rule_set(content: bytes) -> RuleSet:
    """A file with mistakes is refused with the first of them."""
    data = load_toml(content)
    try:
        return RuleSet.model_validate(data)
    except ValidationError:
        raise mistakes_of(data)[0] from None


def mistakes_in(content: bytes) -> list[BadInput]:
    """Every mistake is named by its place, unless the file is no TOML at all."""
    try:
        return mistakes_of(load_toml(content))
    except BadInput as refusal:
        return [refusal]

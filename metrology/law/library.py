"""The rule sets that an edition has, and the text that was in force on a day."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from functools import cache
from pathlib import Path

from metrology.editions import newest
from metrology.law.rule_files import read_rule_set
from metrology.law.rule_set import RuleSet
from metrology.messages import BadInput, quoted

TEXTS = Path(__file__).with_name("texts")

_added: dict[str, RuleSet] = {}


def add(rules: RuleSet) -> None:
    """An installation adds a rule set that its records name by key, in every edition."""
    _added[rules.key] = rules


def keys(edition: int | None = None) -> list[str]:
    edition = edition or newest().number
    bundled = [key for key in _folders(TEXTS) if _bundled(TEXTS, key, edition)]
    return list(dict.fromkeys([*bundled, *_added]))


def texts_of(key: str, edition: int | None = None) -> list[RuleSet]:
    """The edition's texts of one law are given oldest first."""
    if bundled := _bundled_texts(key, edition):
        return [text for text, _file in bundled]
    if key in _added:
        return [_added[key]]
    raise BadInput(
        "%(key)s is none of the rule sets %(known)s.",
        code="unknown-rules",
        key=quoted(key),
        known=", ".join(keys(edition)),
    )


def rule_set(key: str, *, edition: int | None = None, day: date | None = None) -> RuleSet:
    return in_force(texts_of(key, edition), day)


def in_force(texts: Sequence[RuleSet], day: date | None) -> RuleSet:
    """`texts` are in the order of their dates. Without a day, the latest holds."""
    for text in reversed(texts):
        if day is None or text.valid_from <= day:
            return text
    raise BadInput(
        "These rules hold from %(first)s, and the day of measurement is %(day)s.",
        code="before-first-text",
        first=texts[0].valid_from.isoformat(),
        day=str(day),
    )


def file_of(rules: RuleSet, edition: int | None = None) -> Path | None:
    """Only a text that comes with Fillcheck has a file here; any other is a department's own."""
    return next((file for text, file in _bundled_texts(rules.key, edition) if text is rules), None)


def _bundled_texts(key: str, edition: int | None) -> list[tuple[RuleSet, Path]]:
    return _bundled(TEXTS, key, edition or newest().number) if key in _folders(TEXTS) else []


@cache
def _folders(root: Path) -> list[str]:
    return sorted(folder.name for folder in root.iterdir() if folder.is_dir())


@cache
def _bundled(root: Path, key: str, edition: int) -> list[tuple[RuleSet, Path]]:
    """A released file never changes: a later edition corrects it by another of the same date."""
    copies: dict[date, list[tuple[RuleSet, Path]]] = defaultdict(list)
    for file in (root / key).glob("*.toml"):
        if (text := _read(file)).edition <= edition:
            copies[text.valid_from].append((text, file))
    return [max(copies[day], key=lambda copy: copy[0].edition) for day in sorted(copies)]


@cache
def _read(file: Path) -> RuleSet:
    return read_rule_set(file.read_bytes())

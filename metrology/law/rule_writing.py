"""A rule set as the text of a rule file."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from metrology.law import library
from metrology.law.rule_set import RuleSet


def as_toml(rules: RuleSet) -> str:
    """A text that comes with Fillcheck is given as its file has it, comments included."""
    if file := library.file_of(rules):
        return file.read_text(encoding="utf-8")
    return "\n".join(_lines(rules.as_json())) + "\n"


def _lines(data: dict[str, Any]) -> Iterator[str]:
    tests, goods, translations = data.pop("tests"), data.pop("goods", []), data.pop("translations")
    tables = {name: part for name, part in data.items() if isinstance(part, dict)}
    yield from _fields({name: part for name, part in data.items() if name not in tables})
    sections = [
        *((f"[{name}]", table) for name, table in tables.items()),
        *(("[[tests]]", table) for table in tests),
        *(("[[goods]]", table) for table in goods),
        *((f"[translations.{language}]", table) for language, table in translations.items()),
    ]
    for heading, table in sections:
        yield from ("", heading, *_fields(table))


def _fields(table: Mapping[str, object]) -> Iterator[str]:
    for name, value in table.items():
        key = name if re.fullmatch(r"[a-z_]+", name) else _value(name)
        if isinstance(value, list):
            yield from (f"{key} = [", *(f"  {_value(row)}," for row in value), "]")
        else:
            yield f"{key} = {_value(value)}"


def _value(value: object) -> str:
    if isinstance(value, dict):
        fields = (f"{name} = {_value(part)}" for name, part in value.items() if part != [])
        return f"{{ {', '.join(fields)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    return json.dumps(value, ensure_ascii=False)  # TOML writes these as JSON does

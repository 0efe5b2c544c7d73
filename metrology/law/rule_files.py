"""Reading a rule file. It is TOML, and nothing in it is ever run."""

import tomllib
from decimal import Decimal, InvalidOperation
from typing import Any

from metrology.law.rule_set import RuleSet
from metrology.messages import BadInput
from metrology.reading.encoding import decode_text
from metrology.schema import faults_in, parse

MAX_RULE_BYTES = 100_000
MAX_LINE_LENGTH = 2_000
MAX_KEY_PARTS = 20  # the parser takes the square of them


def read_rule_set(content: bytes) -> RuleSet:
    return parse(RuleSet, _load(content))


def mistakes_in(content: bytes) -> list[BadInput]:
    """Every mistake is named by its place, unless the file is no TOML at all."""
    try:
        return faults_in(RuleSet, _load(content))
    except BadInput as refusal:
        return [refusal]


def _load(content: bytes) -> dict[str, Any]:
    if len(content) > MAX_RULE_BYTES:
        raise BadInput(
            "The file is larger than %(limit)s kB.",
            code="file-too-large",
            limit=MAX_RULE_BYTES // 1000,
        )
    lines = decode_text(content).replace("\r\n", "\n").replace("\r", "\n").split("\n")
    for number, line in enumerate(lines, start=1):
        if len(line) > MAX_LINE_LENGTH or _key_parts(line) > MAX_KEY_PARTS:
            raise BadInput(
                "Line %(line)s is longer than %(limit)s characters, or nested too deep.",
                code="line-too-long",
                line=number,
                limit=MAX_LINE_LENGTH,
            )
    try:
        return tomllib.loads("\n".join(lines), parse_float=_exact)
    except RecursionError:
        raise BadInput("The file is nested too deep.", code="nested-too-deep") from None
    except tomllib.TOMLDecodeError as error:
        raise BadInput(
            "The TOML is malformed or cut off: %(cause)s.", code="malformed", cause=str(error)[:200]
        ) from None


def _key_parts(line: str) -> int:
    return 0 if line.lstrip().startswith(("#", '"')) else line.partition("=")[0].count(".")


def _exact(text: str) -> Decimal | str:
    try:
        return Decimal(text)
    except InvalidOperation:  # an exponent beyond any Decimal, which its field then refuses
        return text

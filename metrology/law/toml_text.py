"""From a rule file's bytes to plain data, within limits that keep the TOML parser quick."""

import re
import tomllib
from decimal import Decimal, InvalidOperation
from typing import Any

from metrology.messages import BadInput, Message, quoted
from metrology.reading.encoding import decode_text

MAX_RULE_BYTES = 100_000
MAX_LINE_LENGTH = 2_000
MAX_NESTING = 8  # brackets, or parts of a dotted key, of which the parser takes the square

_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]|\\.?|"(?!""))*+"{0,5}'
    r"|'''(?:[^']|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]|\\[^\n])*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+",
    re.DOTALL,
)
_LONG_KEY = re.compile(rf"(?:\.[\w \t-]++){{{MAX_NESTING}}}")
_POSITION = re.compile(r"(.*) \(at line (\d+), column \d+\)", re.DOTALL)
_STRING = "0"  # what is left of a string or a comment, so that only the structure is searched

# The first pattern that a malformed line matches gives the advice.
_ADVICE = (
    (r"[“”„‘’‚«»″]", Message('Use straight quotation marks ("), not typographic ones.')),
    (r"^\s*valid_from\b", Message("Write a day like 2026-03-31.")),
    (
        r"=\s*\d+[, ]\d",
        Message("Write a number like 4.5 or 10000: with a decimal point, and with no grouping."),
    ),
    (r"=\s*(?i:true|false|yes|no)\b", Message("Write true or false, in small letters.")),
    (r"=\s*[^\s\d\[{+-]", Message("Put a text between straight quotation marks.")),
)


def load_toml(content: bytes) -> dict[str, Any]:
    if len(content) > MAX_RULE_BYTES:
        raise BadInput(
            "The file is larger than %(limit)s kB.",
            code="file-too-large",
            limit=MAX_RULE_BYTES // 1000,
        )
    text = re.sub(r"\r\n?", "\n", _decoded(content)).replace("\N{NO-BREAK SPACE}", " ")
    lines = text.split("\n")
    bare = _STRING_OR_COMMENT.sub(lambda found: _STRING + "\n" * found[0].count("\n"), text)
    _refuse_long_lines(lines)
    _refuse_nesting(bare.split("\n"))
    try:
        data = tomllib.loads(text, parse_float=_exact)
    except tomllib.TOMLDecodeError as error:
        raise _malformed(str(error), lines, bare.split("\n")) from None
    if not data:
        raise BadInput("The file is empty.", code="empty-file")
    return data


def _decoded(content: bytes) -> str:
    if content.startswith((b"%PDF", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf")):
        raise BadInput(
            "This is a document, not a rule file. Save the rule file as plain text.",
            code="not-text",
        )
    return decode_text(content)


def _refuse_long_lines(lines: list[str]) -> None:
    for number, line in enumerate(lines, start=1):
        if len(line) > MAX_LINE_LENGTH:
            raise BadInput(
                "This line is longer than %(limit)s characters.",
                code="line-too-long",
                limit=MAX_LINE_LENGTH,
            ).at(_line(number))


def _refuse_nesting(bare_lines: list[str]) -> None:
    depth = deepest = 0
    for number, line in enumerate(bare_lines, start=1):
        for bracket in re.findall(r"[][{}]", line):
            depth += 1 if bracket in "[{" else -1
            deepest = max(deepest, depth)
        if deepest > MAX_NESTING or _LONG_KEY.search(line):
            raise BadInput(
                "The file is nested more than %(limit)s deep. Is a closing bracket missing?",
                code="nested-too-deep",
                limit=MAX_NESTING,
            ).at(_line(number))


def _malformed(error: str, lines: list[str], bare_lines: list[str]) -> BadInput:
    found = _POSITION.fullmatch(error)
    if not found:
        return BadInput(
            "The file ends too early. Is a closing bracket or quotation mark missing?",
            code="malformed",
        ).at(_line(len(lines)))
    cause, number = found[1], int(found[2])
    return BadInput(
        "%(text)s cannot be read. %(advice)s",
        code="malformed",
        text=quoted(lines[number - 1].strip()),
        advice=_advice(cause, bare_lines[number - 1]),
    ).at(_line(number))


def _advice(cause: str, bare_line: str) -> Message:
    if cause.startswith(("Cannot ", "Duplicate ")):
        return Message("A field or a table is given twice.")
    for pattern, advice in _ADVICE:
        if re.search(pattern, bare_line):
            return advice
    return Message(
        "Look for a missing comma, bracket or quotation mark here or in the line before. "
        "The TOML parser says %(cause)s.",
        cause=quoted(cause),
    )


def _line(number: int) -> Message:
    return Message("Line %(line)s", line=number)


def _exact(text: str) -> Decimal | str:
    try:
        return Decimal(text)
    except InvalidOperation:  # an exponent beyond any Decimal, which its field then refuses
        return text

"""The notation of numbers: signs, decimal and grouping marks, and powers of ten."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from metrology.messages import BadInput, Message, quoted

MAX_NUMBER_LENGTH = 100
MAX_DIGITS = 24  # a spreadsheet writes up to 17; Decimal is exact up to 28
MAX_POWER = 12
MIN_POWER = -18

_LOOKALIKES = str.maketrans(
    dict.fromkeys("−–—‐‑‒－", "-")
    | dict.fromkeys("’‘ʼ´`′", "'")
    | dict.fromkeys("·⋅∙•ꞏ×✕∗", "*")
    | {"＋": "+", "，": ",", "．": ".", "٫": ","}
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺¯", "0123456789-+-")

# Digits with marks between them; a balance puts brackets round a digit that is not verified.
DIGITS = r"[.,]?[0-9]+(?:[.,' ][0-9]+)*(?:[.,]?\[[0-9]{1,2}\])?"
# "10-5" is what a PDF's 10⁻⁵ becomes when it is copied.
POWER = (
    r"[eE][+-]?[0-9]+"
    r"| ?[*xX] ?10 ?(?:(?:\^|\*\*) ?(?:[+-]?[0-9]+|[({][+-]?[0-9]+[)}])|- ?[0-9]+"
    r"|[⁻⁺¯-]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
)
_WRITTEN = re.compile(
    rf"(?P<sign>[+-]?) ?(?P<digits>{DIGITS})(?P<power>{POWER})? ?(?P<unit>[^-+.,'0-9 ].*)?"
)
_PLAIN = re.compile(r"(?P<whole>[0-9]*)(?:(?P<mark>[.,])(?P<fraction>[0-9]+))?")
_GROUPED = re.compile(
    r"(?P<whole>[1-9][0-9]{0,2}(?P<group>[.,' ])[0-9]{3}(?:(?P=group)[0-9]{3})*)"
    r"(?:(?!(?P=group))(?P<mark>[.,])(?P<fraction>[0-9]+))?"
)
# As certificates print small values: 0,000 001 2
_SPACED_FRACTION = re.compile(
    r"(?P<whole>0)(?P<mark>[.,])(?P<fraction>(?:[0-9]{3} )+[0-9]{1,3})",
)


class AmbiguousNumber(BadInput):
    """The only mark of a number such as 1.080 may be decimal or may group thousands."""

    def __init__(self, message: Message) -> None:
        super().__init__(message.template, code="ambiguous-number", **message.values)


@dataclass(frozen=True)
class Written:
    """This is a number as it was written, before anything is known about what it measures."""

    value: Decimal  # a lone mark taken as decimal
    if_grouped: Decimal | None  # the other meaning of 1.080
    mark: str | None  # the decimal mark that `value` assumes
    unit: str


def tidy(text: str) -> str:
    """Tidy text has one kind of space, minus, apostrophe, times sign and digit.

    Invisible characters are removed.
    """
    visible = (c for c in text.translate(_LOOKALIKES) if unicodedata.category(c) != "Cf")
    return " ".join("".join(str(unicodedata.decimal(c, c)) for c in visible).split())


@lru_cache(4096)  # a table asks about each cell several times
def parse(text: str) -> Written:
    if len(text) > MAX_NUMBER_LENGTH:
        raise BadInput(
            "%(text)s is too long for a number.", code="text-too-long", text=quoted(text)
        )
    if not (tidied := tidy(text)):
        raise BadInput("The number is missing.", code="number-missing")
    # A tab or a line end stands between two numbers, never inside one.
    written = None if re.search(r"[0-9][\t\r\n]+[0-9]", text) else _WRITTEN.fullmatch(tidied)
    if not written:
        raise _not_a_number(text)
    digits = written["digits"].replace("[", "").replace("]", "")
    plain, grouped = _PLAIN.fullmatch(digits), _GROUPED.fullmatch(digits)
    parts = plain or grouped or _SPACED_FRACTION.fullmatch(digits)
    power = written["power"] or ""
    # 5e2 is more likely a slip of the finger than 500.
    if not parts or (not parts["mark"] and power[1:].isdigit()):
        raise _not_a_number(text)

    whole, fraction = (re.sub(r"\D", "", parts[name] or "") for name in ("whole", "fraction"))
    if len((whole + fraction).lstrip("0")) > MAX_DIGITS:
        raise BadInput("%(text)s has too many digits.", code="too-many-digits", text=quoted(text))
    value = Decimal(f"{written['sign']}0{whole}.{fraction}E{_exponent(power)}")
    if not MIN_POWER <= value.adjusted() < MAX_POWER:
        if value:
            raise BadInput(
                "%(text)s is too large or too small.", code="number-out-of-range", text=quoted(text)
            )
        value = Decimal(0)

    two_meanings = plain and grouped and not power and digits == written["digits"]
    return Written(
        value=value,
        if_grouped=Decimal(written["sign"] + whole + fraction) if two_meanings else None,
        mark=parts["mark"] or {".": ",", ",": "."}.get(parts.groupdict().get("group") or ""),
        unit=(written["unit"] or "").replace(" ", "").replace("^", ""),
    )


def write(value: Decimal, decimal_mark: str = ".", *, precise: bool = False) -> str:
    """A value is written in the shortest spelling that reads back as the same value.

    So 1.085 gets a fourth decimal, lest it be taken for 1085.
    """
    text = f"{value:f}"
    if "." in text:
        text = text.rstrip("0").rstrip(".")
    if not precise and _GROUPED.fullmatch(text.lstrip("-")):
        text += "0"
    return text.replace(".", decimal_mark)


def _exponent(power: str) -> int:
    exponent = re.sub(r"^ ?[*xX] ?10|[^-0-9]", "", power.translate(_SUPERSCRIPTS))
    return max(-999, min(999, int(exponent or 0)))


def _not_a_number(text: str) -> BadInput:
    return BadInput("%(text)s is not a number.", code="not-a-number", text=quoted(text.strip()))

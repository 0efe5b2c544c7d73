"""The letters of a record that no font on this computer has, and which font would have them."""

import json
import unicodedata
from functools import cache, lru_cache

from django.conf import settings

from budgets.report.typesetter import missing_letters
from metrology.messages import BadInput, Message
from metrology.record.base import Record

MOST_SHOWN = 20
_EAST_ASIAN = ("CJK", "HIRAGANA", "KATAKANA", "HANGUL", "BOPOMOFO", "IDEOGRAPHIC", "FULLWIDTH")


def unprintable(record: Record) -> Message | None:
    """Only letters that our own typeface lacks are tried, so most records cost nothing."""
    texts = json.dumps(record.as_json(), ensure_ascii=False)
    foreign = {each for each in set(texts) if not each.isascii() and each.isprintable()}
    foreign = {each for each in foreign if ord(each) not in _own_letters()}
    try:
        missing = _missing("".join(sorted(foreign))) if foreign else ""
    except BadInput:  # then there is no PDF either, which says why
        return None
    if not missing:
        return None
    return Message(
        "The report cannot print these letters, and will spell them like [U+%(code)s]: "
        "%(letters)s. Have the font %(font)s installed where Fillcheck runs, and restart it. "
        "Or write the name in Latin letters too.",
        code=f"{ord(missing[0]):04X}",
        letters=" ".join(missing[:MOST_SHOWN]),
        font=", ".join(sorted(set(map(_font_for, missing)))),
    )


def _font_for(letter: str) -> str:
    """The font is named with its package in Debian and Ubuntu."""
    if unicodedata.name(letter, "").startswith(_EAST_ASIAN):
        return "Noto Sans CJK (fonts-noto-cjk)"
    if unicodedata.category(letter) == "So":
        return "Symbola (fonts-symbola)"
    return "Noto Sans (fonts-noto-core)"


@lru_cache(maxsize=100)
def _missing(letters: str) -> str:
    return missing_letters(letters)


@cache
def _own_letters() -> frozenset[int]:
    from fontTools.ttLib import TTFont

    with TTFont(settings.ASSETS / "static/vendor/inter/Inter-Regular.ttf", lazy=True) as font:
        return frozenset(font.getBestCmap())

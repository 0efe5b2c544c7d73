"""The form in which text is searched, without case or accents.

Text is folded in Python, so that it matches the same way on SQLite and PostgreSQL.
"""

import unicodedata

# Letters whose stroke is no separate accent to Unicode.
_STROKED = str.maketrans({"đ": "d", "ł": "l", "ø": "o", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe"})


def fold(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text).casefold().translate(_STROKED)
    return " ".join("".join(c for c in decomposed if not unicodedata.combining(c)).split())

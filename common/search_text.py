"""The form in which text is searched: without case or accents, and in Latin letters.

Text is folded in Python, so that it matches the same way on SQLite and PostgreSQL. Rows keep their
folded text, so a change here needs a migration that folds them anew.
"""

import unicodedata

# Letters whose stroke is no separate accent to Unicode.
_STROKED = str.maketrans({"đ": "d", "ł": "l", "ø": "o", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe"})
# Serbian's own Latin spelling, without its accents, and then the letters of other languages.
_CYRILLIC = str.maketrans(
    dict(zip("абвгдђежзијклмнопрстћуфхцчш", "abvgddezzijklmnoprstcufhccs", strict=True))
    | {"љ": "lj", "њ": "nj", "џ": "dz"}
    | {"ѕ": "dz", "і": "i", "є": "je", "ґ": "g", "щ": "st", "ъ": "a", "ы": "y", "ь": "", "э": "e"}
    | {"ю": "ju", "я": "ja"}
)


def unaccented(text: str) -> str:
    """Two spellings that agree in this are taken for the same. Two scripts are only alike."""
    decomposed = unicodedata.normalize("NFKD", text).casefold().translate(_STROKED)
    return " ".join("".join(c for c in decomposed if not unicodedata.combining(c)).split())


def fold(text: str) -> str:
    return unaccented(text).translate(_CYRILLIC)


def bare(text: object) -> str:
    """Only letters and digits are left, which two spellings of a number or a heading share."""
    return "".join(each for each in fold(str(text)) if each.isalnum() or each == "℮")

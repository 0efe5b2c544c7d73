"""The meaning of a cell's words, in English, German and Serbian (both scripts)."""

import re
import unicodedata

from metrology.messages import BadInput
from metrology.reading import units
from metrology.reading.notation import MAX_NUMBER_LENGTH, parse

METRIC_UNITS = {*units.MASS, *units.VOLUME, *units.DENSITY}
OTHER_UNITS = {"oz", "ozt", "lb", "lbs", "ounces", "pounds", "ct", "gn", "dwt", "pcs", "%", "°c"}
UNITS = METRIC_UNITS | OTHER_UNITS

_TO_LATIN = str.maketrans("абвгдђежзијклљмнњопрстћуфхцчџшđ", "abvgddezzijkllmnnoprstcufhccdsd")
_STATISTIC = re.compile(
    r"(?:sub|grand)?totals?|sums?|mean|average|avg|median|stdev|stddev|variance|deviation"
    r"|\w*summe|(?:ins)?gesamt\w*|mittel(?:wert\w*)?|durchschnitt\w*|standardabw\w*|stabw\w*"
    r"|ukupn[aoi]|svega|(?:medu)?zbir|suma|pros(?:j?ek|j?ecn[aoi])|srednja|sredina|devijacija"
)
# These may as well be remarks on a pack, so they count only where they stand alone.
_FIGURE = re.compile(
    r"min(?:imum|imaln[aoi])?|ma(?:x|ks)(?:imum|imaln[aoi])?|count|range|std|sd|dev|s|n|σ|ø|⌀|∑|x̄"
    r"|mw|anzahl|spannweite|ergebnis|raspon|standardn[ao]|standard|odstupanje"
    r"|nominal\w*|nenn\w+|nazivna|target|soll\w*|tare|tara|tne|limit"
)
_MEASURE = re.compile(
    r"mass|weights?|gross|net|tare|readings?|values?|volume|density|quantity"
    r"|\w*gewicht\w*|masse|brutto\w*|netto\w*|tara|\w*wert|\w*menge|volumen|dichte"
    r"|mas[ae]|tezin[ae]|bruto|neto|vrednost|ocitavanje|kolicina|zapremina|gustina"
)
_COUNTER = re.compile(
    r"#|n|no|nr|number|id|index|pos|item|packs?|package|sample|lfd|\w*nummer|packung|probe"
    r"|rb|br|broj|redni|uzorak|pakovanje"
)
_CIRCUMSTANCE = re.compile(
    r"date|time|timestamp|temp\w*|batch|lot|ean|gtin|barcode|datum|\w*zeit|charge|los"
    r"|vreme|serija|sarza"
)
_DATE_OR_TIME = re.compile(
    r"(?:\d{4}([-./])\d\d?\1\d\d?|\d\d?([-./]) ?\d\d?\2 ?(?:\d{4}|\d\d))(?!\d)|\d\d?:\d\d"
)
_NO_VALUE = re.compile(r"(?i)nan|n/?a|null|none|[+-]?inf(?:inity)?|error|[-–—?]|#[A-Z/0]+[!?]?|=.+")
_TOKEN = re.compile(r"(?<![0-9])(?<![0-9]\s)(?<![^\W\d_])(?:°?[^\W\d_]+[3³]?|%)(?:/[^\W_]+)?")


def words(text: str) -> list[str]:
    latin = unicodedata.normalize("NFKD", text.casefold().translate(_TO_LATIN))
    return re.findall(r"x̄|[^\W\d_]+|[#⌀∑]", re.sub("[\u0300-\u0303\u0305-\u036f]", "", latin))


def is_number(text: str) -> bool:
    try:
        unit = parse(text).unit.casefold()
    except BadInput:
        return False
    return not unit or unit in METRIC_UNITS


def stands_for_value(text: str) -> bool:
    """A text stands for a value if it is a number or was meant to be one.

    Such a cell is read or refused, and never passed over.
    """
    if _NO_VALUE.fullmatch(text):
        return True
    if len(text) > MAX_NUMBER_LENGTH or _DATE_OR_TIME.match(text):
        return False
    letters, digits = sum(map(str.isalpha, text)), sum(map(str.isdecimal, text))
    if re.match(r"\W{0,3}\d", text):
        return letters <= 4 or bool(re.match(r"\W{0,3}\d+[.,]\d", text)) or is_number(text)
    return digits > letters and bool(re.fullmatch(r"\D{1,4}\d+[.,]\d+\D{0,3}", text))


def names_statistic(text: str) -> bool:
    return any(map(_STATISTIC.fullmatch, words(text)))


def names_only_figure(text: str) -> bool:
    named = [
        word
        for word in words(text)
        if word not in UNITS and (_is_figure(word) or not _MEASURE.fullmatch(word))
    ]
    return bool(named) and all(map(_is_figure, named))


def _is_figure(word: str) -> bool:
    return bool(_FIGURE.fullmatch(word) or _STATISTIC.fullmatch(word))


def names_measure(text: str) -> bool:
    return any(map(_MEASURE.fullmatch, words(text))) or unit_in(text) in METRIC_UNITS


def names_counter(text: str) -> bool:
    return any(map(_COUNTER.fullmatch, words(text))) and not names_measure(text)


def names_circumstance(text: str) -> bool:
    return any(map(_CIRCUMSTANCE.fullmatch, words(text))) and not names_measure(text)


def is_heading(text: str) -> bool:
    return names_measure(text) or names_counter(text) or names_circumstance(text)


def unit_in(text: str) -> str | None:
    """A unit is found as in "Mass (kg)", "m/kg" or "grossKg".

    The kg of "1 kg packs" does not count, because it belongs to its 1.
    """
    found = []
    for token in _TOKEN.findall(re.sub(r"(?<=[a-z]{2})(?=[KM]?G|[KM]g)", " ", text)):
        spellings = (token, token.rpartition("/")[2])
        found += [unit for unit in spellings if unit.casefold() in UNITS][:1]
    # A lone letter may be an initial or the G of gross, so a longer unit goes first.
    return max(found, key=len).casefold() if found else None

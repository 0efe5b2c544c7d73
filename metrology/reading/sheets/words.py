"""The meaning of a cell's words, in English, German and Serbian (both scripts)."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

from metrology.messages import BadInput
from metrology.reading import units
from metrology.reading.notation import MAX_NUMBER_LENGTH, parse
from metrology.reading.protocols import is_marked
from metrology.reading.protocols.base import Kind

REMEMBERED = 4096  # each cell is asked about many times

METRIC_UNITS = {*units.MASS, *units.VOLUME, *units.DENSITY}
OTHER_UNITS = {"oz", "ozt", "lb", "lbs", "ounces", "pounds", "ct", "gn", "dwt", "pcs", "%", "°c"}
UNITS = METRIC_UNITS | OTHER_UNITS

_TO_LATIN = str.maketrans("абвгдђежзијклљмнњопрстћуфхцчџшđ", "abvgddezzijkllmnnoprstcufhccdsd")
_STATISTIC = re.compile(
    r"(?:sub|grand)?totals?|sums?|mean|average|avg|median|stdev|stddev|variance|deviation"
    r"|\w*summe|(?:ins)?gesamt\w*|mittel(?:wert\w*)?|durchschnitt\w*|standardabw\w*|stabw\w*"
    r"|ukupn[aoi]|svega|(?:medu)?zbir|suma|pros(?:j?ek|j?ecn[aoi])|srednja|sredina|devijacija"
    r"|limits?|toleran\w+|\w*grenze|grenzwert\w*|granic\w+|nominal\w*|nenn\w+|nazivna|target"
    r"|soll\w*|tne|\w*abweichung|mindest\w+"
)
# These may as well be remarks on a pack, so they count only where they stand alone.
_FIGURE = re.compile(
    r"min(?:imum|imaln[aoi])?|ma(?:x|ks)(?:imum|imaln[aoi])?|count|range|std|sd|dev|s|n|σ|ø|⌀|∑|x̄"
    r"|mw|anzahl|spannweite|ergebnis|raspon|standardn[ao]|standard|odstupanje"
    r"|tare|tara|t|t[uo]|[qv]n|[lu][sc]l|[uo]t?g|allowed|permitted"
)
_MEASURE = re.compile(
    r"mass(?:es)?|weights?|gross|net|tares?|readings?|values?|volume|density|quantity"
    r"|\w*gewicht\w*|masse|brutto\w*|netto\w*|tara|\w*wert|\w*menge|volumen|dichte"
    r"|mas[ae]|tezin[ae]|bruto|neto|vrednost|ocitavanje|kolicina|zapremina|gustina"
)
_COUNTER = re.compile(
    r"#|n|no|nr|number|id|index|pos|item|packs?|package|sample|lfd|\w*nummer|packung|probe"
    r"|case|carton|box|pallet|karton|palette|kutija|paleta|rb|br|broj|redni|uzorak|pakovanje"
)
_CIRCUMSTANCE = re.compile(
    r"date|time|timestamp|temp\w*|batch|lot|ean|gtin|barcode|datum|\w*zeit|charge|los"
    r"|vreme|serija|sarza|status|stable|stabil\w*"
)
_STATUS = re.compile(
    r"stat(?:us|e)?|stab\w*|flags?|marks?|header|mode|code|type?|kind|art|sign|polarity"
    r"|vorzeichen|kennung|znak|vrsta|tip|oznaka|g|n|t"
)
_COMPARED = re.compile(  # "below the limit" is said of a pack
    r"below|above|under|over|near|within|out|outside|unter|uber|nahe|innerhalb|ausser\w*|ispod|iznad"
)
_REMARK = re.compile(r"remarks?|comments?|notes?|bemerkung\w*|kommentar|notiz|napomena|komentar")
_VOID = re.compile(
    r"void|invalid|cancell?ed|deleted|discard\w*|ignore\w*|exclude\w*|wrong|mistake|unstable"
    r"|ungultig|verworfen|gestrichen|storn\w+|falsch|fehl(?:messung|wagung)|instabil"
    r"|nevazec\w|ponisten\w?|pogresn\w|precrtan\w?|nestabiln\w"
)
_KINDS: dict[Kind, re.Pattern[str]] = {
    "gross": re.compile(r"gross|brutto\w*|bruto"),
    "tare": re.compile(r"tares?|tar[ae]|tara\w+|leergewicht"),
    "net": re.compile(r"net|netto\w*|neto"),
}
# A day and a month, as a spreadsheet writes them once it has taken 14.4 for a date.
_DAY = re.compile(
    r"\d{4}[-/.](\d\d)[-/.](\d\d)(?:[ T]00:00:00)?|(\d\d?)[./](\d\d?)[./](?:\d{4}|\d\d)\.?"
    r"|(?i:jan|feb|m[aä]r|apr|ma[yij]|ju[nl]|a[uv]g|sep|o[ck]t|nov|de[cz])[-. ]+(\d\d?)()"
)
_DATE_OR_TIME = re.compile(
    r"(?:\d{4}([-./])\d\d?\1\d\d?|\d\d?([-./]) ?\d\d?\2 ?(?:\d{4}|\d\d))(?!\d)|\d\d?:\d\d"
)
_NO_VALUE = re.compile(r"(?i)nan|n/?a|null|none|[+-]?inf(?:inity)?|error|[-–—?]|#[A-Z/0]+[!?]?|=.+")
_TOKEN = re.compile(r"(?<![0-9])(?<![0-9]\s)(?<![^\W\d_])(?:°?[^\W\d_]+[3³]?|%)(?:/[^\W_]+)?")


@lru_cache(REMEMBERED)
def words(text: str) -> list[str]:
    latin = unicodedata.normalize("NFKD", text.casefold().translate(_TO_LATIN))
    return re.findall(r"x̄|[^\W\d_]+|[#⌀∑]", re.sub("[\u0300-\u0303\u0305-\u036f]", "", latin))


@lru_cache(REMEMBERED)
def is_number(text: str) -> bool:
    try:
        unit = parse(text).unit.casefold()
    except BadInput:
        return False
    return not unit or unit in METRIC_UNITS


def size_of(text: str) -> Decimal | None:
    return abs(parse(text).value) if is_number(text) else None


def is_date(text: str) -> bool:
    return bool(_DATE_OR_TIME.match(text))


def typed_as(text: str) -> list[Decimal]:
    """These are the numbers that may have been typed where a cell now holds a day."""
    if not (day := _DAY.fullmatch(text)):
        return []
    one, other = (int(part or 0) for part in day.groups() if part is not None)
    return [Decimal(f"{one}.{other}"), Decimal(f"{other}.{one}")]


@lru_cache(REMEMBERED)
def stands_for_value(text: str) -> bool:
    """A text stands for a value if it is a number or was meant to be one.

    Such a cell is read or refused, and never passed over.
    """
    if _NO_VALUE.fullmatch(text) or is_number(text) or is_marked(text):
        return True
    if len(text) > MAX_NUMBER_LENGTH or _DATE_OR_TIME.match(text):
        return False
    letters, digits = sum(map(str.isalpha, text)), sum(map(str.isdecimal, text))
    if re.match(r"\W{0,3}\d", text):
        return letters <= 4 or bool(re.match(r"\W{0,3}\d+[.,]\d", text))
    return digits > letters and bool(re.fullmatch(r"\D{1,4}\d+[.,]\d+\D{0,3}", text))


def names_statistic(text: str) -> bool:
    said = words(text)
    return any(map(_STATISTIC.fullmatch, said)) and not any(map(_COMPARED.fullmatch, said))


def names_only_figure(text: str) -> bool:
    named = [
        word
        for word in words(text)
        if word not in UNITS and (_is_figure(word) or not is_measure(word))
    ]
    return bool(named) and all(map(_is_figure, named))


def _is_figure(word: str) -> bool:
    return bool(_FIGURE.fullmatch(word) or _STATISTIC.fullmatch(word))


def names_measure(text: str) -> bool:
    return any(map(is_measure, words(text))) or unit_in(text) in METRIC_UNITS


def is_measure(word: str) -> bool:
    return bool(_MEASURE.fullmatch(word))


def kind_named(text: str) -> Kind | None:
    named = [kind for kind, name in _KINDS.items() if any(map(name.fullmatch, words(text)))]
    return named[0] if len(named) == 1 else None


def names_status(text: str) -> bool:
    return any(map(_STATUS.fullmatch, words(text))) and not names_measure(text)


def names_stability(text: str) -> bool:
    return words(text) in (["stable"], ["is", "stable"], ["stability"], ["stabil"], ["stabilno"])


def names_remark(text: str) -> bool:
    return any(map(_REMARK.fullmatch, words(text)))


def calls_void(text: str) -> bool:
    return any(map(_VOID.fullmatch, words(text))) or words(text) == ["not", "stable"]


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

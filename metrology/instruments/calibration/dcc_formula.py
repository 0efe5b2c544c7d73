"""The formula α + β·R that a digital calibration certificate states for itself.

Its quantities have no refType. Files name them by their ids: alpha_1, beta_1, alpha_2 and so on,
or with a UUID at the end.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from xml.etree.ElementTree import Element

from metrology.instruments.calibration import dsi, stated_formula
from metrology.instruments.calibration.ref_types import listed
from metrology.instruments.calibration.stated_formula import StatedFormula
from metrology.instruments.calibration.table import ErrorTable, Line
from metrology.messages import BadInput, Message, quoted
from metrology.schema import parse

_UUID = r"[0-9a-f]{8}(?:[-_]?[0-9a-f]{4}){3}[-_]?[0-9a-f]{12}"
_COEFFICIENT = re.compile(rf"(alpha|beta)[-_]?([0-9]{{0,3}})(?:[-_]{_UUID})?", re.IGNORECASE)


@dataclass(frozen=True)
class _Term:
    name: str
    number: int
    interval: int | None  # if the quantity, or what holds it, refers to one interval
    quantity: Element


def is_coefficient(element: Element) -> bool:
    return element.tag.endswith("}quantity") and bool(_match(element))


def read_stated(
    table: ErrorTable,
    interval_ids: Sequence[str],
    *,
    used: list[Element],
    blocks: list[Element],
    warnings: list[Message],
) -> StatedFormula | None:
    """A formula that is there but cannot be taken is named in a warning, with the cause.

    `interval_ids` are in the order of the table's intervals. `used` are the blocks that count.
    """
    terms = [term for block in used for term in _terms(block, interval_ids)]
    earlier = [term for block in blocks for term in _terms(block, interval_ids)]
    if not earlier:
        return None
    try:
        if not terms:
            raise BadInput("It is from before the adjustment.", code="formula-before-adjustment")
        return stated_formula.compare(table, _lines(table, terms))
    except BadInput as refusal:
        ids = listed([quoted(term.quantity.get("id")) for term in terms or earlier])
        warning = Message(
            "The stated formula (%(ids)s) is left out. %(cause)s", ids=ids, cause=refusal.message
        )
        warnings.append(warning)
        return None


def _match(element: Element) -> re.Match[str] | None:
    return _COEFFICIENT.fullmatch(element.get("id", "").strip())


def _terms(
    element: Element, interval_ids: Sequence[str], interval: int | None = None
) -> Iterator[_Term]:
    subjects = element.get("refId", "").split()
    if meant := [n for n, name in enumerate(interval_ids) if name in subjects]:
        interval = meant[0] if len(meant) == 1 else None
    if is_coefficient(element) and (name := _match(element)):
        yield _Term(name[1].lower(), int(name[2] or 0), interval, element)
    for child in element:
        yield from _terms(child, interval_ids, interval)


def _lines(table: ErrorTable, terms: list[_Term]) -> tuple[Line, ...]:
    alphas, betas = ([t for t in terms if t.name == name] for name in ("alpha", "beta"))
    constants, slopes = _values(alphas, dsi.MASS), _values(betas, dsi.RATIO)
    if not len(constants) == len(slopes) == len(table.intervals):
        raise BadInput(
            "It does not have one α and one β for each interval.", code="formula-incomplete"
        )
    if not (_are_told_apart(alphas) and _are_told_apart(betas)):
        raise BadInput(
            "The file does not say which α and β belong to which interval.",
            code="formula-ambiguous",
        )
    within_reach = zip(table.spans, constants, slopes, strict=False)
    return tuple(parse(Line, {"max": end, "a": a, "b": b}) for (_, end), a, b in within_reach)


def _places(terms: list[_Term]) -> list[tuple[int, int]]:
    """A reference to an interval goes before the number in an id. A UUID tells no order."""
    all_refer = all(term.interval is not None for term in terms)
    return [((term.interval or 0) if all_refer else 0, term.number) for term in terms]


def _are_told_apart(terms: list[_Term]) -> bool:
    return len(set(_places(terms))) == len(terms)


def _values(terms: list[_Term], dimension: int) -> list[Decimal]:
    ordered = sorted(zip(_places(terms), terms, strict=True), key=lambda pair: pair[0])
    return [each.value for _, term in ordered for each in dsi.values(term.quantity, dimension)]

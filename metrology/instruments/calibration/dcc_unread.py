"""The parts of a digital calibration certificate that look like results or formulas, yet go unread.

They are named to the user, who alone can tell whether they matter.
"""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from metrology.instruments.calibration.dcc_formula import is_coefficient
from metrology.instruments.calibration.ref_types import (
    ECCENTRICITY,
    ERRORS,
    REPEATABILITY,
    having,
    name_of,
    ref_types,
)
from metrology.messages import Message, quoted

MOST_NAMED = 20

_READINGS = {"nominalvalue", "referencevalue", "measuredvalue", "indicationvalue"}
_UNDERSTOOD = {  # the quantities that each test is read from, and the readings behind them
    ERRORS: _READINGS | {"measurementerror"},
    ECCENTRICITY: _READINGS | {"measurementerror"},
    REPEATABILITY: _READINGS | {"standarddeviationsample"},
}
_NO_FIGURES = {  # these describe a result; a formula is looked for in the whole file
    *("name", "description", "text", "formula", "dateTime", "dateTimeXMLList", "usedMethods"),
    *("usedSoftware", "measuringEquipments", "influenceConditions", "measurementMetaData"),
}
_LIKE_A_COEFFICIENT = re.compile(r"alpha|beta|α|β", re.IGNORECASE)
_LIKE_A_FORMULA = re.compile(r"\b[Uu][\w{}\\]{0,8}(?: ?\([^()]{1,12}\))? ?[=≈][^=+]{1,40}\+")

Named = tuple[Element, Message]


def unread(root: Element, blocks: list[Element]) -> tuple[Message, ...]:
    """`blocks` are the sets of results from which the ranges were read."""
    coefficients = {each for block in blocks for each in block.iter() if is_coefficient(each)}
    found = dict(
        [
            *_results(root, blocks, coefficients),
            *_other_coefficients(root, coefficients),
            *_formulas(root, coefficients),
        ]
    )
    names = list({str(name): name for name in found.values()}.values())
    if more := names[MOST_NAMED:]:
        return (*names[:MOST_NAMED], Message("and %(count)s more", count=len(more)))
    return tuple(names)


def _results(root: Element, blocks: list[Element], coefficients: set[Element]) -> Iterator[Named]:
    read = {result for block in blocks for result in block.iterfind("{*}results/{*}result")}
    for result in root.iterfind(".//{*}result"):
        tests = [test for test in _UNDERSTOOD if result in read and having(test, [result])]
        name = name_of(result)
        if not tests and coefficients.isdisjoint(result.iter()):
            yield result, Message("the result %(name)s", name=name)
            continue
        understood = coefficients.intersection(result.iter()).union(
            *(_understood(result, test) for test in tests)
        )
        for part in (each for each in _figures(result) if each not in understood):
            yield part, Message("%(part)s in the result %(name)s", part=name_of(part), name=name)


def _figures(holder: Element) -> Iterator[Element]:
    for child in holder:
        kind = child.tag.rpartition("}")[2]
        if kind in ("data", "list"):
            yield from _figures(child)
        elif kind not in _NO_FIGURES:
            yield child


def _understood(result: Element, test: str) -> Iterator[Element]:
    """A test at several loads is read list by list, so what stands beside the lists is not."""
    lists = [] if test == ERRORS else result.findall("{*}data/{*}list")
    for holder in lists or [result]:
        for part in _figures(holder):
            numbers = [*part.iterfind(".//{*}real"), *part.iterfind(".//{*}realListXMLList")]
            if numbers and ref_types(part) & _UNDERSTOOD[test]:
                yield part


def _other_coefficients(root: Element, coefficients: set[Element]) -> Iterator[Named]:
    for quantity in root.iterfind(".//{*}quantity"):
        names = (quantity.get("id", ""), quantity.get("refType", ""))
        name = next(filter(_LIKE_A_COEFFICIENT.search, names), None)
        if name and quantity not in coefficients:
            yield quantity, Message("the coefficient %(name)s", name=quoted(name))


def _formulas(root: Element, coefficients: set[Element]) -> Iterator[Named]:
    results = root.iterfind("{*}measurementResults/*/{*}results/{*}result")
    beside = {
        each
        for result in results
        if not coefficients.isdisjoint(result.iter())
        for each in result.iter()
    }
    for element, text in _written_formulas(root):
        name = Message("the formula %(text)s", text=quoted(text))
        if element in beside:
            name = Message(
                "the written form %(text)s of the stated formula, which is taken to mean α + β·R",
                text=quoted(text),
            )
        yield element, name


def _written_formulas(root: Element) -> Iterator[tuple[Element, str]]:
    for formula in root.iterfind(".//{*}formula"):
        yield formula, " ".join(" ".join(formula.itertext()).split()) or formula.get("id", "…")
    for content in root.iterfind(".//{*}content"):
        text = " ".join((content.text or "").split())
        if start := _LIKE_A_FORMULA.search(text):
            yield content, text[start.start() :]

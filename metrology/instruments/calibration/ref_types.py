"""The search for the parts of a digital calibration certificate by their refType."""

from collections.abc import Iterable
from decimal import Decimal
from xml.etree.ElementTree import Element

from metrology.instruments.calibration import dsi
from metrology.messages import BadInput, located, quoted

ERRORS = "errorOfIndicationMeasurement"
REPEATABILITY = "repeatabilityMeasurement"
ECCENTRICITY = "eccentricityMeasurement"
MOST_LISTED = 4

# These turn a quantity into another one: the largest error is not the list of errors.
_STATISTICS = {"maximum", "minimum", "mean", "arithmeticmean", "standarddeviationsample"}


def ref_types(element: Element) -> set[str]:
    """The names come without the vocabulary's prefix, such as basic_, gp_ or NAWI_.

    The prefix changes between versions.
    """
    return {name.rpartition("_")[2].casefold() for name in element.get("refType", "").split()}


def having(ref_type: str, elements: Iterable[Element]) -> list[Element]:
    return [element for element in elements if ref_type.casefold() in ref_types(element)]


def name_of(element: Element) -> str:
    """A part is called by what a person can search the file for."""
    title = " ".join(element.findtext("{*}name/{*}content", "").split())
    kind = element.tag.rpartition("}")[2]
    return quoted(title or element.get("refType") or element.get("id") or kind)


def listed(names: list[str]) -> str:
    return ", ".join(names[:MOST_LISTED]) + (", …" if len(names) > MOST_LISTED else "")


def column(parent: Element, ref_type: str) -> list[dsi.Value]:
    """A column holds the masses of that refType below `parent`.

    The file may write them as one list or row by row.
    """
    quantities = [*parent.iterfind(".//{*}quantity"), *parent.iterfind(".//{*}itemQuantity")]
    others = _STATISTICS - {ref_type.casefold()}
    plain = [each for each in having(ref_type, quantities) if not ref_types(each) & others]
    with located(ref_type):
        return [value for quantity in plain for value in dsi.values(quantity)]


def masses(parent: Element, ref_type: str) -> list[Decimal]:
    return [each.value for each in column(parent, ref_type)]


def single(parent: Element, ref_type: str) -> Decimal:
    found = set(masses(parent, ref_type))
    if len(found) != 1:
        raise BadInput(
            "One value of %(name)s is expected, but there are %(count)s.",
            code="dcc-not-one-value",
            name=ref_type,
            count=len(found),
        )
    return found.pop()

"""The PTB's Digital Calibration Certificate (DCC) of a non-automatic weighing instrument."""

from dataclasses import dataclass
from datetime import date
from xml.etree.ElementTree import Element

from metrology.instruments.balances import MAX_INTERVALS
from metrology.instruments.calibration.dcc_results import CalibratedRange, read_range
from metrology.instruments.calibration.dcc_unread import unread
from metrology.instruments.calibration.ref_types import having
from metrology.instruments.calibration.safe_xml import parse_xml
from metrology.instruments.calibration.table import MAX_NAME_LENGTH
from metrology.messages import BadInput, Message, located, one_line, quoted

ROOT = "{https://ptb.de/dcc}digitalCalibrationCertificate"
MAX_RESULT_BLOCKS = 50
MAX_VALUES = 5_000


@dataclass(frozen=True)
class DigitalCertificate:
    """A particular that the file does not state is "" or None, for the admin to fill in."""

    number: str
    issuer: str
    calibrated_on: date | None
    issued_on: date | None
    recalibrate_by: date | None
    manufacturer: str
    model: str
    serial_number: str
    ranges: tuple[CalibratedRange, ...]  # several for a multi-range balance, by rising Max
    unread: tuple[Message, ...]  # the names of the results and formulas that were not understood


def read_dcc(data: bytes) -> DigitalCertificate:
    root = parse_xml(data)
    if root.tag != ROOT:
        raise BadInput("This XML file is not a digital calibration certificate.", code="not-a-dcc")
    values = [*root.iterfind(".//{*}value"), *root.iterfind(".//{*}valueXMLList")]
    if sum(len((each.text or "").split(maxsplit=MAX_VALUES)) for each in values) > MAX_VALUES:
        raise BadInput(
            "The certificate has more than %(limit)s values.",
            code="too-many-values",
            limit=MAX_VALUES,
        )
    core = "{*}administrativeData/{*}coreData"
    balance = _balance(root)
    due = having("recalibration", root.iterfind("{*}administrativeData/{*}statements/*"))
    ranges, blocks = _ranges(balance, root.findall("{*}measurementResults/{*}measurementResult"))
    return DigitalCertificate(
        number=_identification(root, f"{core}/", "certificateNumber")
        or _text(root, f"{core}/{{*}}uniqueIdentifier"),
        issuer=_text(root, ".//{*}calibrationLaboratory/{*}contact/{*}name/{*}content"),
        calibrated_on=_date(root, f"{core}/{{*}}endPerformanceDate")
        or _date(root, f"{core}/{{*}}beginPerformanceDate"),
        issued_on=_date(root, f"{core}/{{*}}issueDate"),
        recalibrate_by=_date(due[0], "{*}date") if due else None,
        manufacturer=_text(balance, "{*}manufacturer/{*}name/{*}content"),
        model=_text(balance, "{*}model"),
        serial_number=_identification(balance, "", "serialNumber")
        or _identification(balance, "", "serialNo"),
        ranges=ranges,
        unread=unread(root, blocks),
    )


def _balance(root: Element) -> Element:
    items = root.iterfind("{*}administrativeData/{*}items/{*}item")
    balances = [item for item in items if _range_items(item)]
    if len(balances) != 1:
        raise BadInput(
            "The certificate must describe one balance, with its Max and its d.",
            code="dcc-not-one-balance",
        )
    return balances[0]


def _range_items(balance: Element) -> list[Element]:
    return [
        item
        for item in [balance, *balance.iterfind("{*}subItems/{*}item")]
        if having("resolutionOfDisplayingDevice", item.iterfind("{*}itemQuantities/*"))
    ]


def _ranges(
    balance: Element, blocks: list[Element]
) -> tuple[tuple[CalibratedRange, ...], list[Element]]:
    """The ranges come with the sets of results from which they were read."""
    items = _range_items(balance)
    if len(items) > MAX_INTERVALS or len(blocks) > MAX_RESULT_BLOCKS:
        raise BadInput(
            "The certificate has more than %(ranges)s ranges or %(results)s sets of results.",
            code="dcc-too-many-results",
            ranges=MAX_INTERVALS,
            results=MAX_RESULT_BLOCKS,
        )
    classes = {_text(each, ".") for each in balance.iterfind("{*}equipmentClass/{*}classID")}
    if len(items) == 1 or "NAWI-MI" in classes:
        return (read_range(items, blocks),), blocks
    if "NAWI-MR" not in classes:
        raise BadInput(
            "The balance has several ranges, but its class is neither NAWI-MI (multi-interval)"
            " nor NAWI-MR (multi-range).",
            code="dcc-range-class-missing",
        )
    ranges, read = [], []
    for item in items:
        name = item.get("id", "")
        if own := [block for block in blocks if name in block.get("refId", "").split()]:
            with located(Message("Range %(name)s", name=quoted(name))):
                ranges.append(read_range([item], own))
            read += own
    if not ranges:
        raise BadInput("No results refer to a range of the balance.", code="dcc-results-missing")
    return tuple(sorted(ranges, key=lambda each: each.table.max)), read


def _identification(parent: Element, path: str, ref_type: str) -> str:
    found = having(ref_type, parent.iterfind(path + "{*}identifications/{*}identification"))
    return _text(found[0], "{*}value") if found else ""


def _text(parent: Element, path: str) -> str:
    text = parent.findtext(path, "").strip()
    if len(text) > MAX_NAME_LENGTH:
        raise BadInput(
            "%(text)s is longer than %(limit)s characters.",
            code="text-too-long",
            text=quoted(text),
            limit=MAX_NAME_LENGTH,
        )
    return " ".join(one_line(text).split())


def _date(parent: Element, path: str) -> date | None:
    text = _text(parent, path)
    try:
        return date.fromisoformat(text[:10]) if text else None  # a time zone may follow
    except ValueError:
        raise BadInput(
            "%(text)s is not a date such as 2026-09-14.", code="not-a-date", text=quoted(text)
        ) from None

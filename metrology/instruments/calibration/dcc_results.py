"""The measurements in a digital calibration certificate, as a table of errors."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from statistics import stdev
from xml.etree.ElementTree import Element

from metrology.instruments.calibration import dsi
from metrology.instruments.calibration.dcc_formula import read_stated
from metrology.instruments.calibration.ref_types import (
    ECCENTRICITY,
    ERRORS,
    REPEATABILITY,
    column,
    having,
    listed,
    masses,
    name_of,
    ref_types,
    single,
)
from metrology.instruments.calibration.stated_formula import StatedFormula
from metrology.instruments.calibration.table import (
    FINEST_PLACE,
    Eccentricity,
    ErrorTable,
    Point,
)
from metrology.messages import BadInput, Message
from metrology.schema import parse


@dataclass(frozen=True)
class CalibratedRange:
    table: ErrorTable
    stated: StatedFormula | None
    warnings: tuple[Message, ...]


def read_range(intervals: list[Element], blocks: list[Element]) -> CalibratedRange:
    """A weighing range is read from each interval's dcc:item and its dcc:measurementResult."""
    warnings: list[Message] = []
    used = _as_left(blocks, warnings)
    points = [point for result in _results(used, ERRORS) for point in _points(result)]
    intervals = sorted(intervals, key=lambda item: single(item, "maximum"))
    sizes = [(single(i, "maximum"), single(i, "resolutionOfDisplayingDevice")) for i in intervals]
    eccentricities = [_eccentricity(test) for test in _tests(used, blocks, ECCENTRICITY, warnings)]
    repeatability = [_repeatability(test) for test in _tests(used, blocks, REPEATABILITY, warnings)]
    table = parse(
        ErrorTable,
        {
            "intervals": [{"max": limit, "d": d} for limit, d in sizes],
            "points": _one_per_load(points, warnings),
            "repeatability": repeatability,
            "eccentricity": max(eccentricities, key=lambda test: test.relative_u, default=None),
        },
    )
    ids = [item.get("id", "") for item in intervals]
    stated = read_stated(table, ids, used=used, blocks=blocks, warnings=warnings)
    return CalibratedRange(table, stated, tuple(warnings))


def _results(blocks: list[Element], ref_type: str) -> list[Element]:
    results = (each for block in blocks for each in block.iterfind("{*}results/{*}result"))
    return having(ref_type, results)


def _stage(block: Element) -> tuple[int, int]:
    """A block's stage is greater the later its results were taken, as after an adjustment."""
    names = ref_types(block)
    statuses = {(each.text or "").strip() for each in block.iterfind(".//{*}status")}
    after = bool(statuses & {"afterAdjustment", "afterRepair"})
    before = bool(statuses & {"beforeAdjustment", "beforeRepair"})
    return ("finalmeasurement" in names) - ("initialmeasurement" in names), after - before


def _as_left(blocks: list[Element], warnings: list[Message]) -> list[Element]:
    """The results after an adjustment are used, where there are also some from before it."""
    tables = [block for block in blocks if _results([block], ERRORS)]
    if not tables:
        raise _no_errors(blocks)
    latest = max(map(_stage, tables))
    earlier = [block for block in tables if _stage(block) < latest]
    subjects = [block.get("refId") for block in tables if block not in earlier]
    if len(set(subjects)) < len(subjects):
        raise BadInput(
            "There are several tables, and none is marked as the one after adjustment.",
            code="dcc-several-tables",
        )
    if earlier:
        warnings.append(Message("The results after adjustment are used, not those before it."))
    elif latest[1] < 0:
        warnings.append(Message("The certificate only has results from before an adjustment."))
    superseded = {_stage(block) for block in earlier}
    return [block for block in blocks if _stage(block) not in superseded]


def _no_errors(blocks: list[Element]) -> BadInput:
    names = [name_of(each) for block in blocks for each in block.iterfind(".//{*}result")]
    if not names:
        return BadInput("The certificate has no errors of indication.", code="dcc-errors-missing")
    return BadInput(
        "The certificate has no errors of indication that Fillcheck understands. Its results are"
        " %(names)s.",
        code="dcc-errors-missing",
        names=listed(names),
    )


def _points(result: Element) -> Iterator[Point]:
    loads = masses(result, "nominalValue") or masses(result, "referenceValue")
    errors = column(result, "measurementError")
    if len(loads) != len(errors):
        raise BadInput(
            "The table has %(loads)s loads but %(errors)s errors.",
            code="list-lengths-differ",
            loads=len(loads),
            errors=len(errors),
        )
    for load, error in zip(loads, errors, strict=True):
        if error.U is None:
            raise BadInput(
                "The error at %(load)s g has no uncertainty.", code="uncertainty-missing", load=load
            )
        yield parse(Point, {"load": load, "error": error.value, "U": error.U, "k": error.k})


def _one_per_load(points: list[Point], warnings: list[Message]) -> list[Point]:
    """A load that is repeated keeps only its least favourable result.

    Laboratories return to zero or unload step by step, and nobody can edit a signed file.
    """
    by_load: dict[Decimal, list[Point]] = {}
    for point in points:
        by_load.setdefault(point.load, []).append(point)
    warnings += [
        Message("The load %(load)s g is repeated; its least favourable result is used.", load=load)
        for load, results in by_load.items()
        if len(results) > 1
    ]
    return [max(results, key=lambda p: p.uncorrected) for results in by_load.values()]


def _tests(
    used: list[Element], blocks: list[Element], ref_type: str, warnings: list[Message]
) -> list[Element]:
    """Each test load gives one element.

    These tests are not always repeated after an adjustment, so earlier ones may stand in.
    """
    results = _results(used, ref_type)
    if not results and (results := _results(blocks, ref_type)):
        warnings.append(Message("%(test)s is taken from before the adjustment.", test=ref_type))
    return [test for result in results for test in result.findall("{*}data/{*}list") or [result]]


def _repeatability(test: Element) -> dict[str, Decimal]:
    load = single(test, "nominalValue")
    if stated := masses(test, "standardDeviationSample"):
        return {"load": load, "s": max(stated)}
    readings = masses(test, "measuredValue")
    if len(readings) < 2:
        raise BadInput(
            "The repeatability test at %(load)s g has no result.",
            code="repeatability-missing",
            load=load,
        )
    return {"load": load, "s": stdev(readings).quantize(FINEST_PLACE)}


def _eccentricity(test: Element) -> Eccentricity:
    load = single(test, "nominalValue")
    quantities = having("measurementError", test.iterfind(".//{*}quantity"))
    differences = [abs(each.value) for quantity in quantities for each in dsi.values(quantity)]
    if not differences:
        raise BadInput(
            "The eccentricity test at %(load)s g has no result.",
            code="eccentricity-missing",
            load=load,
        )
    return parse(Eccentricity, {"load": load, "difference": max(differences)})

"""Every reading, arranged to fit a printed page."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from budgets.report.particulars import DENSITY_PLACES
from budgets.tables import PackRow, pack_rows
from metrology.evaluation import Evaluation
from metrology.messages import Message
from metrology.record import Record
from metrology.record.details import Correction, ReadingKind
from metrology.record.parts import Density
from metrology.rounding import to_places
from metrology.uncertainty.density import density_of_reading

LINE_WIDTH = 93  # digits across the page
NARROWEST_COLUMN = 6  # digits, for its heading
MOST_ABREAST = 3
BLOCK_HEIGHT = 10

KINDS: dict[ReadingKind, Message] = {
    "tare": Message("Tare"),
    "own-tare": Message("Pack's own tare"),
    "density": Message("Density"),
    "gross": Message("Gross"),
    "volume": Message("Volume"),
}


class PackListing(NamedTuple):
    """Blocks of columns side by side, so that 160 packs take one page."""

    abreast: range
    blocks: list[list[list[PackRow]]]


def pack_listing(evaluation: Evaluation) -> PackListing:
    rows = list(pack_rows(evaluation))
    widest = max((_width(row.reading, row.tare, row.quantity) for row in rows), default=0)
    abreast = max(1, min(MOST_ABREAST, LINE_WIDTH // (widest + 9), len(rows)))
    blocks = []
    for start in range(0, len(rows), abreast * BLOCK_HEIGHT):
        block = rows[start : start + abreast * BLOCK_HEIGHT]
        height = math.ceil(len(block) / abreast)
        blocks.append([block[i * height : (i + 1) * height] for i in range(abreast)])
    return PackListing(range(abreast), blocks)


def _width(*figures: Decimal | None) -> int:
    return sum(max(len(f"{f:f}"), NARROWEST_COLUMN) + 1 for f in figures if f is not None)


def in_lines(readings: Sequence[Decimal]) -> Iterator[tuple[str, list[Decimal | None]]]:
    """Lines of equal length, each with the positions that it holds."""
    widest = max(map(_width, readings), default=1)
    length = next((n for n in (10, 5, 2) if n * (widest + 1) <= LINE_WIDTH - 10), 1)
    for start in range(0, len(readings), length):
        line = readings[start : start + length]
        span = f"{start + 1}–{start + len(line)}" if len(line) > 1 else str(start + 1)
        yield span, [*line, *[None] * (length - len(line))]


def density_runs(density: Density | None) -> list[tuple[Decimal, Decimal]]:
    if density is None:
        return []
    return [
        (reading, to_places(density_of_reading(reading, density.volume), DENSITY_PLACES))
        for reading in density.readings or ()
    ]


def listed_tares(record: Record) -> list[Decimal]:
    """A pack's own tare stands beside the pack, unless some have no pack yet."""
    tare = record.tare
    if tare is None or tare.readings is None:
        return []
    beside = tare.method == "individual" and tare.count <= len(record.sample.readings or ())
    return [] if beside else tare.readings


def name_of_corrected(correction: Correction) -> Message:
    """By the number that it has in the tables, and by its entry where that is another."""
    names = {"kind": KINDS[correction.kind], "position": correction.position}
    if correction.position == correction.entry:
        return Message("%(kind)s %(position)s", **names)
    if correction.position is None:
        return Message("%(kind)s (entry %(entry)s)", entry=correction.entry, **names)
    return Message("%(kind)s %(position)s (entry %(entry)s)", entry=correction.entry, **names)


def unit_of(kind: ReadingKind) -> str:
    """Empty for density: a corrected or unused run may be of an earlier method."""
    return {"volume": "ml", "density": ""}.get(kind, "g")

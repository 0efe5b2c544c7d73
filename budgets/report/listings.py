"""Every reading, arranged to fit a printed page."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple, Protocol

from budgets.tables import PackRow, pack_rows
from metrology.evaluation import Evaluation
from metrology.goods import reading_kinds
from metrology.messages import Message, joined
from metrology.record.details import CHECK, Correction, ReadingKind

LINE_WIDTH = 93  # digits across the page
NARROWEST_COLUMN = 6  # digits, for its heading
MOST_ABREAST = 3
BLOCK_HEIGHT = 10


class PackListing(NamedTuple):
    """Blocks of columns stand side by side, so that 160 packs take one page."""

    abreast: range
    blocks: list[list[list[PackRow]]]


def pack_listing(evaluation: Evaluation) -> PackListing:
    rows = list(pack_rows(evaluation))
    widest = max(
        (_width(row.reading, row.tare, row.quantity, row.label, row.difference) for row in rows),
        default=0,
    )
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
    """The lines have equal lengths, and each comes with the positions that it holds."""
    widest = max(map(_width, readings), default=1)
    length = next((n for n in (10, 5, 2) if n * (widest + 1) <= LINE_WIDTH - 10), 1)
    for start in range(0, len(readings), length):
        line = readings[start : start + length]
        span = f"{start + 1}–{start + len(line)}" if len(line) > 1 else str(start + 1)
        yield span, [*line, *[None] * (length - len(line))]


def name_of_corrected(correction: Correction) -> Message:
    """A reading is named by its number in the tables, and by its entry where that is another."""
    names = {"kind": reading_kinds()[correction.kind].name, "position": correction.position}
    if correction.position == correction.entry:
        return Message("%(kind)s %(position)s", **names)
    if correction.position is None:
        return Message("%(kind)s (entry %(entry)s)", entry=correction.entry, **names)
    return Message("%(kind)s %(position)s (entry %(entry)s)", entry=correction.entry, **names)


class Queried(Protocol):
    @property
    def kind(self) -> str: ...
    @property
    def position(self) -> int | None: ...


def name_of_queried(queried: Queried) -> Message:
    if queried.kind == CHECK:
        return Message("Balance check")
    return joined([reading_kinds()[queried.kind].name, queried.position or ""], " ")


def unit_of(kind: ReadingKind) -> str:
    """A density run has no unit here, since it may be of an earlier method."""
    if kind == CHECK:
        return "g"
    described = reading_kinds()[kind]
    return "" if described.quantity == "density" else described.unit

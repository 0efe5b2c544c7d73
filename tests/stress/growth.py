"""At ten times the usual size, time and memory grow at most tenfold.

The start of Python is left out, since it would hide whatever grows faster than its input.
"""

import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from statistics import median
from typing import Any

from tests.stress import workloads
from tests.stress.workloads import Work
from tests.support.processes import child_for
from tests.support.servers import environment
from tests.support.timing import Figures, best_seconds, peak_megabytes

TENFOLD = 10
PACKS = 160  # the largest sample of any plan

Case = tuple[str, Callable[[int], Work], int, int]  # what grows; its usual size; rounds of timing

OF_AN_INSPECTION: list[Case] = [
    ("rows in a table's preview", workloads.table_preview, PACKS, 7),
    ("rows in a workbook's preview", workloads.workbook_preview, PACKS, 7),
    ("rows imported", workloads.table_import, PACKS, 15),
    ("packs before a reading", workloads.reading, PACKS, 15),
    ("packs on the result page", workloads.result_page, PACKS, 15),
    ("packs in a report", workloads.report, PACKS, 3),
    ("packs for `evaluate`", workloads.evaluate, PACKS, 15),
    ("lines of a log for `readings`", workloads.balance_log, PACKS, 15),
    ("prints in a printout for `readings`", workloads.printout, PACKS, 7),
    ("loads in a stream for `readings`", workloads.stream, PACKS, 7),
    ("tables in a sheet for `readings`", workloads.stacked_tables, 80, 7),
    ("cells of a grid in a preview", workloads.grid_preview, PACKS, 7),
    ("remarks in a DCC for `certificate`", workloads.certificate, 200, 15),
]
OF_A_DATABASE: list[Case] = [
    ("inspections for `audit`", workloads.audit, 10, 15),
    ("inspections for `backup`", workloads.backup, 10, 7),
    ("inspections restored", workloads.restore, 10, 7),
]

_ready: list[Work] = []  # in a child process: what it times


def growth(figures: Figures) -> None:
    for cases in (OF_AN_INSPECTION, OF_A_DATABASE):
        with _installation() as usual, _installation() as large:
            for name, prepare, size, rounds in cases:
                _ask(usual, _prepare, prepare, size)
                _ask(large, _prepare, prepare, TENFOLD * size)
                time, memory = _ratios(usual, large, rounds)
                figures.show(f"{size} {name}: time", time, "×", at_most=TENFOLD)
                figures.show(f"{size} {name}: memory", memory, "×", at_most=TENFOLD)


def _ratios(usual: Executor, large: Executor, rounds: int) -> tuple[float, float]:
    """A shared machine changes its speed twofold from one second to the next. So each round
    compares neighbours of like length, one large call and ten small, and the median counts."""
    times = [_ask(large, _seconds, 1) / _ask(usual, _seconds, TENFOLD) for _ in range(rounds)]
    return median(times), _ask(large, _megabytes) / _ask(usual, _megabytes)


@contextmanager
def _installation() -> Iterator[Executor]:
    with (
        tempfile.TemporaryDirectory(prefix="fillcheck-stress-") as data,
        child_for(environment(data)) as child,
    ):
        _ask(child, workloads.found_department)
        yield child


def _ask(child: Executor, function: Callable[..., Any], *arguments: object) -> Any:
    return child.submit(function, *arguments).result()


def _prepare(prepare: Callable[[int], Work], size: int) -> None:
    _ready[:] = [prepare(size)]


def _seconds(calls: int) -> float:
    return best_seconds(_ready[0], rounds=1, calls=calls)


def _megabytes() -> float:
    return peak_megabytes(_ready[0])

"""What the benchmarks share: clocks that a busy machine disturbs little, and a table of targets."""

import os
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable, Mapping, Sequence


def best_seconds(work: Callable[[], object], *, rounds: int = 7, calls: int = 1) -> float:
    """The processor time of one warm call, in the best of several rounds."""
    work()
    times = []
    for _ in range(rounds):
        start = time.process_time()
        for _ in range(calls):
            work()
        times.append((time.process_time() - start) / calls)
    return min(times)


def command_seconds(
    command: Sequence[str], *, rounds: int = 3, env: Mapping[str, str] | None = None
) -> float:
    """The time by the clock of a whole program, start-up included, in its best round."""
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True, env={**os.environ, **(env or {})})
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes(work: Callable[[], object]) -> float:
    """The most that one call allocates at a time, NumPy's arrays included."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


class Figures:
    """Prints each figure as it comes; `finish` exits with 1 if a target was missed."""

    def __init__(self, title: str) -> None:
        self.missed = False
        print(title)

    def show(
        self,
        name: str,
        value: float,
        unit: str = "",
        *,
        at_most: float | None = None,
        at_least: float | None = None,
    ) -> None:
        target, met = "", True
        if at_most is not None:
            target, met = f"at most {at_most:g}", value <= at_most
        elif at_least is not None:
            target, met = f"at least {at_least:g}", value >= at_least
        self.missed |= not met
        outcome = target and f"{target}: {'met' if met else 'MISSED'}"
        print(f"  {name:<58} {value:>9.2f} {unit:<3} {outcome}".rstrip(), flush=True)

    def finish(self) -> None:
        if self.missed:
            sys.exit(1)

import argparse
import signal
import sys
import time
from collections.abc import Callable
from functools import partial

from tests.stress.crowd import crowd
from tests.stress.faults import full_disk, kills, restarts
from tests.stress.fuzzing import fuzzing
from tests.stress.growth import growth
from tests.stress.limits import limits
from tests.stress.offline import without_a_network
from tests.stress.silence import silence
from tests.support.site import ENGINES, POSTGRESQL, SQLITE
from tests.support.timing import Figures

Trial = Callable[[Figures], None]

FULL: dict[str, Trial] = {
    "crowd: 50 inspectors, two nodes, PostgreSQL": partial(
        crowd, engine=POSTGRESQL, inspectors=50, drafts_each=2
    ),
    "crowd: 10 inspectors, SQLite": partial(crowd, engine=SQLITE, inspectors=10, drafts_each=3),
    **{f"kills: {engine}": partial(kills, engine=engine, count=50) for engine in ENGINES},
    "restarts of PostgreSQL": partial(restarts, count=6),
    "silence: a node cut off, a node frozen, and the database cut off": silence,
    **{f"full disk: {engine}": partial(full_disk, engine=engine) for engine in ENGINES},
    "offline: the network is cut, and browser and server are killed": partial(
        without_a_network, count=100
    ),
    "fuzzing": partial(fuzzing, rounds=20_000),
    "limits: processor time to refuse, with 1 GB of memory": limits,
    "growth at ten times the size": growth,
}
SHORT: dict[str, Trial] = {
    "crowd: 4 inspectors, two nodes, PostgreSQL": partial(
        crowd, engine=POSTGRESQL, inspectors=4, drafts_each=1
    ),
    "kills: SQLite": partial(kills, engine=SQLITE, count=4),
    "fuzzing": partial(fuzzing, rounds=200),
}


def main() -> None:
    parser = argparse.ArgumentParser("make stress", description="Load, faults and bad input.")
    parser.add_argument("--short", action="store_true", help="a small part, as in the tests")
    parser.add_argument("word", nargs="?", default="", help="only trials with it in their title")
    options = parser.parse_args()
    trials = {t: run for t, run in (SHORT if options.short else FULL).items() if options.word in t}
    if not trials:
        parser.error(f"no trial has {options.word!r} in its title")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that the servers are stopped
    began, failed = time.monotonic(), 0
    for title, run in trials.items():
        figures, start = Figures(title), time.monotonic()
        try:
            run(figures)
        except TimeoutError as error:
            figures.missed = True
            print(f"  MISSED: {error}")
        figures.show("took", time.monotonic() - start, "s")
        failed += figures.missed
    print(
        f"{len(trials) - failed} of {len(trials)} trials held, in {time.monotonic() - began:.0f} s."
    )
    sys.exit(1 if failed else 0)


if __name__ == "__main__":
    main()

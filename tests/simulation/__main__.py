"""`make simulation` prints the tables of the validation page, and fails on a missed target."""

import argparse
import math
import sys

from tests.simulation import lawful_batches, mistyped_digits, screenings

# Each part takes this share of the batches that a plan gets.
PARTS = {
    "plans": (lawful_batches.by_plan, 1),
    "scatter": (lawful_batches.by_scatter, 0.3),
    "slips": (mistyped_digits.by_batch, 0.2),
    "screenings": (screenings.by_batch, 0.4),
}


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m tests.simulation", description=__doc__)
    parser.add_argument("--batches", type=int, default=800, help="for each plan and kind of goods")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    options, missed = parser.parse_args(arguments), []
    if options.batches < 1:
        parser.error("--batches must be at least 1")
    for part, share in map(PARTS.get, options.only):
        for table in part(math.ceil(options.batches * share), options.seed):
            print(table, flush=True)
            missed += table.missed
    print("\n".join(f"- Missed: {target}" for target in missed) or "Every target is met.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())

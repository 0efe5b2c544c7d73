"""This simulation counts the advice that screenings give on lawful and on short batches."""

from collections import Counter
from random import Random

import fillcheck
from tests.simulation.inspector import Batch, record_of
from tests.simulation.physics import Visit
from tests.simulation.tables import Table, percent

LAWFUL = (Batch(5, 5), Batch(0, 5), Batch(0, 7.5))
SHORT = (Batch(-3, 5), Batch(-7.5, 5), Batch(0, 12))
PACKS = (3, 5, 10)


def inspect(batch: Batch, packs: int, trials: int, seed: int) -> Counter:
    """Both editions judge the same readings."""
    chance, seen = Random(f"{seed} {batch} {packs}"), Counter()
    for _ in range(trials):
        visit = Visit(chance)
        record = record_of(visit, batch.draw(visit, packs), {"test": "screening", "size": 400})
        for edition in (1, 2):
            seen[edition, fillcheck.evaluate(record | {"edition": edition})["verdict"]] += 1
    return seen


def by_batch(trials: int, seed: int) -> list[Table]:
    tables = []
    for title, batches, wrong, advice in (
        ("Screenings of lawful batches, in %", LAWFUL, "False alarm", "follow-up"),
        ("Screenings of short batches, in %", SHORT, "Miss", "no-concern"),
    ):
        right = "no-concern" if advice == "follow-up" else "follow-up"
        head = [f"{wrong}, edition 1", f"{wrong}, edition 2", "Inconclusive, edition 2"]
        table = Table(title, ["True mean and σ", "Packs", *head, f"`{right}`, edition 2"])
        for batch in batches:
            for packs in PACKS:
                seen = inspect(batch, packs, trials, seed)
                keys = (1, advice), (2, advice), (2, "inconclusive"), (2, right)
                shares = [percent(seen[key] / trials) for key in keys]
                table.rows.append([str(batch), str(packs), *shares])
        tables.append(table)
    return tables

"""This simulation counts how often one mistyped digit changes a verdict unnoticed."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from random import Random
from statistics import median_low

from metrology.evaluation import Evaluation, evaluate
from metrology.goods import reading_kinds
from metrology.plausibility import MOST_COMPARED, Place
from metrology.record.parsing import parse_record
from tests.metrology.law.statutes import ROWS
from tests.simulation.inspector import TNE, Batch, carry_out, packs_for, record_for_plan
from tests.simulation.physics import Visit
from tests.simulation.tables import Table

PLAN = ROWS[0]
BATCHES = (Batch(0, 5), Batch(0, 1), Batch(-3, 5), Batch(-2, 1))
FIRST = PLAN.first[0]
# The first three only restate the outcome, and release 1.0.0 did not have the last.
NO_HINT = {"mean-too-low", "too-many-defectives", "second-sample-needed", "newer-edition-differs"}


def queried_by_release_1(record: dict, part: str, index: int) -> bool:
    """This restates the rule of release 1.0.0, for goods above 200 g with an average tare."""
    readings = [Decimal(reading) for reading in record[part]["readings"]]
    value, earlier = readings[index], readings[:index][-30:]
    nominal = Decimal(record["product"]["nominal"])
    if part == "tare":
        if not earlier:
            return not 0 <= value <= nominal * Decimal("1.5")
        return abs(value - median_low(earlier)) > max(median_low(earlier) * Decimal("0.3"), 2)
    full = nominal + median_low(map(Decimal, record["tare"]["readings"]))
    centre = median_low(earlier) if len(earlier) >= 3 else full
    return abs(value - centre) > max(4 * TNE, centre * Decimal("0.05"))


def queried_now(mistyped: dict, part: str, index: int, right: Evaluation) -> bool:
    """The place comes from the right record, since the slip is queried before it is kept."""
    readings = [Decimal(reading) for reading in mistyped[part]["readings"]]
    earlier = readings[:index][-MOST_COMPARED:]
    place = Place(right.record, right.limits, reading_kinds()[part], index + 1, earlier)
    return place.query(readings[index]) is not None


def slips(record: dict, chance: Random) -> Iterator[tuple[str, int, dict]]:
    """Each digit's place is mistyped once, in a reading and to a digit that are both drawn."""
    for part in ("gross", "tare"):
        readings = record[part]["readings"]
        for place in (-5, -4, -3, -1) if part == "gross" else (-4, -3, -1):
            index = chance.randrange(min(FIRST, len(readings)))
            digits = list(readings[index].zfill(-place))
            digits[place] = chance.choice([d for d in "0123456789" if d != digits[place]])
            typed = [*readings[:index], str(Decimal("".join(digits))), *readings[index + 1 :]]
            yield part, index, record | {part: record[part] | {"readings": typed}}


def inspect(batch: Batch, trials: int, seed: int) -> Counter:
    chance, seen = Random(f"{seed} {batch}"), Counter()
    for _ in range(trials):
        visit = Visit(chance)
        record = record_for_plan(visit, batch.draw(visit, packs_for(PLAN)), PLAN)
        evaluation = evaluate(parse_record(record))
        right = {edition: carry_out(record | {"edition": edition}, FIRST) for edition in (1, 2)}
        for part, index, mistyped in slips(record, chance):
            seen[part] += 1
            for edition, (result, noted) in right.items():
                if edition == 1:
                    queried = queried_by_release_1(mistyped, part, index)
                else:
                    queried = queried_now(mistyped, part, index, evaluation)
                if queried:
                    seen[part, "queried", edition] += 1
                    continue
                wrong, now_noted = carry_out(mistyped | {"edition": edition}, FIRST)
                turned = {result["verdict"], wrong["verdict"]} == {"accepted", "rejected"}
                seen[part, "silent", edition] += turned and not now_noted - noted - NO_HINT
    return seen


def by_batch(trials: int, seed: int) -> list[Table]:
    head = ["True mean and σ", "Mistyped", "Slips", "Queried, 1.0.0", "Queried, now"]
    table = Table(
        "One mistyped digit", [*head, "Reversed unnoticed, 1.0.0", "Reversed unnoticed, now"]
    )
    total = Counter()

    def add(name: str, seen: Counter) -> None:
        for part in ("gross", "tare"):
            counts = [seen[part, what, n] for what in ("queried", "silent") for n in (1, 2)]
            cells = [f"{count} ({100 * count / seen[part]:.1f} %)" for count in counts]
            table.rows.append([name, part, str(seen[part]), *cells])

    for batch in BATCHES:
        seen = inspect(batch, trials, seed)
        add(str(batch), seen)
        total.update(seen)
    add("All", total)
    before, now = (total["gross", "silent", n] + total["tare", "silent", n] for n in (1, 2))
    if now > before:
        table.missed.append(f"{now} slips go unnoticed, against {before} in release 1.0.0")
    return [table]

"""This simulation counts how often a batch whose true mean is the nominal quantity is rejected."""

import math
from collections import Counter
from random import Random
from statistics import fmean

from scipy import stats

from tests.metrology.law.statutes import EU, OPENED, ROWS, WHOLE, Row
from tests.simulation.inspector import TNE, Batch, carry_out, nominal_of, packs_for, record_for_plan
from tests.simulation.physics import LIQUIDS, Visit
from tests.simulation.tables import Table, percent, with_interval

PLANS = list({(row.first, row.second, row.mean_n, row.test): row for row in ROWS[::-1]}.values())
PLANS.sort(key=ROWS.index)
USUAL, GOODS = Batch(0, TNE / 3), ("solids", "liquids")
SIGNIFICANCE = 0.05 / (len(GOODS) * (len(PLANS) + 1))  # all comparisons share the 5 %
WHOLE_BATCH = Row(EU, WHOLE, (50, 50), (50, 1, 2), None, 50, "0")


def name_of(row: Row) -> str:
    samples = " + ".join(f"{n}, {a}/{r}" for n, a, r in filter(None, (row.first, row.second)))
    return f"{row.rules[:2].upper()} {samples}{', opened' if row.test == OPENED else ''}"


def intended_rate(row: Row, sigma: float) -> float:
    """The plan rejects so often if nothing is mismeasured; its two checks count as independent."""
    by_mean = stats.t.cdf(-float(row.factor) * math.sqrt(row.mean_n), row.mean_n - 1)
    defective, (n, accept, reject) = stats.norm.cdf(-TNE / sigma), row.first
    passes = stats.binom.cdf(accept, n, defective)
    for found in range(accept + 1, reject):
        more, accept_both, _ = row.second
        second = stats.binom.cdf(accept_both - found, more, defective)
        passes += stats.binom.pmf(found, n, defective) * second
    return float(1 - (1 - by_mean) * passes)


def exceeds(rejected: int, trials: int, intended: float) -> bool:
    return bool(stats.binom.sf(rejected - 1, trials, intended) < SIGNIFICANCE)


def inspect(row: Row, batch: Batch, goods: str, trials: int, seed: int, edition=2) -> Counter:
    chance, seen = Random(f"{seed} {row} {batch} {goods} {edition}"), Counter(trials=trials)
    for _ in range(trials):
        t = chance.uniform(4, 30) if edition > 1 else 20
        visit = Visit(chance, chance.choice(LIQUIDS), t) if goods == "liquids" else Visit(chance)
        quantities = batch.draw(visit, packs_for(row))
        if row is WHOLE_BATCH:
            shift = fmean(quantities) - nominal_of(visit) - batch.excess
            quantities = [quantity - shift for quantity in quantities]
        result, noted = carry_out(record_for_plan(visit, quantities, row, edition), row.first[0])
        rejected = result["verdict"] == "rejected"
        error = result["test"]["mean"] - fmean(quantities[: row.mean_n])
        seen["rejected"] += rejected
        seen["firmly"] += rejected and result["firmness"]["firm"]
        seen["no verdict"] += not rejected and result["verdict"] != "accepted"
        seen["asked"] += "outlier-decides" in noted
        seen["error"] += error
        seen["squared error"] += error**2
    return seen


def by_plan(trials: int, seed: int) -> list[Table]:
    head = ["Plan: packs, accept/reject", "Intended", "Solids", "Liquids, 4 to 30 °C"]
    more = ["Rejected and firm", "No verdict", "Outlier to confirm", "Edition 1, liquids at 20 °C"]
    table = Table("Lawful batches rejected, in %", head + more)
    totals = {name: Counter() for name in (*GOODS, "edition 1")}

    def add(name: str, intended: float, seen: dict[str, Counter], places: int) -> None:
        cells, both = [], Counter()
        for goods in GOODS:
            both.update(seen[goods])
            counts = seen[goods]["rejected"], seen[goods]["trials"]
            cells.append(with_interval(*counts, places))
            if exceeds(*counts, intended):
                table.missed.append(f"{name}, {goods}: {cells[-1]} against {percent(intended, 2)}")
                cells[-1] = f"**{cells[-1]}**"
        shares = [percent(both[k] / both["trials"], 2) for k in ("firmly", "no verdict", "asked")]
        before = with_interval(seen["edition 1"]["rejected"], seen["edition 1"]["trials"])
        table.rows.append([name, percent(intended, 2), *cells, *shares, before])

    for row in PLANS:
        seen = {goods: inspect(row, USUAL, goods, trials, seed) for goods in GOODS}
        seen["edition 1"] = inspect(row, USUAL, "liquids", math.ceil(trials / 5), seed, edition=1)
        add(name_of(row), intended_rate(row, USUAL.sigma), seen, 1)
        for name, counts in seen.items():
            totals[name].update(counts)
    add("All plans", fmean(intended_rate(row, USUAL.sigma) for row in PLANS), totals, 2)
    return [table, _errors(totals)]


def _errors(totals: dict[str, Counter]) -> Table:
    table = Table("Measured less true mean, in g or ml", ["Goods", "Mean", "Standard deviation"])
    names = ("Solids", "Liquids, 4 to 30 °C", "Edition 1, liquids at 20 °C")
    for name, seen in zip(names, totals.values(), strict=True):
        mean = seen["error"] / seen["trials"]
        spread = math.sqrt(seen["squared error"] / seen["trials"] - mean**2)
        table.rows.append([name, f"{mean:+.3f}".replace("-", "−"), f"{spread:.3f}"])
    return table


def by_scatter(trials: int, seed: int) -> list[Table]:
    """These rows have no target: they show what an error does that all packs share."""
    head = ["Plan", "True mean and σ", "Intended", "Solids", "Liquids", "Rejected and firm"]
    table = Table("Lawful batches rejected when the packs scatter little, in %", head)
    cases = [
        (name_of(row), row, batch, intended_rate(row, batch.sigma))
        for row in (PLANS[0], max(PLANS, key=lambda row: row.mean_n))
        for batch in (Batch(0, TNE / 10), Batch(0, TNE / 30))
    ]
    cases.append(("Whole batch of 50", WHOLE_BATCH, Batch(0, TNE / 10), 0))
    for name, row, batch, intended in cases:
        seen = [inspect(row, batch, goods, trials, seed) for goods in GOODS]
        rates = [with_interval(counts["rejected"], trials) for counts in seen]
        firmly = sum(counts["firmly"] for counts in seen) / (len(GOODS) * trials)
        table.rows.append([name, str(batch), percent(intended, 2), *rates, percent(firmly, 2)])
    return [table]

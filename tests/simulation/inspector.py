"""A simulated inspector draws packs, writes the record, and does what the result asks for."""

from dataclasses import dataclass

import fillcheck
from tests.metrology.law.statutes import OPENED, Row
from tests.simulation.physics import BALANCES, Visit

TNE, TARES = 15, 10  # 500 g and 1000 ml have the same TNE


@dataclass(frozen=True)
class Batch:
    """The true quantities are normal, with a mean that is `excess` above the nominal quantity."""

    excess: float
    sigma: float

    def __str__(self) -> str:
        mean = f"Qn {'+' if self.excess > 0 else '−'} {abs(self.excess):g}" if self.excess else "Qn"
        return f"{mean}, σ {self.sigma:g}"

    def draw(self, visit: Visit, packs: int) -> list[float]:
        mean = nominal_of(visit) + self.excess
        return [visit.chance.gauss(mean, self.sigma) for _ in range(packs)]


def nominal_of(visit: Visit) -> int:
    return 1000 if visit.liquid else 500


def packs_for(row: Row) -> int:
    """The second sample is drawn at once, and weighed only if the result asks for it."""
    return row.first[0] + (row.second[0] if row.second else 0)


def record_of(visit: Visit, quantities: list[float], batch: dict, edition: int = 2) -> dict:
    packagings = [visit.packaging() for _ in quantities]
    opened = batch["test"] == OPENED
    emptied = packagings if opened else [visit.packaging() for _ in range(TARES)]
    record = {
        "format": 1,
        "edition": edition,
        "rules": "eu-76-211",
        "product": {
            "name": "Simulated",
            "nominal": str(nominal_of(visit)),
            "unit": "ml" if visit.liquid else "g",
            "e_mark": True,
        },
        "batch": batch | ({"why_opened": "Tares vary"} if opened and edition > 1 else {}),
        "balances": BALANCES,
        "tare": {
            "method": "individual" if opened else "average",
            "balance": "A",
            "readings": [visit.weigh_empty(packaging) for packaging in emptied],
        },
        "gross": {"balance": "A", "readings": list(map(visit.weigh_full, quantities, packagings))},
    }
    if visit.liquid:
        record["density"] = visit.measure_density(corrected=edition > 1)
    return record


def record_for_plan(visit: Visit, quantities: list[float], row: Row, edition: int = 2) -> dict:
    size = max(row.sizes[0], packs_for(row))
    batch = {"test": row.test, "size": size, "end_of_line": size > 10_000}
    record = record_of(visit, quantities, batch | ({"plan": row.plan} if row.plan else {}), edition)
    record["rules"], record["product"]["e_mark"] = row.rules, row.e_mark
    if row.mean_n < row.first[0]:
        record["gross"]["mean_sample"] = list(range(1, row.mean_n + 1))
    return record


def carry_out(record: dict, first: int) -> tuple[dict, set[str]]:
    """The last result comes with the codes of all findings on the way that call for attention.

    The second sample is weighed if it is asked for, and an outlier that decides is confirmed.
    """
    gross, noted = record["gross"] | {"readings": record["gross"]["readings"][:first]}, set()
    while True:
        result = fillcheck.evaluate(record | {"gross": gross})
        findings = {finding["code"]: finding["severity"] for finding in result["findings"]}
        noted |= {code for code, severity in findings.items() if severity != "info"}
        if "second-sample-needed" in findings and gross["readings"] != record["gross"]["readings"]:
            gross["readings"] = record["gross"]["readings"]
        elif findings.get("outlier-decides") == "pending" and "confirmed" not in gross:
            gross["confirmed"] = result["test"]["outliers"]
        else:
            return result, noted

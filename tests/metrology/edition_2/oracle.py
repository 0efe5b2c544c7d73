"""A second calculation follows the text of edition 2. It imports nothing of the product."""

import math
from fractions import Fraction as F
from statistics import mean, median, variance

from GTC import ureal
from scipy import stats

from tests.metrology import oracle as first
from tests.metrology.law.statutes import DE, EU, OPENED, ROWS
from tests.metrology.oracle import AIR, CONVENTIONAL, readings

TABLE_T = (
    *((50, "9%"), (100, "4.5"), (200, "4.5%"), (300, "9"), (500, "3%"), (1000, "15")),
    *((10_000, "1.5%"), (15_000, "150"), (25_000, "1%")),
)
OUTCOMES = ("accepted", "rejected", "lawful", "unlawful", "follow-up", "no-concern", "inconclusive")


def tolerance(nominal, times=1):
    entry = next(entry for top, entry in TABLE_T if nominal <= top)
    allowed = F(entry[:-1]) * nominal / 100 if entry.endswith("%") else F(entry)
    return F(math.ceil(allowed * times * 10), 10)


def water(t):
    """The result is water's density as a share of its greatest."""
    a, b, c, d = map(
        F if isinstance(t, F) else float, ("3.983035", "301.797", "522528.9", "69.34881")
    )
    return 1 - (t - a) * (t - a) * (t + b) / (c * (t + d))


def at_20_degrees(part, measured, t, volume, delta, number):
    """`number` turns a constant into the kind of number that the arguments are."""
    correction = part.get("correction")
    if part["method"] != "meter":
        if correction:
            volume = volume * (1 + number(correction["vessel"]) * (t - 20))
        measured = number("0.99985") * measured / volume + number("0.0012")
    if not correction:
        return measured, 1
    if correction["liquid"] == "water":
        return measured, water(number(20)) / water(t) + delta * (t - 20)
    return measured, 1 + (number(correction["expansion"]) + delta) * (t - 20)


def densities(part, runs):
    t, volume = F(part["temperature"]), F(part.get("volume", 1))
    return [at_20_degrees(part, run, t, volume, 0, F) for run in runs]


def density(part):
    if part["method"] == "stated":
        return F(part["value"])
    return mean(measured * factor for measured, factor in densities(part, readings(part)))


def uncertain_density(record):
    part = record["density"]
    if part["method"] == "stated":
        return float(part["value"]) + first.certificate(part)
    t, delta, volume = float(part["temperature"]), 0, None
    if correction := part.get("correction"):
        t = ureal(t, float(correction["U_temperature"]) / 2)
        delta = first.rectangles(correction["bound"])
    if part["method"] == "meter":
        measured = float(mean(readings(part))) + first.certificate(part)
    else:
        measured = first.weighed(record, "density")
        volume = float(part["volume"]) + first.certificate(part)
    measured, factor = at_20_degrees(part, measured, t, volume, delta, float)
    return (measured + first.scatter([run for run, _ in densities(part, readings(part))])) * factor


def uncertain_quantity(record):
    part = record["tare"]
    if part["method"] == "stated":
        tare = float(part["value"]) + first.rectangles(part["bound"])
    else:
        tare = first.weighed(record, "tare")
    if part["method"] == "average":
        tare += first.scatter(readings(part))
    net = first.weighed(record, "gross") - tare
    if "density" not in record:
        return net
    rho = uncertain_density(record)
    return 0.99985 * net / (rho - 0.0012) if record["density"].get("buoyancy", True) else net / rho


def per_gram(record, buoyancy=None):
    if "density" not in record:
        return 1
    rho = density(record["density"])
    corrected = buoyancy or record["density"].get("buoyancy", True)
    return CONVENTIONAL / (rho - AIR) if corrected else 1 / rho


def contents(record, buoyancy=None):
    gross, part = readings(record["gross"]), record["tare"]
    tares = [F(part["value"])] if part["method"] == "stated" else readings(part)
    if part["method"] != "individual":
        tares = [mean(tares)] * len(gross)
    scale = per_gram(record, buoyancy)
    return [(full - tare) * scale for full, tare in zip(gross, tares, strict=True)]


def at_least(gap, factor, values):
    """This tells whether gap + factor·s ≥ 0, without taking a root."""
    return gap >= 0 or (factor > 0 and gap**2 <= factor**2 * variance(values))


class Judge:
    """It judges a complete record whose measurement is fit and whose average tare is allowed."""

    def __init__(self, record):
        self.record, self.batch, self.rules = record, record["batch"], record["rules"]
        self.nominal = F(record["product"]["nominal"])
        self.tne = tolerance(self.nominal)
        twice = tolerance(self.nominal, 2) if self.rules == DE else 2 * self.tne
        self.floor, self.packs = self.nominal - twice, contents(record)
        self.short = [i for i, pack in enumerate(self.packs, 1) if pack < self.floor]

    def defectives(self, packs):
        return sum(pack < self.nominal - self.tne for pack in packs)

    def plan(self):
        size, test = self.batch["size"], self.batch["test"]
        if size < 100 and test != OPENED:
            accept = math.floor(size * {EU: F("0.025"), DE: F("0.02")}.get(self.rules, F("0.05")))
            return ROWS[0]._replace(
                first=(size, accept, accept + 1), second=None, mean_n=size, factor="0"
            )
        e_mark = self.record["product"]["e_mark"] or (self.rules, test) != (DE, OPENED)
        return next(
            row
            for row in ROWS
            if (row.rules, row.test, row.e_mark) == (self.rules, test, e_mark)
            and row.plan == self.batch.get("plan")
            and row.sizes[0] <= size <= row.sizes[1]
        )

    def marked(self):
        return self.record["gross"].get("mean_sample") or range(1, self.plan().mean_n + 1)

    def outliers(self):
        if self.batch["test"] in ("screening", "single-packs") or len(self.marked()) < 5:
            return []
        centre = median(self.packs[i - 1] for i in self.marked())
        distances = {i: abs(self.packs[i - 1] - centre) for i in self.marked()}
        reach = max(self.tne / 5, 9 * median(distances.values()))
        return [i for i, distance in distances.items() if distance > reach]

    def outcome(self, packs, without=()):
        if self.batch["test"] == "screening":
            return self.advice(packs)
        if self.batch["test"] == "single-packs":
            return "unlawful" if min(packs) < self.floor else "lawful"
        plan = self.plan()
        n, accept, reject = plan.first
        taken = [packs[i - 1] for i in self.marked() if i not in without]
        found = self.defectives(packs[:n])
        if found >= reject or not at_least(mean(taken) - self.nominal, F(plan.factor), taken):
            return "rejected"
        if found <= accept:
            return "accepted"
        more, accept, _ = plan.second
        if len(packs) < n + more:
            return "incomplete"
        return "accepted" if self.defectives(packs[: n + more]) <= accept else "rejected"

    def advice(self, packs):
        n, found = len(packs), self.defectives(packs)
        margin = n > 1 and F(stats.t.ppf(0.95, n - 1) * math.sqrt(variance(packs) / n))
        too_low = n > 1 and mean(packs) < self.nominal - margin
        if min(packs) < self.floor or too_low or stats.binom.sf(found - 1, n, 0.025) < 0.15:
            return "follow-up"
        shown = n > 1 and found * 40 <= n and mean(packs) - margin >= self.nominal - self.tne / 5
        return "no-concern" if min(packs) >= self.nominal or shown else "inconclusive"

    def findings(self):
        """These are the findings that edition 2 adds, with their severities."""
        found, test, tare = {}, self.batch["test"], self.record["tare"]
        outcome = self.outcome(self.packs)
        if outcome in OUTCOMES and outcome != self.outcome(contents(self.record, buoyancy=True)):
            found["buoyancy-decides"] = "error"
        if self.rules == DE and tare["method"] == "average" and test != "screening":
            site = self.batch.get("site") or (self.batch.get("end_of_line") and "filling")
            if len(tare["readings"]) < (10 if site == "filling" else 5):
                found["tares-needed"] = "pending"
        if test == OPENED and tare["method"] == "average":
            found["opening-not-needed"] = "error"
        if test == OPENED and not self.batch.get("why_opened"):
            found["reason-for-opening-needed"] = "pending"
        if (outliers := self.outliers()) and self.outcome(self.packs, outliers) != outcome:
            confirmed = set(outliers) <= set(self.record["gross"].get("confirmed", ()))
            found["outlier-decides"] = "warning" if confirmed else "pending"
        return found

    def verdict(self):
        severities = self.findings().values()
        if "error" in severities:
            return "invalid"
        return "incomplete" if "pending" in severities else self.outcome(self.packs)

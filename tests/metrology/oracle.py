"""A second calculation of a record, with GTC and plain fractions. It imports nothing of ours."""

import math
import statistics
from fractions import Fraction as F

from GTC import ureal
from scipy import stats

BANDS = {"I": (50_000, 200_000), "II": (5_000, 20_000), "III": (500, 2_000), "IIII": (50, 200)}
AIR, CONVENTIONAL = F("0.0012"), F("0.99985")


def readings(part):
    return [F(reading) for reading in part["readings"]]


def rectangles(*half_widths):
    return sum(ureal(0, float(a) / math.sqrt(3)) for a in half_widths)


def scatter(values):
    return ureal(0, math.sqrt(statistics.variance(values) / len(values)), len(values) - 1)


def certificate(part):
    return ureal(0, float(F(part["U"]) / F(part["k"])))


def weighed(record, name):
    part = record[name]
    balance, loads = record["balances"][part["balance"]], readings(part)
    mean, largest = statistics.mean(loads), max(loads)
    interval = next(i for i in balance["intervals"] if largest <= F(i["max"]))
    if balance["status"] == "calibrated":
        expanded = F(interval["a"]) + F(interval["b"]) * mean
        return ureal(float(mean), float(expanded / F(balance["k"])))
    e, d = F(interval["e"]), F(interval["d"])
    mpes = e * (1 + sum(largest / e > edge for edge in BANDS[balance["class"]]))
    if name == "density" or balance["class"] in ("I", "II"):
        return float(mean) + rectangles(mpes, d / 2, d / 2)
    if part.get("method") == "average":
        return float(mean) + rectangles(mpes, d / 2, d / 2, e / 4)
    return float(mean) + rectangles(mpes, d / 2, e / 4)


def densities(part):
    if part["method"] == "meter":
        return readings(part)
    return [CONVENTIONAL * mass / F(part["volume"]) + AIR for mass in readings(part)]


def uncertain_steps(record):
    """The quantity of the mean pack as "c", and the results on the way to it."""
    if glass := record.get("volume"):
        mean = statistics.mean(readings(glass))
        warming = mean * F(glass["expansion"]) * F(glass["temperature_bound"])
        bounds = rectangles(F(glass["division"]) / 2, warming, F(glass["residue"]))
        return {"c": float(mean) + certificate(glass) + bounds}
    tare, gross = weighed(record, "tare"), weighed(record, "gross")
    if record["tare"]["method"] == "average":
        tare += scatter(readings(record["tare"]))
    net = gross - tare
    steps = {"tare": tare, "gross": gross, "net": net, "c": net}
    if liquid := record.get("density"):
        if liquid["method"] == "meter":
            rho = float(statistics.mean(readings(liquid))) + certificate(liquid)
        else:
            vessel = float(liquid["volume"]) + certificate(liquid)
            rho = 0.99985 * weighed(record, "density") / vessel + 0.0012
        rho += scatter(densities(liquid))
        volume = 0.99985 * net / (rho - 0.0012) if liquid.get("buoyancy") else net / rho
        steps |= {"density": rho, "c": volume}
    return steps


def coverage_factor(dof):
    return 2 if dof >= 50 else round(stats.t.ppf(0.97725, dof), 2)


def contents(record):
    if "volume" in record:
        return readings(record["volume"])
    gross, tares = readings(record["gross"]), readings(record["tare"])
    if record["tare"]["method"] == "average":
        tares = [statistics.mean(tares)] * len(gross)
    nets = [g - t for g, t in zip(gross, tares, strict=True)]
    if "density" not in record:
        return nets
    rho = statistics.mean(densities(record["density"]))
    if record["density"].get("buoyancy"):
        return [CONVENTIONAL * net / (rho - AIR) for net in nets]
    return [net / rho for net in nets]


def reference_test(packs, row, nominal, tne):
    """The verdict, the defectives that count, and the packs still to weigh."""
    n, accept, reject = row.first
    defectives = sum(pack < nominal - tne for pack in packs[:n])
    if len(packs) < n:
        return "incomplete", defectives, n - len(packs)
    marked = packs[n - row.mean_n : n]
    short = nominal - statistics.mean(marked)
    mean_fails = short > 0 and short**2 > F(row.factor) ** 2 * statistics.variance(marked)
    if mean_fails or defectives >= reject:
        return "rejected", defectives, 0
    if defectives <= accept:
        return "accepted", defectives, 0
    more, accept, _ = row.second
    defectives = sum(pack < nominal - tne for pack in packs[: n + more])
    if len(packs) < n + more:
        return "incomplete", defectives, n + more - len(packs)
    return "accepted" if defectives <= accept else "rejected", defectives, 0

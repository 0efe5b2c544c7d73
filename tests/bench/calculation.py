"""The calculation beside suncal and GTC, on the shampoo model."""

import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import GTC
import suncal

import fillcheck
from metrology.evaluation import evaluate
from metrology.record.parsing import parse_record
from metrology.uncertainty.monte_carlo import DRAWS
from tests.support.timing import Figures, best_seconds, command_seconds, peak_megabytes

SHAMPOO = Path(__file__).parents[2] / "examples" / "shampoo.json"
EVALUATE = ["-m", "fillcheck", "evaluate", "--json"]
HEAVY_MODULES = {"weasyprint", "scipy.stats"}

# The example's balance, in g: the mpe in service, and the rounding of the reading and of zero.
HALF_WIDTHS = {"G": (0.2, 0.005, 0.005), "T": (0.1, 0.005, 0.005), "M": (0.1, 0.005, 0.005)}
VESSEL, U_VESSEL = 100.027, 0.0155


def with_160_packs(record: dict[str, Any]) -> dict[str, Any]:
    """The largest double plan, with five defectives in the first sample so that both count."""
    chance = random.Random(160)
    packs = [f"{1055 if i < 5 else chance.gauss(1086, 3):.2f}" for i in range(160)]
    return record | {
        "edition": 2,
        "product": record["product"] | {"e_mark": True},
        "density": record["density"] | {"buoyancy": True},
        "batch": {"size": 5000, "test": "non-destructive"},
        "gross": {"balance": "A", "readings": packs, "mean_sample": list(range(1, 51))},
    }


def inputs_of(record: dict[str, Any]) -> tuple[dict[str, float], dict[str, tuple[float, int]]]:
    """The means, and each s/√n with its degrees of freedom."""
    gross, tares, runs = (
        [float(x) for x in record[part]["readings"]] for part in ("gross", "tare", "density")
    )
    means = {"G": statistics.mean(gross), "T": statistics.mean(tares), "M": statistics.mean(runs)}
    series = {"T": tares, "R": [0.99985 * run / VESSEL for run in runs]}
    return means | {"P": VESSEL, "R": 0}, {
        name: (statistics.stdev(x) / math.sqrt(len(x)), len(x) - 1) for name, x in series.items()
    }


def suncal_model(means: dict[str, float], scatters: dict[str, tuple[float, int]]) -> Any:
    model = suncal.Model("V = 0.99985 * (G - T) / (0.99985 * M / P + R)")
    for name, mean in means.items():
        model.var(name).measure(mean)
    for name, half_widths in HALF_WIDTHS.items():
        for half_width in half_widths:
            model.var(name).typeb(dist="uniform", a=half_width)
    model.var("P").typeb(dist="normal", std=U_VESSEL)
    # Normal draws are suncal's quickest, so the comparison errs in its favour.
    for name, (u, dof) in scatters.items():
        model.var(name).typeb(dist="normal", std=u, df=dof)
    return model


def gtc_budget(means: dict[str, float], scatters: dict[str, tuple[float, int]]) -> Any:
    x = dict(means)
    for name, half_widths in HALF_WIDTHS.items():
        x[name] += sum(GTC.ureal(0, a / math.sqrt(3)) for a in half_widths)
    for name, (u, dof) in scatters.items():
        x[name] += GTC.ureal(0, u, dof)
    volume = 0.99985 * (x["G"] - x["T"]) / (0.99985 * x["M"] / GTC.ureal(VESSEL, U_VESSEL) + x["R"])
    return volume.u, volume.df


def compare_in_process(figures: Figures) -> None:
    record = with_160_packs(json.loads(SHAMPOO.read_text()))
    evaluation, inputs = evaluate(parse_record(record)), inputs_of(record)
    model = suncal_model(*inputs)
    assert evaluation.budget and evaluation.test and evaluation.test.counted == 160
    assert evaluation.edition == 2 and evaluation.buoyancy and evaluation.buoyancy.applied
    for u_c in (model.calculate_gum().uncertainty["V"], gtc_budget(*inputs)[0]):
        assert math.isclose(u_c, evaluation.budget.u_c, rel_tol=1e-6), "not the same model"

    ours = best_seconds(lambda: fillcheck.evaluate(record), rounds=20, calls=20)
    theirs = best_seconds(model.calculate_gum)
    bare = best_seconds(lambda: gtc_budget(*inputs), calls=50)
    figures.show("Whole evaluation, 160 packs, from parsed JSON", ours * 1e3, "ms")
    figures.show("suncal, GUM calculation alone", theirs * 1e3, "ms")
    figures.show("GTC, bare budget", bare * 1e3, "ms")
    figures.show("Times as fast as suncal", theirs / ours, at_least=20)

    ours = best_seconds(evaluation.monte_carlo)
    theirs = best_seconds(lambda: model.monte_carlo(samples=DRAWS))
    figures.show("Monte Carlo, a million draws, with interval and histogram", ours * 1e3, "ms")
    figures.show("suncal, a million draws", theirs * 1e3, "ms")
    figures.show("Share of suncal's time (the aim is 0.6)", ours / theirs, at_most=1)
    figures.show("Monte Carlo, memory", peak_megabytes(evaluation.monte_carlo), "MB", at_most=100)


def measure_command(figures: Figures) -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{number}.json") for number in range(1000)]
        for path in paths:
            path.write_bytes(SHAMPOO.read_bytes())
        seconds = {
            count: command_seconds([sys.executable, *EVALUATE, *map(str, paths[:count])])
            for count in (1, 100, 1000)
        }
    for count, taken in seconds.items():
        figures.show(f"fillcheck evaluate, records: {count}", taken, "s")
    figures.show("1000 records against 100", seconds[1000] / seconds[100], at_most=12)

    examples = map(str, SHAMPOO.parent.glob("*.json"))
    command = [sys.executable, "-X", "importtime", *EVALUATE, *examples]
    log = subprocess.run(command, check=True, capture_output=True, text=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    figures.show("Imports of WeasyPrint or scipy.stats", len(imported & HEAVY_MODULES), at_most=0)


def main() -> None:
    figures = Figures(f"The calculation (suncal {suncal.__version__}, GTC {GTC.version})")
    compare_in_process(figures)
    measure_command(figures)
    figures.finish()


if __name__ == "__main__":
    main()

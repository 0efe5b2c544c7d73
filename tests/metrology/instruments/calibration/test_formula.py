from decimal import Decimal
from math import sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx

from metrology.instruments.calibration import global_uncertainty
from metrology.instruments.calibration.derivation import derive, fit
from metrology.instruments.calibration.model_choice import candidates
from metrology.instruments.calibration.plot import plot
from metrology.messages import BadInput
from tests.metrology.instruments.calibration.examples import published, table, tables

HAIR = Decimal("1e-9")
FLAT = [(100, 0, "0.02"), (500, 0, "0.02"), (900, 0, "0.02")]


def derivations(errors):
    for model in (each.model for each in candidates(errors) if each.usable):
        try:
            yield derive(errors, model)
        except BadInput as refusal:
            assert "larger than the load" in str(refusal)


def test_the_200_g_balance_gives_the_formula_of_the_sim_guide():
    [line] = derive(published("200g")).formula
    assert (line.max, line.a, line.b) == (200, Decimal("0.000267"), Decimal("7.16e-6"))


def test_the_global_uncertainty_adds_the_uncorrected_error():
    errors = table(
        [(100, "-0.3", "0.08"), (200, "0.3", "0.08"), (300, 0, "0.08")], relative_u="0.0002"
    )
    variance = 0.04**2 + (2 * 0.01**2 / 12 + 0.01**2) + 0.02**2
    assert derive(errors).at(Decimal(100)).U_global == approx(2 * sqrt(variance) + 0.3)


@settings(max_examples=30)
@given(tables())
def test_the_line_is_never_below_the_global_uncertainty(errors):
    marks = [each.load for each in (*errors.points, *errors.repeatability)]
    marks += [interval.max for interval in errors.intervals]
    readings = [mark + side for mark in marks for side in (-HAIR, 0, HAIR)]
    readings += [errors.reach * n / 37 for n in range(37)]
    for derivation in derivations(errors):
        for reading in (each for each in readings if 0 <= each <= errors.reach):
            line = next(line for line in derivation.formula if reading <= line.max)
            assert line.at(reading) >= Decimal(derivation.at(reading).U_global)


@pytest.mark.parametrize("cells", [1, 2, 5])
@settings(max_examples=30)
@given(errors=tables())
def test_the_bound_holds_between_the_points_of_even_the_coarsest_grid(cells, errors):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(global_uncertainty, "CELLS", cells)
        for curve in (each.curve for each in candidates(errors) if each.curve):
            for part in global_uncertainty.stretches(errors, curve, *errors.spans[0]):
                fine = part.estimates(np.linspace(part.start, part.end, 97))
                assert part.highest_above(0) >= max(each.U_global for each in fine)


def test_the_line_is_raised_no_further_than_its_rounding_needs():
    derivation = fit(published("220g"))
    for (start, end), line in zip(derivation.table.spans, derivation.formula, strict=True):
        readings = [start + (end - start) * n / 200 for n in range(1, 201)]
        room = min(float(line.at(each)) - derivation.at(each).U_global for each in readings)
        assert 0 <= room < 0.01 * float(line.a)


def test_an_uncertainty_larger_than_the_load_is_refused():
    with pytest.raises(BadInput, match=r"Up to 3 g .* larger than the load"):
        derive(table([(1, 0, 20), (2, 0, 20), (3, 0, 20)]))


def test_a_falling_uncertainty_gives_a_negative_slope():
    derivation = derive(table([(100, "0.5", "0.02"), (500, "-0.2", "0.02"), (900, 0, "0.02")]))
    assert derivation.formula[0].b < 0
    assert derivation.balance().intervals[0].b == derivation.formula[0].b


def test_a_steep_upper_interval_gives_a_negative_constant():
    intervals = [{"max": limit, "d": "0.01", "s": "0"} for limit in ("500", "900")]
    rows = [(100, 0, "0.02"), (500, 0, "0.02"), (900, 1, "0.02")]
    assert derive(table(rows, intervals=intervals)).balance().intervals[1].a < 0


@pytest.mark.parametrize(("limit", "reach"), [(1000, 1000), (1001, 900)])
def test_the_formula_reaches_max_only_from_nine_tenths_of_it(limit, reach):
    derivation = derive(table(FLAT, limit=limit))
    assert derivation.formula[-1].max == reach
    assert any("ends at 900 g" in str(each) for each in derivation.warnings) == (reach < limit)
    with pytest.raises(BadInput, match=f"from 0 to {reach} g"):
        derivation.at(reach + HAIR)


def test_an_interval_that_was_not_calibrated_gets_no_formula():
    intervals = [{"max": "900", "d": "0.01", "s": "0"}, {"max": "5000", "d": "0.1", "s": "0"}]
    [interval] = derive(table(FLAT, intervals=intervals)).balance().intervals
    assert (interval.max, interval.d) == (900, Decimal("0.01"))


@pytest.mark.parametrize(("limit", "warned"), [(30000, False), (30001, True)])
def test_a_balance_above_30_kg_gets_a_warning(limit, warned):
    warnings = derive(table([*FLAT, (limit, 0, "0.5")])).warnings
    assert any("30 kg" in str(each) for each in warnings) == warned


def test_the_plot_has_the_points_each_model_the_band_and_the_lines():
    chart = plot(derive(published("220g")))
    assert len(chart.points) == 13
    assert len(chart.models) == 7
    assert [[x for x, _ in line] for line in chart.lines] == [[0, 81], [81, 220]]
    assert (chart.band[0].reading, chart.band[-1].reading) == (0, 220)
    below, above = (each for each in chart.band if each.reading == 81)
    assert above.u_reading == approx(85e-6, abs=0.5e-6)
    assert below.u_reading == approx(sqrt(2 * 10**2 / 12 + 16**2) * 1e-6)

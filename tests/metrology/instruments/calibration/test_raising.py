from decimal import Decimal

import pytest
from hypothesis import given, settings
from pytest import approx
from scipy.optimize import linprog

from metrology.instruments.calibration.coverage import shortfalls
from metrology.instruments.calibration.derivation import derive, fit
from metrology.instruments.calibration.table import ErrorTable, Line
from metrology.messages import BadInput
from metrology.schema import parse
from tests.metrology.instruments.calibration.examples import RELEASED, published, table, tables
from tests.metrology.instruments.calibration.test_formula import derivations


def floors(errors, start, end):
    """The loads of one interval, each with U + |E| less the finest last place of U there."""
    own = [p for p in errors.points if start < p.load <= end or p.load == start == 0]
    places = max((len(f"{p.U:f}".partition(".")[2]) for p in own), default=0)
    return [(p.load, p.U + abs(p.error) - Decimal(10) ** -places) for p in own]


def covers(errors, span, line):
    return all(line.a + line.b * load >= least for load, least in floors(errors, *span))


def test_the_3000_g_balance_gets_what_its_table_says():
    [line] = derive(published("3000g")).formula
    assert line.at(1000) >= Decimal("0.05")
    # By hand: the line through 0.08 g at 1500 g and 0.11 g at 2500 g, the two highest floors.
    assert (line.a, line.b) == (Decimal("0.035"), Decimal("0.00003"))


def test_raising_leaves_the_fit_as_the_paper_has_it():
    derivation = derive(published("220g"))
    at = derivation.at(Decimal(190))
    assert derivation.raising
    assert derivation.chosen.fit.chi2 == approx(13.84, abs=0.005)
    assert (at.error, at.U_error) == approx((0.269e-3, 0.101e-3), abs=0.5e-6)


@settings(max_examples=60)
@given(tables())
def test_every_model_covers_the_table_and_is_never_below_its_fit(errors):
    for derivation in derivations(errors):
        fitted = fit(errors, derivation.chosen.model).formula
        assert bool(derivation.raising) == (derivation.formula != fitted)
        for span, line, before in zip(errors.spans, derivation.formula, fitted, strict=True):
            assert covers(errors, span, line)
            assert all(line.at(edge) >= before.at(edge) for edge in span)
        assert derivation.balance().capacity == errors.reach


def released_intervals():
    """Each line of release 1.0.0 comes with its table, its span and today's line."""
    for stored in RELEASED:
        errors = parse(ErrorTable, stored["derivation"]["table"])
        formula = derive(errors, stored["derivation"]["model"]).formula
        intervals = stored["specification"]["intervals"]
        for span, old, new in zip(errors.spans, intervals, formula, strict=True):
            yield errors, span, Line(max=old["max"], a=old["a"], b=old["b"]), new


def test_only_a_line_that_fell_short_differs_from_release_1_0_0():
    cases = [
        (covers(errors, span, old), old == new) for errors, span, old, new in released_intervals()
    ]
    assert set(cases) == {(True, True), (False, False)}


def test_a_raised_line_is_as_low_as_linear_programming_finds():
    for errors, (start, end), old, new in released_intervals():
        corners = [*floors(errors, start, end), (start, old.at(start)), (end, old.at(end))]
        scale, middle = old.at(end), (start + end) / 2
        lowest = linprog(
            [1, float(middle / end)],
            A_ub=[[-1, -float(load / end)] for load, _ in corners],
            b_ub=[-float(least / scale) for _, least in corners],
            bounds=(None, None),
        )
        assert float(new.at(middle) / scale) == approx(lowest.fun, rel=0.02)


@pytest.mark.parametrize(("constant", "loads"), [("0.05", []), ("0.0499", [200])])
def test_a_formula_may_lack_one_last_place_and_no_more(constant, loads):
    errors = table([(100, 0, "0.02"), (200, "-0.02", "0.04"), (300, 0, "0.05")])
    found = shortfalls(errors, [Line(max=300, a=constant, b=0)])
    assert [each.load for each in found] == loads


def test_a_formula_still_covers_its_table_once_both_are_stored():
    errors = table([(load, 0, "2E+1") for load in range(1000, 30001, 1000)])
    stored = parse(ErrorTable, errors.as_json())
    assert not shortfalls(stored, derive(errors).formula)


def test_a_formula_raised_above_the_load_is_refused_but_its_curve_can_be_drawn():
    errors = table([(1, 0, "0.02"), (2, 0, "0.02"), (3, 0, "20.00")])
    assert fit(errors).formula
    with pytest.raises(BadInput, match="larger than the load"):
        derive(errors)

import re
from datetime import date
from decimal import Decimal
from math import sqrt

import pytest
from pytest import approx

from metrology.instruments.calibration import dsi
from metrology.instruments.calibration.dcc import read_dcc
from metrology.instruments.calibration.safe_xml import MAX_DEPTH, MAX_MARKUP, MAX_XML_BYTES
from metrology.messages import BadInput
from tests.metrology.instruments.calibration.examples import DCC, two_ranges

BLOCK = re.search(r"<dcc:measurementResult .*</dcc:measurementResult>", DCC, re.DOTALL)[0]
ERRORS = "0.000 -0.001 0.008 0.019 0.027 0.036"
WORSE = BLOCK.replace(ERRORS, "0 1 2 4 6 10")
STATUS = (
    "<dcc:influenceConditions><dcc:influenceCondition><dcc:status>{}</dcc:status>"
    "</dcc:influenceCondition></dcc:influenceConditions><dcc:results>"
)


def edited(*changes):
    text = DCC
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return text


def only_range(text):
    [found] = read_dcc(text.encode()).ranges
    return found


def decimals(text):
    return [Decimal(word) for word in text.split()]


def test_the_example_is_read_in_grams_whatever_its_units_and_decimal_marks():
    table = only_range(DCC).table
    assert [(each.max, each.d) for each in table.intervals] == [(5100, Decimal("0.01"))]
    assert [p.load for p in table.points] == [0, 500, 1000, 2000, 3000, 5000]
    assert [p.error for p in table.points] == decimals(ERRORS)
    assert [p.U for p in table.points] == decimals("0.014 0.016 0.018 0.024 0.031 0.046")
    assert [p.k for p in table.points] == decimals("2.32 2.13 2.05 2 2 2")
    assert [(test.load, test.s) for test in table.repeatability] == [(2000, Decimal("0.005477"))]
    assert table.w == approx(0.02 / (2000 * sqrt(3)))


def test_the_particulars_fill_the_form():
    more = """<dcc:calibrationLaboratory><dcc:contact><dcc:name><dcc:content>Example
        Laboratory</dcc:content></dcc:name></dcc:contact></dcc:calibrationLaboratory>
        <dcc:statements><dcc:statement refType="basic_recalibration">
        <dcc:date>2027-09-14+02:00</dcc:date></dcc:statement></dcc:statements>"""
    found = read_dcc(edited(("</dcc:items>", f"</dcc:items>{more}")).encode())
    assert (found.number, found.issuer) == ("EX-2026-0001", "Example Laboratory")
    assert (found.model, found.serial_number) == ("Example 5100", "0000001")
    assert (found.calibrated_on, found.recalibrate_by) == (date(2026, 9, 14), date(2027, 9, 14))


def test_a_slope_100_times_too_small_is_not_accepted():
    stated = only_range(DCC).stated
    assert not stated.accepted
    assert "at 5000 g it gives 0.015 g" in str(stated.verdict)
    assert "come to 0.082 g" in str(stated.verdict)


@pytest.mark.parametrize(
    ("alpha", "beta", "accepted"),
    [
        ("0.0137", "2.6E-05", True),
        ("0.0130", "2.6E-05", True),
        ("0.0129", "2.6E-05", False),
        ("0.0137", "1.0E-05", False),  # above U everywhere, but not above U + |E|
    ],
)
def test_a_formula_may_fall_below_the_table_by_its_rounding_only(alpha, beta, accepted):
    assert only_range(edited(("0.0137", alpha), ("2.6E-07", beta))).stated.accepted == accepted


def test_half_a_formula_is_left_out_with_a_warning():
    found = only_range(edited(("beta_1", "other")))
    assert found.stated is None
    assert "one α and one β" in str(found.warnings[0])


def reversed_quantities(text):
    def reverse(run):
        return "".join(reversed(re.findall(one, run[0], re.DOTALL)))

    one = r"<dcc:quantity .*?</dcc:quantity>\s*"
    return re.sub(f"(?:{one})+", reverse, text, flags=re.DOTALL)


def hybrid(text):
    pounds = r"<si:real><si:value>9</si:value><si:unit>|pound</si:unit></si:real>"
    return re.sub(
        r"<si:real>.*?</si:real>", rf"<si:hybrid>{pounds}\g<0></si:hybrid>", text, flags=re.S
    )


SAME = {
    "other XML prefixes": re.sub(r"\bdcc(?=[:=])", "c", re.sub(r"\bsi(?=[:=])", "s", DCC)),
    "other refType prefixes": edited(("basic_", "gp_")),
    "other order": reversed_quantities(DCC),
    "hybrid": hybrid(DCC),
    "a unit for each value": edited(
        (
            "3000 5000</si:valueXMLList>\n        <si:unitXMLList>\\gram",
            r"3E6 5</si:valueXMLList><si:unitXMLList>\gram \gram \gram \gram \milli\gram \kilogram",
        )
    ),
    "older uncertainty elements": re.sub(
        r"</?si:measurementUncertaintyUnivariateXMLList>",
        "",
        edited(("valueExpandedMU", "uncertainty"), ("expandedMU", "expandedUnc")),
    ),
    "after adjustment, by refType": edited((BLOCK, BLOCK.replace("initial", "final") + WORSE)),
    "after adjustment, by status": edited(
        (
            BLOCK,
            WORSE.replace("<dcc:results>", STATUS.format("beforeAdjustment"))
            + BLOCK.replace("<dcc:results>", STATUS.format("afterAdjustment")),
        )
    ),
    "repeatability only before adjustment": edited(
        (BLOCK, WORSE + BLOCK.replace("initial", "final").replace("NAWI_repeat", "other"))
    ),
}


@pytest.mark.parametrize("variant", SAME)
def test_the_same_calibration_written_another_way_reads_the_same(variant):
    assert SAME[variant] != DCC
    found, plain = only_range(SAME[variant]), only_range(DCC)
    assert (found.table, found.stated.lines) == (plain.table, plain.stated.lines)


@pytest.mark.parametrize(
    ("declared", "saved"), [("utf-8", "utf-8-sig"), ("utf-8", "utf-16"), ("ISO-8859-2", "latin2")]
)
def test_the_encoding_does_not_matter(declared, saved):
    text = edited(("utf-8", declared), ("Example 5100", "Vaga Š"))
    assert read_dcc(text.encode(saved)).model == "Vaga Š"


def test_a_standard_uncertainty_is_expanded():
    text = re.sub(r"<si:coverage.*", "", edited(("ExpandedMU", "StandardMU")))
    point = only_range(text).table.points[0]
    assert (point.U, point.k) == (Decimal("0.028"), 2)


def test_s_is_computed_where_only_the_readings_are_given():
    [test] = only_range(edited(("math_standardDeviationSample", "other"))).table.repeatability
    assert float(test.s) == approx(sqrt(0.00003))


def test_of_a_repeated_load_the_least_favourable_result_counts():
    found = only_range(edited(("0 500 1000 2000", "0 1000 1000 2000")))
    assert found.table.points[1].error == Decimal("0.008")
    assert "1000 g is repeated" in str(found.warnings[0])


def test_a_multi_range_balance_has_a_table_for_each_range():
    ranges = read_dcc(two_ranges("NAWI-MR").encode()).ranges
    assert [(each.table.max, each.table.points[-1].load) for each in ranges] == [
        (5100, 5000),
        (10200, 10000),
    ]


def test_a_multi_interval_balance_has_one_table_and_a_formula_for_each_interval():
    found = only_range(two_ranges("NAWI-MI"))
    assert [(each.max, each.d) for each in found.table.intervals] == [
        (5100, Decimal("0.01")),
        (10200, Decimal("0.02")),
    ]
    assert len(found.table.points) == 12
    assert [line.max for line in found.stated.lines] == [5100, 10200]


@pytest.mark.parametrize(
    ("unit", "dimension", "power"),
    [
        (r"\kilo\gram", dsi.MASS, 3),
        (r"\micro\gram", dsi.MASS, -6),
        (r"\tonne", dsi.MASS, 6),
        (r"\percent", dsi.RATIO, -2),
        (r"\ppm", dsi.RATIO, -6),
        (r"\milli\gram\kilogram\tothe{-1}", dsi.RATIO, -6),
        (r"\milli\gram\per\gram", dsi.RATIO, -3),
    ],
)
def test_units_of_mass_and_of_ratios_are_converted(unit, dimension, power):
    assert dsi.power_of_ten(unit, dimension) == power


REFUSED = {
    "DOCTYPE or entities": edited(
        ("?>", '?><!DOCTYPE x [<!ENTITY model "Other">]>'), ("Example 5100", "&model;")
    ),
    "damaged at line": DCC[:3000],
    "not a digital calibration certificate": "<html/>",
    "levels deep": "<a>" * (MAX_DEPTH + 1),
    "tags and attributes": "<a/>" * (MAX_MARKUP + 1),
    "more than 5000 values": edited((ERRORS, "0 " * 5001)),
    "more than 100 values": edited((ERRORS, "0 " * 101)),
    "maximum: .*metre” is not a D-SI unit of mass": edited((r"\kilogram", r"\metre")),
    "“NaN” is not a number": edited(("0.027", "NaN")),
    "6 values but 5 units, uncertainties or factors": edited(("0,014 ", "")),
    "5 loads but 6 errors": edited(("0 500 1000", "0 1000")),
    "U at 0 g must be more than zero": edited(("0,014", "0")),
    "no coverage factor": edited(("coverageFactor", "other")),
    "at 0 g has no uncertainty": edited(("valueExpandedMU", "other")),
    "no errors of indication": edited(("errorOfIndication", "other")),
    "none is marked as the one after adjustment": edited((BLOCK, BLOCK + WORSE)),
    "neither NAWI-MI": two_ranges("NAWI-SR"),
    "“14.09.2026” is not a date": edited(("2026-09-14", "14.09.2026")),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_file_that_cannot_be_trusted_is_refused_with_the_cause(cause):
    with pytest.raises(BadInput, match=cause):
        read_dcc(REFUSED[cause].encode())


def test_a_file_past_the_limit_is_refused():
    with pytest.raises(BadInput, match="larger than 10 MB"):
        read_dcc(b" " * (MAX_XML_BYTES + 1))

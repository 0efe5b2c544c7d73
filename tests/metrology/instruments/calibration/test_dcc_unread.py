import re
from decimal import Decimal

import pytest

from metrology.instruments.calibration.dcc import read_dcc
from metrology.instruments.calibration.dcc_unread import MOST_NAMED
from metrology.messages import BadInput
from tests.metrology.instruments.calibration.examples import DCC, UUID_DCC, two_ranges
from tests.metrology.instruments.calibration.test_dcc import BLOCK, edited, only_range

UUID = "0c1d2e3f-aaaa-4bbb-8ccc-112233445566"
DIGITS = "12345678-1234-4123-8123-123456789012"
ALPHA = '<dcc:quantity id="alpha_1">'
AMONG_ERRORS = '<dcc:quantity refType="basic_referenceValue">\n       <si:realListXMLList>'
LATEX = r"<dcc:formula><dcc:latex>U = \alpha + \beta R</dcc:latex></dcc:formula>"


def quantity(attribute, kind="real"):
    value = rf"<si:{kind}><si:value>1</si:value><si:unit>\gram</si:unit></si:{kind}>"
    return f"<dcc:quantity {attribute}>{value}</dcc:quantity>"


def before(anchor, addition):
    return edited((anchor, addition + anchor))


def with_result(data, ref_type="lab_other", title=""):
    name = f"<dcc:name><dcc:content>{title}</dcc:content></dcc:name>"
    result = f'<dcc:result refType="{ref_type}">{name}<dcc:data>{data}</dcc:data></dcc:result>'
    return before("</dcc:results>", result)


def with_statement(content):
    statement = f"<dcc:statements><dcc:statement>{content}</dcc:statement></dcc:statements>"
    return before("</dcc:administrativeData>", statement)


def unread(text):
    return [str(name) for name in read_dcc(text.encode()).unread]


@pytest.mark.parametrize("end", [UUID, UUID.upper(), UUID.replace("-", ""), DIGITS, f"1_{UUID}"])
def test_ids_that_end_in_a_uuid_give_the_stated_formula(end):
    text = UUID_DCC.replace(UUID, end)
    found = only_range(text)
    [line] = found.stated.lines
    assert (line.a, line.b, found.stated.accepted) == (Decimal("0.016"), Decimal("4e-5"), True)
    assert (found.warnings, unread(text)) == ((), [])


def two_intervals():
    """The upper interval comes first in the file, and its UUID sorts first too."""
    text = two_ranges("NAWI-MI").replace("0.0137", "0.5", 1)
    return text.replace('a_1"', f'a_{DIGITS}"').replace('a_2"', f'a_{UUID}"')


def test_coefficients_with_uuids_go_to_the_interval_that_their_results_refer_to():
    lines = only_range(two_intervals()).stated.lines
    assert [(line.max, line.a) for line in lines] == [(5100, Decimal("0.0137")), (10200, 0.5)]


def test_the_interval_of_a_coefficient_is_never_guessed():
    found = only_range(two_intervals().replace('refId="range', 'refId="elsewhere'))
    assert found.stated is None
    assert "which α and β belong to which interval" in str(found.warnings[0])
    assert f"alpha_{UUID}" in str(found.warnings[0])


def test_a_formula_from_before_the_adjustment_is_named_and_not_taken():
    outside = r'<dcc:result refType="basic_contentOutsideDCC">.*?</dcc:result>'
    final = re.sub(outside, "", BLOCK, flags=re.DOTALL).replace("initial", "final")
    found = only_range(edited((BLOCK, BLOCK + final)))
    assert found.stated is None
    assert "“alpha_1”) is left out. It is from before the adjustment" in str(found.warnings[-1])


UNDERSTOOD = {
    "the example": DCC,
    "several intervals": two_ranges("NAWI-MI"),
    "several ranges": two_ranges("NAWI-MR"),
    "before and after adjustment": edited((BLOCK, BLOCK + BLOCK.replace("initial", "final"))),
    "the room's conditions": before(
        "<dcc:results>",
        "<dcc:influenceConditions><dcc:influenceCondition><dcc:data>"
        f"{quantity('')}"
        "</dcc:data></dcc:influenceCondition></dcc:influenceConditions>",
    ),
    "a remark": with_statement("<dcc:content>U is stated with k = 2, at 20 + 1 °C.</dcc:content>"),
}


@pytest.mark.parametrize("case", UNDERSTOOD)
def test_a_file_that_is_understood_has_nothing_named(case):
    assert unread(UNDERSTOOD[case]) == []


NAMED = {
    "the result “Minimum weight”": with_result(quantity(""), title="Minimum weight"),
    "the result “NAWI_tareTest”": with_result(quantity(""), "NAWI_tareTest"),
    "the result “NAWI_offCentre”": edited(("eccentricityMeasurement", "offCentre")),
    "“NAWI_tareLoad” in the result “NAWI_errorOf": before(
        AMONG_ERRORS, quantity('refType="NAWI_tareLoad"')
    ),
    "“basic_measurementError” in the result": before(
        AMONG_ERRORS, quantity('refType="basic_measurementError"', "constant")
    ),
    "“math_standardDeviationSample” in the result": before(
        "<dcc:list>", quantity('refType="math_standardDeviationSample"')
    ),
    "“gamma_1” in the result": before(ALPHA, quantity('id="gamma_1"')),
    "“byteData” in the result": before(ALPHA, "<dcc:byteData/>"),
    "the coefficient “alpha_gl”": edited(("alpha_1", "alpha_gl"), ("beta_1", "beta_gl")),
    "the coefficient “beta_2”": with_statement(quantity('id="beta_2"')),
    r"the formula “U = \alpha + \beta R”": with_statement(LATEX),
    r"the written form “U = \alpha + \beta R” of the stated": before(ALPHA, LATEX),
    "the formula “U(W) = 16 mg + 4e-5 R”": with_statement(
        "<dcc:content>In use,\n U(W) = 16 mg + 4e-5 R</dcc:content>"
    ),
    "the result “NAWI_errorOfIndicationMeasurement”": two_ranges("NAWI-MR").replace(
        'refId="range2"', 'refId="range9"'
    ),
}


@pytest.mark.parametrize("name", NAMED)
def test_what_looks_like_a_result_or_a_formula_and_is_not_understood_is_named(name):
    assert name in "\n".join(unread(NAMED[name]))


def test_a_long_list_of_names_ends_with_a_count():
    many = "".join(quantity(f'id="q{n}"') for n in range(MOST_NAMED + 7))
    assert unread(before(ALPHA, many))[MOST_NAMED:] == ["and 7 more"]


def test_a_file_whose_errors_are_not_understood_is_refused_with_the_names_of_its_results():
    with pytest.raises(BadInput, match="“NAWI_linearityMeasurement”"):
        read_dcc(edited(("errorOfIndication", "linearity")).encode())

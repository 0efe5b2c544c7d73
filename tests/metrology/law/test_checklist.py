"""The heights are typed from FPackV § 38, SI 2006/659 reg. 8, RD 1801/2008 art. 9 and FPVO § 11."""

from decimal import Decimal

import pytest

from metrology.law import library
from metrology.law.checklist import control_items, label_items
from metrology.law.rule_files import mistakes_in, read_rule_set
from metrology.law.rule_writing import as_toml

EDGES = {"5": 2, "50": 2, "50.1": 3, "200": 3, "200.1": 4, "1000": 4, "1000.1": 6, "10000": 6}


def items(key, nominal="500", kind="fixed", net=None, e_mark=True):
    quantities = {"nominal": nominal and Decimal(nominal), "net": net and Decimal(net)}
    found = label_items(library.rule_set(key), kind=kind, e_mark=e_mark, **quantities)
    return {item.key: item for item in found}


@pytest.mark.parametrize("key", ["de-fpackv", "gb-2006", "es-1801", "at-fpvo", "eu-76-211"])
def test_the_least_height_at_both_edges_of_each_row(key):
    for nominal, mm in EDGES.items():
        assert f"at least {mm} mm high" in str(items(key, nominal)["figures"].text)


def test_a_drained_weight_sets_the_height_only_in_britain():
    german, british = (items(key, "180", "drained", "300") for key in ("de-fpackv", "gb-2006"))
    assert "4 mm" in str(german["figures"].text) and "3 mm" in str(british["figures"].text)
    assert str(german["drained"].clause) == "§ 38 (5)" and "drained" not in british


def test_german_unequal_packs_have_a_height_of_their_own():
    found = items("de-fpackv", None, "unequal", e_mark=False)
    assert "at least 2 mm" in str(found["printed-figures"].text)
    assert found.keys() == {"printed-figures", "unit", "packer"} and found["unit"].clause is None


@pytest.mark.parametrize(
    ("key", "nominal"), [("ch-meav", "500"), ("ca-sfcr", "500"), ("es-1801", "15000")]
)
def test_an_unread_clause_is_not_cited_and_gives_no_height(key, nominal):
    for item in items(key, nominal).values():
        assert item.clause is None and "have not read" in str(item.note)
        assert "mm" not in str(item.text)


def test_a_secondary_copy_is_named_as_one():
    assert "secondary copy" in str(items("eu-76-211")["figures"].note)
    assert [item.clause for item in control_items(library.rule_set("eu-76-211"))] == [None] * 3


def test_a_departments_own_file_keeps_its_checklist_and_its_heights_must_rise():
    text = as_toml(library.rule_set("es-1801"))
    own = read_rule_set(text.encode())
    assert read_rule_set(as_toml(own).encode()).checklist == own.checklist
    [mistake] = mistakes_in(text.replace("up_to = 200, mm", "up_to = 20, mm").encode())
    assert mistake.code == "bad-heights" and "checklist.items[1]" in str(mistake)

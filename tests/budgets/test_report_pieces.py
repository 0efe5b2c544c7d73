"""The tags that the pages share with the report."""

import html
import re
from decimal import Decimal
from statistics import mean

import pytest
from django.template import Context, Template
from django.utils import translation

from metrology.evaluation import evaluate
from metrology.record.parsing import parse_record
from tests.budgets.reports import poured, weighed
from tests.support.examples import EXAMPLES, example

TAGS = ("verdict", "findings", "test_table", "pack_chart", "budget_table", "pack_table")


def markup(tag, data):
    template = Template(f"{{% load results %}}{{% {tag} evaluation %}}")
    return template.render(Context({"evaluation": evaluate(parse_record(data))}))


def text(tag, data):
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", markup(tag, data))).split())


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.json")))
def test_no_piece_needs_inline_styles_or_scripts_or_shows_a_missing_value(name):
    for tag in TAGS:
        assert not re.search(r"style|<script|None|\bnan\b|\binf\b", markup(tag, example(name)))


def test_the_budget_gives_the_figures_of_the_guide():
    shown = text("budget_table", example("guide-verified"))
    for figure in ("Tare, in all 0.278 g", "Net mass, in all 0.301 g", "0.000602 g/ml"):
        assert figure in shown
    for figure in ("= 0.6679 ml", "ν = 346", "k = 2 ", "U = 1.34 ml", "TNE/5 = 3 ml Met"):
        assert figure in shown


def test_the_finding_states_the_mean_to_the_decimals_of_the_table():
    record = example("mean-too-low")  # its U has three decimals
    gross, tares = (map(Decimal, record[part]["readings"]) for part in ("gross", "tare"))
    shown = f"{mean(gross) - mean(tares):.3f} g"
    assert (shown in text("findings", record), shown in text("test_table", record)) == (True, True)


def test_a_bar_keeps_its_decimal_point_in_german():
    with translation.override("de"):
        shown = markup("budget_table", example("shampoo"))
    assert "U = 1,34 ml" in shown
    assert re.search(r'width="\d+\.\d%"', shown)
    assert not re.search(r'width="\d+,', shown)


def test_the_criteria_count_both_samples_against_the_second_acceptance_number():
    assert "5 of 60 at most 4 Not met" in text("test_table", example("second-sample-rejects"))


def test_an_unfinished_sample_is_undecided():
    assert "0 of 7 at most 8 Undecided" in text("test_table", weighed(7))


def test_an_unfit_measurement_judges_no_pack():
    shown = text("test_table", example("balance-too-coarse"))
    assert shown.count("Not judged") == 3
    assert shown.count("Not met") == 1


def test_a_screening_names_no_acceptance_number():
    shown = text("test_table", example("screening"))
    assert "no more than chance explains" in shown
    assert "no legal sampling plan" in shown


def test_a_pack_is_listed_with_its_reading_quantity_and_state():
    data = weighed(2)
    data["gross"]["readings"] = ["505.0", "504.9"]
    shown = text("pack_table", data)
    assert "1 505.0 485.00 Within tolerance Within U of a limit" in shown
    assert "2 504.9 484.90 Defective" in shown


def test_a_pack_that_lacks_its_own_tare_is_still_listed():
    data = weighed(2) | {"in_progress": True}
    data["tare"] |= {"method": "individual", "readings": ["20.0"]}
    data["gross"]["readings"] = ["521.0", "522.0"]
    assert re.search("1 521.0 20.0 501.0+ Within tolerance 2 522.0 – – –", text("pack_table", data))


def test_a_volume_read_directly_has_its_own_budget():
    assert "Residue left in the pack 0.4 ml rectangular 0.231 ml" in text("budget_table", poured())


def test_a_name_in_a_finding_stays_text():
    data = weighed(2) | {"checks_required": True}
    data["balances"] = {"<i>": data["balances"]["A"]}
    data["tare"]["balance"] = data["gross"]["balance"] = "<i>"
    assert "Check balance &lt;i&gt;" in markup("findings", data)

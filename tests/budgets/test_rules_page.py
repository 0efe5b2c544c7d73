import pytest
from django.utils.html import strip_tags

from tests.support.people import client_of


@pytest.mark.parametrize(
    ("query", "phrases"),
    [
        (
            "",
            ["20 January 1976", "50 – 100 – 4.5", "3201 and more 80 3 7 80 8 9 50 0.379", "2.5 %"],
        ),
        ("?set=gb-2006", ["15000 – 25000 1 –", "501 – 3200 80 5 6 50 0.379", "and 5 % of them"]),
        ("?set=de-fpackv", ["10 – 99 5 0 1 5 2.058", "Fewer than 10 packs", "25 % of the TNE"]),
    ],
)
def test_each_rule_set_shows_its_source_and_tables(inspector, query, phrases):
    html = client_of(inspector).get(f"/rules/{query}").text
    text = " ".join(strip_tags(html.replace("<", " <")).split())
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_an_unknown_rule_set_is_not_found(inspector):
    assert client_of(inspector).get("/rules/?set=xx").status_code == 404

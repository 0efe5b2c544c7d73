from html import unescape

import pytest
from django.utils.html import strip_tags

from metrology.law import library
from tests.support.people import client_of


def words(response):
    return " ".join(unescape(strip_tags(response.text.replace("<", " <"))).split())


@pytest.mark.parametrize(
    ("query", "phrases"),
    [
        (
            "",
            [
                *("20 January 1976", "50 – 100 – 4.5", "3201 and more 80 3 7 80 8 9 50 0.379"),
                "1 – 99 2.5 % · This share is the department's own rule",
                "Annex II, 2.2.1 · for the mean, Annex II, 2.3.3.1 · read in a secondary copy",
                "The reading chosen: The Directive gives no acceptance number",
                *("may not bear the ℮ mark", "at most 10000 packs", "10 % of the TNE"),
                "no second sample is taken",
                "A whole batch is no sample",
                # scipy.stats.binom.cdf(1, 20, share)
                "100 and more 98.3 % 91.2 % 73.6 % 45.2 % 17.6 % 0.8 %",
            ],
        ),
        (
            "?set=gb-2006",
            [
                *("15000 – 25000 1 –", "501 – 3200 80 5 6 50 0.379", "1 – 99 5 %"),
                *("optional single plan", "Sch. 3 · read in the text of the law", "Holds from"),
            ],
        ),
        (
            "?set=de-fpackv",
            [
                *("10 – 99 5 0 1 5 2.058", "Fewer than 10 packs", "25 % of the TNE"),
                *("at most 10 % of Qn", "rounded on its own", "10 at the filling site, and 5"),
                *("With fewer, a legal test is incomplete", "from 5 to 10000 g or ml"),
                "Destructive test, packs with the ℮ mark",
            ],
        ),
    ],
)
def test_each_rule_set_shows_its_source_tables_and_curves(inspector, query, phrases):
    text = words(client_of(inspector).get(f"/rules/{query}"))
    assert [phrase for phrase in phrases if phrase not in text] == []
    assert "The department wrote" not in text


def test_the_download_is_the_file_that_decides(inspector):
    response = client_of(inspector).get("/rules/file.toml?set=gb-2006")
    assert response.content == (library.TEXTS / "gb-2006" / "2014-12-13.toml").read_bytes()
    assert "attachment" in response["Content-Disposition"]


@pytest.mark.parametrize("query", ["set=xx", "set=own:xx", "from=2001-01-01", "from=soon"])
@pytest.mark.parametrize("path", ["/rules/", "/rules/file.toml"])
def test_an_unknown_rule_set_or_text_is_not_found(inspector, path, query):
    assert client_of(inspector).get(f"{path}?{query}").status_code == 404

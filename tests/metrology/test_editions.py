import subprocess
import sys

import pytest

import fillcheck
from metrology.editions import newest
from metrology.law import library
from metrology.record.parsing import parse_record
from tests.metrology.records import by_mass, findings, sample
from tests.released.frozen import differences, frozen
from tests.support.examples import EXAMPLES, example

NEWEST = newest().number
LOW_MEAN = by_mass([494, 496] * 15, size=400)  # 495 < 500 − 0.503·1.017, but > 500 − 5·1.017
FIVE = {'factor = "0.503"': 'factor = "5"'}


def refusal(record, **options):
    with pytest.raises(fillcheck.BadInput) as raised:
        fillcheck.evaluate(record, **options)
    return raised.value.code, raised.value.place


def test_a_record_that_names_no_edition_is_of_the_first():
    assert fillcheck.evaluate(LOW_MEAN)["edition"] == 1
    assert "edition" not in parse_record(LOW_MEAN).as_json()
    assert fillcheck.evaluate(LOW_MEAN | {"edition": 2})["edition"] == 2
    assert fillcheck.evaluate(LOW_MEAN, edition=2)["edition"] == 2
    assert (
        fillcheck.evaluate(LOW_MEAN | {"edition": 2, "date": "2026-01-01"}, edition=1)["edition"]
        == 1
    )


def test_a_later_edition_or_format_is_refused_before_its_unknown_fields():
    unknown = {"moon": "full"}

    assert refusal(LOW_MEAN | unknown | {"edition": NEWEST + 1}) == ("later-edition", "edition")
    assert refusal(LOW_MEAN | unknown | {"format": 2}) == ("later-format", "format")
    assert refusal(LOW_MEAN, edition=NEWEST + 1)[0] == "later-edition"
    assert refusal(LOW_MEAN, edition=0)[0] == "unknown-edition"
    assert [refusal(LOW_MEAN | {"edition": odd})[1] for odd in (0, "2", True)] == ["edition"] * 3


def test_fields_of_edition_2_are_refused_by_name_in_edition_1():
    own = library.rule_set("eu-76-211").as_json()

    assert refusal(LOW_MEAN | {"date": "2026-01-01"}) == ("field-of-later-edition", "date")
    assert refusal(LOW_MEAN | {"rules": own}) == ("field-of-later-edition", "rules")
    assert fillcheck.evaluate(LOW_MEAN | {"rules": own, "edition": 2})["verdict"] == "rejected"


@pytest.mark.parametrize(
    ("rules", "before", "first"),
    [
        ("eu-76-211", "2009-04-10", "2009-04-11"),
        ("gb-2006", "2014-12-12", "2014-12-13"),
        ("de-fpackv", "2020-11-30", "2020-12-01"),
    ],
)
def test_a_day_before_the_first_text_is_refused(rules, before, first):
    record = by_mass(sample(50), rules=rules) | {"edition": 2}

    assert refusal(record | {"date": before}) == ("before-first-text", "date")
    assert fillcheck.evaluate(record | {"date": first})["verdict"] == "accepted"


def test_the_shape_of_a_record_knows_no_law():
    outside = by_mass([4], nominal=3, rules="xx-none", size=20_000, marks=[7, 7])

    assert parse_record(outside).rules == "xx-none"
    assert refusal(outside) == ("unknown-rules", "rules")


def test_a_later_edition_changes_no_earlier_result_but_for_one_warning(later_edition):
    records = [LOW_MEAN, LOW_MEAN | {"edition": NEWEST}]
    before = [fillcheck.evaluate(record) for record in records]

    number = later_edition(FIVE)

    for record, old in zip(records, before, strict=True):
        now = fillcheck.evaluate(record)
        [warning] = (finding for finding in now["findings"] if finding not in old["findings"])
        assert now | {"findings": [f for f in now["findings"] if f != warning]} == old
        assert (warning["code"], warning["severity"]) == ("newer-edition-differs", "warning")
        assert f"Edition {number} gives “Accepted”" in warning["message"]
        assert "Mean quantity: 495.0000 g; required: at least 494.9145 g" in warning["message"]
        assert fillcheck.evaluate(record, edition=number)["verdict"] == "accepted"
    assert "newer-edition-differs" not in findings(by_mass(sample(30), size=400))


def test_the_frozen_results_hold_beside_a_later_edition(later_edition):
    later_edition()

    for case in frozen("results.jsonl")[:150]:
        if "result" in case:
            assert list(differences(case["result"], fillcheck.evaluate(case["record"]))) == []


def test_a_tightened_rule_is_named_as_the_reason(later_edition):
    later_edition({"largest = 10_000": "largest = 300"})

    [warning] = (f for f in fillcheck.evaluate(LOW_MEAN)["findings"] if "edition" in f["code"])

    assert "“No verdict”. A batch has at most 300 packs" in warning["message"]


def test_the_day_of_measurement_picks_the_text_in_force(later_edition):
    number = later_edition(FIVE, valid_from="2026-07-01")

    def verdict(**fields):
        return fillcheck.evaluate(LOW_MEAN | {"edition": number} | fields)["verdict"]

    assert [verdict(date="2026-06-30"), verdict(date="2026-07-01")] == ["rejected", "accepted"]
    assert verdict() == "accepted"
    # A report of the time before a change of law is not held against the later law.
    measured = {
        day: LOW_MEAN | {"details": {"measured_on": day}} for day in ("2026-06-30", "2026-07-01")
    }
    assert ["newer-edition-differs" in findings(each) for each in measured.values()] == [
        False,
        True,
    ]


def test_each_bundled_file_is_named_for_its_key_and_date():
    for file in library.TEXTS.glob("*/*"):
        text = library.read_rule_set(file.read_bytes())
        assert (file.parent.name, file.name[:10]) == (text.key, text.valid_from.isoformat())
        for language in ("de", "sr"):
            assert {text.name, text.source, text.version} <= text.translations[language].keys()


def test_evaluating_imports_neither_django_nor_numpy_nor_scipy():
    program = (
        "import sys, fillcheck\n"
        "sys.modules.update(django=None, numpy=None, scipy=None)\n"
        "for edition in 1, 2:\n"
        "    print({fillcheck.evaluate(path, edition=edition)['verdict'] for path in sys.argv[1:]})"
    )
    paths = sorted(EXAMPLES.glob("*.json"))

    done = subprocess.run([sys.executable, "-c", program, *paths], capture_output=True, text=True)

    assert done.stderr == ""
    assert all(verdict in done.stdout for verdict in ("accepted", "rejected", "follow-up"))
    assert fillcheck.evaluate(example("guide-calibrated"))["budget"]["k"] == 2.15  # Student's t

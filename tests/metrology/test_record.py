import json
import re

import pytest

import fillcheck
from tests.metrology.records import by_mass, by_volume, poured
from tests.support.examples import EXAMPLES, example

SHAMPOO = example("shampoo")
SUMMARY = example("guide-verified")


def changed(record, part, **fields):
    return record | {part: record.get(part, {}) | fields}


@pytest.mark.parametrize(
    ("record", "refusal"),
    [
        (SHAMPOO | {"density": None}, "density: This field is missing"),
        (changed(SHAMPOO, "product", unit="g"), "density: Such goods have no such part"),
        (changed(SHAMPOO, "product", nominal="100." + "0" * 29 + "1"), "at most 9 decimals"),
        (changed(SHAMPOO, "gross", balance="B"), "gross.balance: There is no balance “B”"),
        (changed(SHAMPOO, "gross", mean="1085"), "gross: Give the readings or a summary"),
        (changed(SHAMPOO, "gross", readings=None), "gross: Give the readings, or their mean"),
        (changed(SHAMPOO, "tare", limit="0.26"), "tare: limit is a share of the TNE"),
        (changed(SHAMPOO, "batch", small_batch_share="2.5"), "write 2.5 % as 0.025"),
        (changed(SHAMPOO, "batch", size=True), "batch.size"),
        (changed(SHAMPOO, "density", volume="1"), "density.readings[1]: This means a density"),
        (changed(SHAMPOO, "density", value="1015"), "density.value: This means a density"),
        (changed(SHAMPOO, "density", method="meter"), "neither a balance nor a volume"),
        (changed(SHAMPOO, "density", volume=None), "needs its balance and its volume"),
        (changed(SHAMPOO, "density", k="0.5"), "density.k: A coverage factor"),
        (changed(SHAMPOO, "details", measured_on=0), "details.measured_on: “0” is not a date"),
        (changed(SUMMARY, "tare", s=None), "tare: This summary needs s and n"),
        (changed(SUMMARY, "gross", mean="60"), "gross.mean: The tare is above"),
        (changed(SUMMARY, "gross", mean="5101"), "gross.mean: 5101 g is above"),
        (
            changed(by_mass([1, 1]), "tare", method="individual", readings=["1", "29"]),
            "gross.readings[2]: The tare is above",
        ),
        (by_mass([500], test="screening", marks=[1]), "no packs are marked for a mean"),
        (poured([551]), "volume.readings[1]: 551 ml is more than this glassware's 550 ml"),
        (changed(poured([500]), "batch", test="non-destructive"), "is a destructive test"),
        (by_volume([500]) | poured([500]), "tare: Such goods have no such part"),
        (changed(poured([500]), "product", unit="g"), "volume: A volume read directly is for"),
    ],
)
def test_a_record_that_contradicts_itself_is_refused(record, refusal):
    with pytest.raises(fillcheck.BadInput, match=re.escape(refusal)):
        fillcheck.evaluate(record)


def test_the_entry_point_takes_a_path_bytes_or_parsed_json():
    path = EXAMPLES / "shampoo.json"

    results = [fillcheck.evaluate(given) for given in (path, str(path), path.read_bytes())]

    assert results == [fillcheck.evaluate(SHAMPOO)] * 3


def test_json_numbers_are_read_exactly():
    text = re.sub(r'"([\d.]+)"', r"\1", json.dumps(by_mass([485])))

    assert "[512.3]" in text
    for given in (text.encode(), json.loads(text)):
        assert fillcheck.evaluate(given)["test"]["defectives"] == 0


def test_the_longest_series_is_evaluated():
    assert fillcheck.evaluate(by_mass([500] * 2000, test="screening"))["verdict"] == "no-concern"

import json
import re
from decimal import Decimal

import pytest

from metrology import schema
from metrology.messages import BadInput
from metrology.schema import Number, Strict, load_json, parse


class Sheet(Strict):
    values: list[Number]


def read(value):
    return parse(Sheet, {"values": ["1", value]}).values[1]


@pytest.mark.parametrize("value", ["12.50", " 12.5 ", "+12.5", "1.25e1", 12.5, Decimal("12.5")])
def test_a_number_is_read_exactly_however_it_is_given(value):
    assert read(value) == Decimal("12.5")


@pytest.mark.parametrize(
    "value",
    [
        *("", "1,5", "1_000", "0x10", "١٢", "1 2", "NaN", "-Infinity", float("nan"), True, None),
        *([1], {}, "1000000001", "1000000000." + "0" * 29 + "1", "1e-31", "0e999999", "9" * 500),
    ],
)
def test_anything_else_is_refused_at_its_place(value):
    with pytest.raises(BadInput, match=re.escape("values[2]: ")):
        read(value)


def test_numbers_on_the_limits_are_read_and_written_without_an_exponent():
    written = parse(Sheet, {"values": ["-1e9", "1e-30"]}).as_json()

    assert written == {"values": ["-1000000000", "0." + "0" * 29 + "1"]}


def test_json_numbers_keep_every_digit():
    assert load_json(b"[0.30000000000000000001]") == [Decimal("0.30000000000000000001")]


def test_an_exponent_beyond_any_decimal_is_refused():
    with pytest.raises(BadInput, match="not a decimal number"):
        read(load_json(b"1e99999999999999999999999"))


@pytest.mark.parametrize(
    ("document", "limit", "cause"),
    [
        (lambda n: b"1".ljust(n), schema.MAX_JSON_BYTES, "larger than 2 MB"),
        (lambda n: b"[" * n + b"]" * n, schema.MAX_NESTING, "nested more than 12"),
        (lambda n: json.dumps([0] * n).encode(), schema.MAX_VALUES, "more than 100000 values"),
    ],
)
def test_each_limit_is_reached_but_not_passed(document, limit, cause):
    assert load_json(document(limit)) == json.loads(document(limit))
    with pytest.raises(BadInput, match=cause):
        load_json(document(limit + 1))


def test_brackets_and_commas_inside_a_text_do_not_count():
    text = '\\"[{,' * 100_001

    assert load_json(json.dumps([text]).encode()) == [text]


def test_a_misspelt_field_is_named_rather_than_the_missing_one():
    with pytest.raises(BadInput, match=r"^valeus: This field is unknown\.$"):
        parse(Sheet, {"valeus": []})

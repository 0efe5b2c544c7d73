"""Whatever comes in, each parser gives a finite value or a one-line refusal."""

from decimal import Decimal
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from metrology.messages import BadInput
from metrology.reading import numbers
from metrology.reading.encoding import decode_text
from metrology.reading.formula import read_formula
from metrology.reading.keyboard import read_keyboard_line
from metrology.reading.protocols import PROTOCOLS, read_line
from metrology.reading.tables import read_table
from tests.metrology.reading.workbooks import parts_of, workbook, zipped

PIECES = [
    *"0159.,'+- \t[]()/?^e%·²℮=R",
    *("498.5", "1.080", "0,00", "1e-5", "E+99", "·10⁻⁵", " g", " kg", " ml", "µg", "mg/g", " + "),
    *("S S ", "S D ", "ST,", "US,GS", "N  ", "SI ?", " G S", "Stat", "Err", "٣", "\x06", "İ"),
]
CELLS = ["", "1", "2", "498,5", "1.080", "997", "0", "kg", "Mass", "No", "Sum", '"', "=A1", "sep="]
texts = st.lists(st.sampled_from(PIECES), max_size=7).map("".join) | st.text(max_size=20)
grids = st.lists(st.lists(st.sampled_from(CELLS) | texts, max_size=4), max_size=8)
WORKBOOK = parts_of(workbook([["No", "Mass"], [1, 498.5], [2, "501,2"], [None, "=SUM(B2:B3)"]]))

READERS = [
    *(numbers.read_mass, numbers.read_volume, numbers.read_density, numbers.read_temperature),
    *(numbers.read_number, numbers.read_count),
    lambda text: numbers.read_nominal(text).quantity,
    lambda text: read_formula(text).a,
    *(partial(read_line, protocol=protocol) for protocol in PROTOCOLS),
    *(partial(read_keyboard_line, protocol=name, step=None) for name in [None, *PROTOCOLS]),
]


def attempt(reader, data):
    try:
        return reader(data)
    except BadInput as refusal:
        assert len(str(refusal).splitlines()) == 1
        return None


def check_table(data):
    table = attempt(read_table, data)
    for row in table.rows if table else []:
        assert [row.value, row.refused, row.skipped].count(None) == 2
        assert row.value is None or row.value > 0


@given(st.lists(texts, min_size=10, max_size=10))
def test_any_text_is_a_finite_value_or_is_refused(samples):
    for text in samples:
        for reader in READERS:
            assert Decimal(attempt(reader, text) or 0).is_finite()


@given(st.binary(max_size=40))
def test_any_bytes_are_text_or_are_refused(data):
    assert "\0" not in (attempt(decode_text, data) or "")
    check_table(data)


@given(grids)
def test_every_row_of_any_table_is_read_refused_or_skipped(rows):
    for separator in ";,\t ":
        check_table("\n".join(separator.join(row) for row in rows))


@given(st.sampled_from(sorted(WORKBOOK)), st.integers(0, 900), st.binary(max_size=3))
def test_a_damaged_workbook_is_read_or_is_refused(name, place, noise):
    part = WORKBOOK[name]
    check_table(zipped(WORKBOOK | {name: part[:place] + noise + part[place + len(noise) :]}))


@pytest.mark.parametrize("row", ["{g}", "{n};{g}", "{n}\t{g} g"])
@given(tenths=st.lists(st.integers(4950, 5050), min_size=1, max_size=30), comma=st.booleans())
def test_no_pack_of_a_plain_list_is_lost_or_changed(row, tenths, comma):
    packs = [Decimal(tenth).scaleb(-1) for tenth in tenths]
    text = "\n".join(row.format(n=n, g=grams) for n, grams in enumerate(packs, 1))
    table = read_table(text.replace(".", "," if comma else "."))
    assert [row.value for row in table.rows] == packs

from decimal import Decimal as D

import pytest

from metrology.messages import BadInput
from metrology.reading.keyboard import read_keyboard_line
from metrology.reading.protocols import PROTOCOLS


@pytest.mark.parametrize("protocol", [None, *PROTOCOLS])
@pytest.mark.parametrize("typed", ["1085,7", " 1085.7 ", "1 085,7 g", "1,0857 kg", "+ 1085.[7] g"])
def test_a_person_can_type_whatever_the_balances_protocol(typed, protocol):
    assert read_keyboard_line(typed, protocol=protocol, step=D("0.1")) == D("1085.7")


@pytest.mark.parametrize(
    ("protocol", "line"),
    [
        ("mt-sics", "S S     512.37 g"),
        ("sbi", "N     +   512.37 g  "),
        ("kern", "+0512.37 G S"),
        ("and", "ST,+00512.37  g"),
        ("and", "+00512.37"),
        ("ohaus", "      512.37 g      N"),
    ],
)
def test_a_balance_can_type_its_whole_line(protocol, line):
    assert read_keyboard_line(line, protocol=protocol, step=D("0.01")) == D("512.37")


@pytest.mark.parametrize(
    ("protocol", "text", "cause"),
    [
        ("sbi", "+   512.37    ", "not stable"),
        ("sbi", "+512.37", "not stable"),
        (None, "+   512.37", "not stable"),
        ("kern", "      512.37    ", "not stable"),
        ("kern", "+0512.37 G U", "not stable"),
        ("ohaus", "512.37 g ?", "not stable"),
        (None, "512.37 g ?", "not stable"),
        (None, "S D     512.37 g", "not stable"),
        ("mt-sics", "S S       0.00 g", "weighs more"),
        ("ohaus", "1.080 g", "or 1080 g"),
        ("sbi", "-512", "more than zero"),
        ("sbi", "512,,3", "not a number"),
    ],
)
def test_nothing_else_passes(protocol, text, cause):
    with pytest.raises(BadInput, match=cause):
        read_keyboard_line(text, protocol=protocol, step=D("0.01"))

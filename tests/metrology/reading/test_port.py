from decimal import Decimal as D

import pytest

from metrology.reading.port import of_one_press, sift

TWO_PACKS = [
    f"S {status} {grams:>10} g\r\n"
    for status, grams in [
        *[("S", "0.0"), ("D", "310.2"), ("S", "512.4"), ("S", "512.4"), ("D", "530.0")],
        *[("S", "512.5"), ("D", "1.2"), ("D", "498.0"), ("S", "512.4"), ("S", "512.4")],
    ]
]


def run(lines, protocol="mt-sics", armed=True):
    return sift(lines, protocol=protocol, armed=armed, empty_below=D(50))


@pytest.mark.parametrize("cut", range(len(TWO_PACKS) + 1))
def test_each_pack_gives_one_reading_wherever_the_batch_is_cut(cut):
    first = run(TWO_PACKS[:cut])
    second = run(TWO_PACKS[cut:], armed=first.armed)
    taken = first.taken + [(cut + index, grams) for index, grams in second.taken]
    assert taken == [(2, D("512.4")), (8, D("512.4"))]
    assert not second.armed


def test_an_empty_pan_below_the_minimum_weight_arms_the_gate():
    assert run(["S M       0.00 g"], armed=False).armed


@pytest.mark.parametrize("line", ["S +", "S -", "T S       0.00 g", "noise"])
def test_a_line_without_a_load_does_not_arm_the_gate(line):
    sifted = run([line], armed=False)
    assert not sifted.armed
    assert sifted.last_refusal


def test_a_value_without_a_unit_arms_the_gate_only_if_it_is_low_even_in_kilograms():
    assert not run(["+    0.512    "], "sbi", armed=False).armed
    assert run(["+     0.02    "], "sbi", armed=False).armed


def test_the_tail_of_a_line_is_not_taken_for_a_lighter_pack():
    assert run(["85.76 g  ", "+  1085.76 g  "], "sbi").taken == [(1, D("1085.76"))]


def test_acknowledgements_and_refusals_that_have_passed_are_not_reported():
    assert run(["S A"], "radwag").last_refusal is None
    assert run(["S +", "S S     512.40 g"]).last_refusal is None


GROSS, TARE, NET = "G#    +   524.40 g  ", "T     +    12.00 g  ", "N     +   512.40 g  "


@pytest.mark.parametrize(
    ("protocol", "lines", "gross", "net"),
    [
        ("sbi", [GROSS, TARE, NET], 0, 2),
        ("sbi", ["-----", "11.05.2026 09:00", NET, "Name:"], 2, 2),
        ("sbi", ["T     +     0.00 g  ", NET], 1, 1),
        ("ohaus", ["512.40 g N", "Gross: 524.40 g G", "Net: 512.40 g N", "Tare: 12.00 g T"], 1, 0),
        ("ohaus", ["512.40 g", "Gross: 512.40 g G", "Net: 512.40 g N", "Tare: 0.00 g T"], 1, 2),
        ("mt-sics", ["G   524.40 g", "T    12.00 g", "N   512.40 g"], 0, 2),
        ("kern", ["ST,NT,+0512.40 g", "ST,GS,+0524.40 g"], 1, 0),
        (None, [NET, TARE, GROSS], 2, 0),
    ],
)
def test_one_press_of_print_gives_one_line_of_the_kind_wanted(protocol, lines, gross, net):
    assert of_one_press(lines, protocol=protocol, wanted="gross") == [gross]
    assert of_one_press(lines, protocol=protocol, wanted="net") == [net]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [([TARE, NET], "no gross weight"), (["G#    +   52?.40 g  ", NET], "not understood")],
)
def test_a_net_line_is_not_taken_for_a_gross_one_that_is_missing(lines, cause):
    assert cause in str(of_one_press(lines, protocol="sbi", wanted="gross"))


def test_weighings_from_the_balances_memory_are_all_taken():
    lines = ["ST,+00512.40  g", "ST,+00511.90  g", "ST,+00513.00  g"]
    assert of_one_press(lines, protocol="and", wanted="gross") == [0, 1, 2]


def test_a_stream_of_several_kinds_gives_the_gross_line_wherever_it_is_cut():
    assert run([NET, TARE, GROSS], "sbi").taken == [(2, D("524.40"))]
    cut = sift([NET], protocol="sbi", armed=True, empty_below=D(50), earlier=[GROSS, TARE])
    assert not cut.taken

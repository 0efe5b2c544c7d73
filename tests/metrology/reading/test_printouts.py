"""A balance's output is read without being told the protocol. A slash ends a line here."""

from decimal import Decimal as D

import pytest

from metrology.reading.tables import Question, read_table
from tests.metrology.reading.test_tables import values
from tests.metrology.reading.workbooks import workbook

PACKS = [D("431.20"), D("429.85"), D("433.07")]
PRINT = "G#  + {} g/T   +  31.00 g/N   + {} g/"
PRINTS = "".join(PRINT.format(gross, gross - 31) for gross in PACKS)


def lines(text):
    return text.replace("/", "\r\n")


@pytest.mark.parametrize(
    "form",
    [
        *("N     +   {} g  ", "N + {}", "+{}g", "N {} g", "B   {} g", "{} g    G", "{} g NET"),
        *("S S     {} g", "S     {} g", "ST,+00{}  g", "ST,GS,+ {},g", "+0{} G S", "SUI   {} g"),
        *("Gross: {} g", "G.W.: {} g", "Net Wt  {} g", "Bruto={} g", "WT  +{}  g", "+;{};g"),
        *('"N + {} g"', '7;"N + {} g";;', "0007  N  {} g", "No. 7  {} g G", "Flour {} g"),
        *("9:02:10 AM  + {} g", "09:02:10.123 -> + {} g", "+ {} g  11.05.2026 09:02"),
        *("2026-05-11T09:02:10+02:00\tS S {} g", "11-May-2026 09:02;+ {} g", "Line 2;N + {} g"),
        *("Line 2;ST;{};g", "09:02;{};g;stable", "\x02+ {} g\x03", "Weight: {} g"),
    ],
)
@pytest.mark.parametrize("mark", ".,")
def test_any_makers_lines_are_recognised(form, mark):
    text = "\r\n".join(form.format(str(pack).replace(".", mark)) for pack in PACKS)
    for saved in (text, text.upper(), text.encode("utf-16"), text.replace("\r\n", "\n\n")):
        assert values(saved) == PACKS


@pytest.mark.parametrize(
    "text",
    [
        "ST,+00431.20  g/US,+00400.00  g/ST,+00429.85  g/ST,+00433.07  g",
        "+ 431.20 g/+ 400.00  /+ 429.85 g/+ 433.07 g",
        "431.20 g/400.00 g ?/429.85 g/433.07 g",
        "ST,431.20/US,400.00/ST,429.85/ST,433.07",
        "Status;Mass/S;431,20/D;400,00/S;429,85/S;433,07",
        "Mass,Unit,Stable/431.20,g,TRUE/400.00,g,FALSE/429.85,g,TRUE/433.07,g,TRUE",
        'By,Line/X,"+ 431.20 g"/X,"+ 400.00"/Y,"+ 429.85 g"/Y,"+ 433.07 g"',
    ],
)
def test_an_unstable_line_is_named_and_is_no_pack(text):
    rows = read_table(lines(text)).rows

    assert values(lines(text)) == PACKS
    assert ["not stable" in str(row.skipped) for row in rows if "400" in row.text] == [True]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ST,+00431.20  g/US,+00400.00  g", "not stable"),
        ("N + 431.20 g/N + 42?.85 g/N + 433.07 g", "not a weighing"),
        ("N + 431.20 g/N + 429.85 gN + 433.07 g/N + 431.00 g", "not a weighing"),
        ("N + 431.20 g/Comp2 + 429.85 g/N + 433.07 g", "not a weighing"),
        ("31.20 g/+ 429.85 g/+ 433.07 g", "unlike the others"),
        ("   431.20 g/   429.85 g/   861.05 g", "unlike the others"),
        ("+ 431.20 g/Stat  High/+ 433.07 g", "overloaded"),
        ("+ 431.20 g/+ 15.16 oz/+ 433.07 g", "unit “oz”"),
        ("+;431.20;g/-;429.85;g", "more than zero"),
        ("Sign;Mass/;431,20/-;429,85", "more than zero"),
        ("Status;Mass/ST;431,20/OL;999,99/ST;433,07", "“OL”"),
    ],
)
def test_a_line_that_may_be_a_lost_pack_is_refused(text, cause):
    [refusal] = [each for each in values(lines(text)) if isinstance(each, str)]
    assert cause in refusal


@pytest.mark.parametrize(
    "data",
    [
        lines(PRINTS),
        workbook([[line] for line in PRINTS.split("/")]),
        lines("Type;Mass/" + "".join(f"Gross;{g}/Tare;31.00/Net;{g - 31}/" for g in PACKS)),
    ],
    ids=["text", "workbook", "table"],
)
def test_gross_tare_and_net_lines_are_asked_about(data):
    with pytest.raises(Question) as question:
        read_table(data)

    assert [answer for answer, _ in question.value.choices] == ["gross", "tare", "net"]
    assert values(data, kind="gross") == PACKS
    assert values(data, kind="tare") == [31] * 3
    assert values(data, kind="net") == [pack - 31 for pack in PACKS]


def test_prints_without_a_tare_need_no_question():
    text = "".join(f"{g} g/Gross: {g} g/Net: {g} g/Tare: 0.00 g/" for g in PACKS)
    assert values(lines(text)) == PACKS


def test_net_lines_are_never_given_for_gross_ones():
    with pytest.raises(Question, match="No line is of that kind"):
        read_table(lines("N + 400.20 g/T + 31.00 g"), kind="gross")
    assert "no line of the kind" in values(lines(PRINTS + "N + 399.00 g"), kind="gross")[-1]


@pytest.mark.parametrize("protocol", [None, "sbi"])
def test_the_header_the_footer_and_the_statistics_are_named(protocol):
    text = "----/Example Scales/Ser.no. 123/d 0.01 g/" + "".join(f"N + {g} g/" for g in PACKS)
    text += "n    3/Avg. + 431.37 g/s  + 1.62 g/srel + 0.37 %/Sum + 1294.12 g/Name:"
    rows = read_table(lines(text), protocol=protocol).rows

    assert [row.value for row in rows if not row.skipped] == PACKS
    assert len(rows) == len(text.split("/"))


def stream(*weighings):
    return "\n".join(
        f"S {state} {grams:>9} g" for state, grams, times in weighings for _ in range(times)
    )


@pytest.mark.parametrize("protocol", [None, "mt-sics"])
def test_a_stream_gives_one_reading_for_each_load(protocol):
    text = stream(
        *[("S", "0.00", 3), ("D", "210.00", 1), ("S", "431.21", 1), ("S", "431.20", 5)],
        *[("S", "-0.01", 1), ("S", "431.20", 4), ("D", "0.30", 2), ("S", "433.07", 3)],
    )
    assert values(text, protocol=protocol) == [D("431.20"), D("431.20"), D("433.07")]


def test_a_stream_in_which_the_pan_is_never_empty_is_asked_about():
    text = stream(*(("S", pack, 4) for pack in PACKS))
    with pytest.raises(Question, match="continuously"):
        read_table(text)

    assert values(text, each="load") == PACKS
    assert len(values(text, each="line")) == 12


def test_a_pack_that_was_swapped_or_never_came_to_rest_is_not_passed_over():
    text = stream(
        *[("S", "0.00", 2), ("S", "431.20", 6), ("S", "429.85", 5), ("S", "0.00", 2)],
        *[("D", "433.07", 9), ("S", "0.00", 2)],
    )
    first, swapped, restless = values(text, each="load")
    assert (first, "another pack" in swapped, "never stable" in restless) == (PACKS[0], True, True)


def test_equal_packs_on_a_coarse_balance_are_no_stream():
    packs = [431, 431, 432, 431, 431, 431, 430]
    assert values(stream(*(("S", pack, 1) for pack in packs))) == packs


def test_a_person_who_writes_like_a_balance_is_asked_about_thousands():
    with pytest.raises(Question, match=r"1\.085 or 1085"):
        read_table("Brutto 1.085 g\nBrutto 1.087 g")
    assert values("N     +    1.085 g") == [D("1.085")]


def test_with_a_protocol_replies_are_read_or_refused_one_by_one():
    found = values(lines("S S 431.20 g/T S 31.00 g/S D 5.00 g/S S -2.00 g"), protocol="mt-sics")
    assert [each if isinstance(each, D) else "refused" for each in found] == [
        *(PACKS[0], "refused", "refused", -2)
    ]

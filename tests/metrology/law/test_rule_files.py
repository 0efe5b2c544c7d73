"""A rule file is read exactly, or refused with the place and the cause of each mistake."""

import json
import random
from collections import Counter
from contextlib import suppress
from decimal import Decimal

import pytest

import fillcheck
from metrology.law import library
from metrology.law.rule_cautions import cautions_for
from metrology.law.rule_files import mistakes_in, read_rule_set
from metrology.law.rule_set import RuleSet
from metrology.law.rule_writing import as_toml
from metrology.messages import BadInput
from metrology.schema import parse
from tests.metrology.records import by_mass
from tests.support.rule_files import RULE_FILE, damaged, rule_file

KEY, FACTOR = 'key = "xx-order"', 'factor = "0.640"'

# The change, and how the one line about it begins.
MISTAKES = [
    (KEY, 'key = "XX Order"', "key: A key has up to 36 small letters"),
    (KEY, "key = 5", "key: A text between quotation marks"),
    (KEY, "", "key: This field is missing."),
    (KEY, f"{KEY}\nedition = 99", "edition: Edition 99 is from a later release"),
    (KEY, f"{KEY}\ncolour = 1", "colour: This field is unknown."),
    ("text of 2020", " ", "version: This text is empty."),
    ("text of 2020", "x" * 301, "version: At most 300 characters"),
    ("text of 2020", "a\u202eb", "version: This text holds an invisible character, U+202E."),
    ("2020-01-01", '"2020-02-30"', "valid_from: A day like 2026-03-31"),
    ("2020-01-01", '"1.1.2020"', "valid_from: “1.1.2020” is not a date like"),
    ('"4.5"', '"4,5"', "tolerances.rows[2].amount: “4,5” is not a decimal number like 12.5."),
    ('"4.5"', "450", "tolerances.rows[2]: The amount must be less than"),
    ('"4.5"', "4.5000001", "tolerances.rows[2].amount: This number may have at most 6 decimals."),
    ("10_000", "10.000", "tolerances.rows[7].up_to: This row ends at 10.000, which is not above"),
    ('"0.1"', '"0.5"', "tolerances.round_up_to: A tolerance is rounded up to 1, 0.1"),
    ('"every-pack"', '"all"', 'double_limit.binds: Write one of these: "every-pack", "e-marked"'),
    ("binds", 'rounded_alone = "yes"\nbinds', "double_limit.rounded_alone: Write true or false"),
    ("largest", "smallest = 20_000\nlargest", "batch: largest must not be less than smallest."),
    ("count = 5", "count = 1", "tare.count: This number must be at least 2."),
    ('"0.02"', "2", "tests[1].plans[1].defective_share: A share is at most 0.5. Write 2.5"),
    ("[1, 99]", "99", "tests[1].plans[1].batch: A list in square brackets"),
    ("[1, 99]", "[]", "tests[1].plans[1].batch: This list must not be empty."),
    ("[501, 3_200]", "[501, 3,200]", "tests[2].plans[2].batch: At most 2 entries"),
    ("[501, 3_200]", "[500, 3_200]", "tests[2].plans[2].batch: The plan for batches from 500 does"),
    (', factor_of_both = "0.262"', "", "tests[2].plans[2]: A double plan of mean-of-all-samples"),
    ("n = 20", 'n = "20"', "tests[3].plans[1].samples[1].n: A whole number is expected"),
    ("n = 20", "n = 2001", "tests[3].plans[1].samples[1].n: This number must be at most 2000."),
    ("n = 20", "n = 200", "tests[3].plans[1]: The samples take 200 packs, and at most 100"),
    ("reject = 2 }", "reject = 1 }", "tests[3].plans[1].samples[1]: reject must be greater"),
    ("reject = 2 }", "reject = 3 }", "tests[3].plans[1]: The last sample must decide"),
    (f"{{ {FACTOR} }}", "0.64", "tests[3].plans[1].mean: A table of fields is expected"),
    (FACTOR, "factor = nan", "tests[3].plans[1].mean.factor: “NaN” is not a decimal number"),
    (FACTOR, "factor = -0.64", "tests[3].plans[1].mean.factor: -0.64 must not be negative."),
    ("translations.de", "translations.German", "translations.German: A language is named by"),
]
MALFORMED = [
    (KEY, "key = “xx-order”", 1, "Use straight quotation marks"),
    (KEY, 'key = "xx-order”', 1, "missing comma, bracket or quotation mark"),
    (KEY, "key = xx-order", 1, "Put a text between"),
    (KEY, f"{KEY}\n{KEY}", 2, "given twice"),
    ("2020-01-01", "01.01.2020", 5, "Write a day like"),
    ('"4.5"', "4,5", 14, "with a decimal point"),
    ("1_000", "1 000", 18, "no grouping"),
    ("binds", "rounded_alone = True\nbinds", 26, "true or false"),
    ('"9" },', '"9" }', 14, "missing comma"),
]


def lines_of(pattern, count):
    return b"".join(pattern % number + b"\n" for number in range(count))


def thirty_plans(e_mark):
    head = b'[[tests]]\nkind="destructive"\nprocedure="whole-batch"\nclause="1"\nread="text"\n'
    rows = b"".join(b"{ batch = [%d, %d] },\n" % (size, size) for size in range(1, 31))
    return head + b"e_mark = %s\nplans = [%s]\n" % (e_mark, rows)


# What is past a limit, with the words of its refusal, and how to make such a file.
PAST_A_LIMIT = {
    "size: larger than 100 kB": lambda: b"#\n" * 10**7,
    "line: longer than 2000": lambda: b"a = " + b"9" * 90_000,
    "lists: nested": lambda: b"a = [\n" + b"[\n" * 40_000,
    "quoted keys: nested": lambda: lines_of(b'"k%d"' + b'."="' * 450 + b"=1", 50),
    "inline tables: nested": lambda: lines_of(b"k%d={a" + b".a" * 950 + b"=1}", 50),
    "heading: nested": lambda: b"[a" + b" . 'a'" * 300 + b"]\n" + lines_of(b"%d=1", 9999),
    "key after four quotes: nested": lambda: b'a = ["""x"""", {b' + b".b" * 900 + b" = 1}]",
    "open text: ends too early": lambda: b'a = """' + b'\\"""\n' * 19_000,
    "fields: unknown": lambda: lines_of(b"%d=1", 13_000),
    "rows: At most 30": lambda: rule_file(("rows = [", "rows = [" + "{up_to=1,percent=1},\n" * 31)),
    "plans: at most 60": lambda: rule_file() + b"".join(map(thirty_plans, (b"true", b"false"))),
    "tables: At most 12": lambda: rule_file() + b"[[tests]]\n" * 9000,
}


def said(content):
    return [str(mistake) for mistake in mistakes_in(content)]


@pytest.mark.parametrize(("old", "new", "line"), MISTAKES, ids=[m[2][:50] for m in MISTAKES])
def test_a_mistake_is_one_plain_sentence_at_its_place(old, new, line):
    [found] = said(rule_file((old, new)))
    assert found.startswith(line)
    with pytest.raises(BadInput) as refusal:
        read_rule_set(rule_file((old, new)))
    assert str(refusal.value) == found


def test_no_mistake_hides_another_in_a_different_row():
    changes = [('"4.5"', '"4,5"'), ("1_000", "100"), ("n = 20", "m = 20"), ("[501,", "[502,")]
    changes += [(', factor_of_both = "0.344"', ""), (', factor_of_both = "0.207"', "")]
    assert {line.partition(":")[0] for line in said(rule_file(*changes))} == {
        *("tolerances.rows[2].amount", "tolerances.rows[6].up_to", "tests[2].plans[2].batch"),
        *("tests[3].plans[1].samples[1].m", "tests[3].plans[1].samples[1].n"),
        *("tests[2].plans[1]", "tests[2].plans[3]"),
    }


@pytest.mark.parametrize(("old", "new", "line", "advice"), MALFORMED)
def test_what_is_no_toml_gets_its_line_and_advice(old, new, line, advice):
    [found] = said(rule_file((old, new)))
    assert found.startswith(f"Line {line}: ")
    assert advice in found


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "empty"), (b"%PDF-1.7", "a document"), (b"PK\3\4", "a document"), (b"ab\0" * 9, "")],
)
def test_another_kind_of_file_is_refused(content, cause):
    [found] = said(content)
    assert cause in found


@pytest.mark.parametrize("cause", PAST_A_LIMIT)
def test_a_file_past_a_limit_is_refused(cause):
    found = said(PAST_A_LIMIT[cause]())
    assert cause.partition(": ")[2] in found[0]
    assert len(found) <= 51


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_file_reads_alike_however_it_was_saved(encoding, line_end):
    saved = RULE_FILE.replace("\n", line_end).encode(encoding)
    assert read_rule_set(saved) == read_rule_set(rule_file())


@pytest.mark.parametrize(
    "change",
    [
        ("§ 10 (2)", "§\N{NARROW NO-BREAK SPACE}10\t(2) "),
        ("Behörde", "Be\N{SOFT HYPHEN}hörde"),
        ("smallest = 5", "smallest\N{NO-BREAK SPACE}= 5 # a.b.c.d.e.f.g.h.i.j [[[[[[[[[["),
        ('"Sch. 2, 2.1"', '"""\nSch. 2,\n2.1"""'),
        ("2020-01-01", '"2020-01-01"'),
        (FACTOR, "factor = 0.640"),
    ],
)
def test_other_ways_to_write_the_same_thing_read_alike(change):
    assert read_rule_set(rule_file(change)).as_json() == read_rule_set(rule_file()).as_json()


def test_dots_and_brackets_inside_a_text_are_no_nesting():
    clause = "1.2.3.4.5.6.7.8.9.10 [[[[[[[[[[ „a“"
    assert read_rule_set(rule_file(("§ 10 (2)", clause))).double_limit.clause == clause


@pytest.mark.parametrize(
    ("change", "caution"),
    [
        (("accept = 1, reject = 2", "accept = 0, reject = 1"), "rejects 39.7 per cent"),  # 0.975²⁰
        ((FACTOR, "factor = 0.46"), "0.46 is far from t/√n, which is 0.640 for 20 packs"),
        ((FACTOR, "factor = 0"), "The mean rejects 50.0 per cent"),
        (('"0.344"', "0.503"), "which is 0.344 for 60 packs"),
        (("accept = 2, reject = 5", "accept = 4, reject = 5"), "the second is never taken"),
        (('"15"', '"1.5"'), "tolerances.rows[6]: At 500 g or ml the TNE jumps from 15 to 1.5."),
        (("§ 9 (1)", "§ 9"), "translations.de: “§ 9 (1)” is no text of this file"),
    ],
)
def test_a_likely_slip_gets_a_caution(change, caution):
    assert cautions_for(read_rule_set(rule_file())) == []
    assert any(caution in str(each) for each in cautions_for(read_rule_set(rule_file(change))))


@pytest.mark.parametrize("key", library.keys())
def test_a_bundled_text_has_no_stray_translation_and_no_odd_factor(key):
    odd = ["factor 1.803 is far from"] if key == "ch-meav" else []  # the statute prints it so
    for text in library.texts_of(key):
        found = [str(each) for each in cautions_for(text) if "count of defectives" not in str(each)]
        assert all(words in caution for words, caution in zip(odd, found, strict=True))


def outcome(content, chance):
    """An accepted file survives being written and carried, and judges batches with no crash."""
    if mistakes := said(content):
        assert all(line.isprintable() and len(line) < 400 for line in mistakes)
        with pytest.raises(BadInput):
            read_rule_set(content)
        return "refused"
    rules = read_rule_set(content)
    assert read_rule_set(as_toml(rules).encode()) == rules == parse(RuleSet, rules.as_json())
    cautions_for(rules)
    for test in ("non-destructive", "destructive", "screening"):
        nominal = chance.choice([Decimal("0.05"), 5, 50, 500, 500, 500, 10_000])
        packs = chance.choices([90, 96, 101], [1, 1, 30], k=chance.choice([1, 2, 20, 60, 160]))
        size = chance.choice([1, 20, 100, 400, 5000])
        record = by_mass([Decimal(nominal) * p / 100 for p in packs], nominal=nominal, size=size)
        record["batch"]["test"] = test
        with suppress(BadInput):
            result = fillcheck.evaluate(record | {"edition": 2, "rules": rules.as_json()})
            json.dumps(result, allow_nan=False)
    return "result"


def test_a_damaged_file_gives_a_rule_set_that_works_or_a_refusal():
    chances = (random.Random(seed) for seed in range(1000))
    seen = Counter(outcome(damaged(chance), chance) for chance in chances)
    assert min(seen["result"], seen["refused"]) > 50

"""A made-up department's rule file, and ways to change and to damage it."""

import re

RULE_FILE = """\
key = "xx-order"
name = "Exampleland, Prepackages Order"
source = "Prepackages Order of Exampleland, § 9 and Schedule 2"
version = "text of 2020"
valid_from = 2020-01-01

[tolerances]
clause = "§ 9 (1)"
read = "text"
smallest = 5
round_up_to = "0.1"
rows = [
  { up_to = 50, percent = "9" },
  { up_to = 100, amount = "4.5" },
  { up_to = 200, percent = "4.5" },
  { up_to = 300, amount = "9" },
  { up_to = 500, percent = "3" },
  { up_to = 1_000, amount = "15" },
  { up_to = 10_000, percent = "1.5" },
]

[double_limit]
clause = "§ 10 (2)"
read = "text"
reading = "Twice the TNE is meant, as the Behörde reads it."
binds = "every-pack"

[uncertainty]
clause = "Sch. 2, 1"
read = "secondary"

[batch]
clause = "Sch. 2, 2.1"
read = "text"
largest = 10_000

[tare]
clause = "Sch. 2, 2.4"
read = "text"
share_of_tne = "0.25"
count = 5

[[tests]]
kind = "non-destructive"
procedure = "whole-batch"
clause = "Sch. 2, 2.1.3"
read = "text"
plans = [{ batch = [1, 99], defective_share = "0.02" }]

[[tests]]
kind = "non-destructive"
procedure = "mean-of-all-samples"
clause = "Sch. 2, 2.2.1"
mean_clause = "Sch. 2, 2.3"
read = "text"
plans = [
  { batch = [100, 500], samples = [{ n = 30, accept = 1, reject = 3 }, \
{ n = 30, accept = 4, reject = 5 }], mean = { factor = "0.503", factor_of_both = "0.344" } },
  { batch = [501, 3_200], samples = [{ n = 50, accept = 2, reject = 5 }, \
{ n = 50, accept = 6, reject = 7 }], mean = { factor = "0.379", factor_of_both = "0.262" } },
  { batch = [3_201], samples = [{ n = 80, accept = 3, reject = 7 }, \
{ n = 80, accept = 8, reject = 9 }], mean = { factor = "0.295", factor_of_both = "0.207" } },
]

[[tests]]
kind = "destructive"
procedure = "mean-of-first-sample"
clause = "Sch. 2, 2.2.2"
read = "text"
plans = [{ batch = [100], samples = [{ n = 20, accept = 1, reject = 2 }], \
mean = { factor = "0.640" } }]

[translations.de]
"§ 9 (1)" = "§ 9 Abs. 1"
"""

_VALUE = re.compile(r'"[^"\n]*"|\b\d[\d_-]*')
_NUMBERS = ["0", "1", "2", "3", "7", "29", "50", "99", "100", "2000", "1000000000", "-1"]
_NUMBERS += ["0.5", "0.001", "0.000001", "1e2", "1e-30", "99.999999", "1e999999999999999999999"]
_JUNK = [
    *("nan", "inf", "true", "[]", "{}", "[[1]]", '""', '"%(x)s"', '"\\u0000"', "0x" + "f" * 1500),
    *("2026-02-30", "0001-01-01", "9999-12-31", "12:00:00", "2026-01-01T01:00:00Z", "'''", '"""'),
    *('"whole-batch"', '"mean-of-first-sample"', '"destructive"', '"e-marked"', "4,5", "“a”", ""),
]
_FIELDS = ["e_mark = true", "e_mark = false", 'option = "single"', "rejects_batch = true"]
_FIELDS += ["rounded_alone = true", "share_of_nominal = 0.5", "edition = 3", "a.b = 1", "[x]"]


def rule_file(*changes):
    """Each change is a text of the file, and what takes its place the first time."""
    text = RULE_FILE
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    return text.encode()


def damaged(chance):
    text = RULE_FILE
    for _ in range(chance.choice([1, 1, 2, 3])):
        lines, way = text.split("\n"), chance.random()
        at = chance.randrange(len(lines))
        if way < 0.75:
            figures = [found for found in _VALUE.finditer(text) if re.match(r'"?\d', found[0])]
            found = chance.choice(figures if way < 0.55 else list(_VALUE.finditer(text)))
            new = chance.choice(_NUMBERS if way < 0.55 else _JUNK)
            text = text[: found.start()] + new + text[found.end() :]
        else:
            lines[at : at + 1] = chance.choice(
                [[], [lines[at]] * 2, [lines[at], chance.choice(_FIELDS)], [lines[at][:-3]]]
            )
            text = "\n".join(lines)
    return text.encode()

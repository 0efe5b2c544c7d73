"""Seeded damage to good input gives a sound result or a one-line refusal, nothing else."""

import random
import re
from math import isfinite

import pytest

from metrology.instruments.calibration.coverage import shortfalls
from metrology.instruments.calibration.derivation import derive
from metrology.instruments.calibration.files import read_certificate
from metrology.instruments.calibration.model_names import MODELS
from metrology.instruments.calibration.table import ErrorTable
from metrology.instruments.calibration.typed_table import read_error_table
from metrology.messages import BadInput
from tests.metrology.instruments.calibration.examples import DATA, DCC, published, two_ranges

pytestmark = pytest.mark.filterwarnings("error")  # NumPy only warns of an overflow

ROUNDS = 300
NUMBERS = [
    "0",
    "-0",
    "-1",
    "1e-12",
    "1e-18",
    "1e999",
    "0e999",
    "999999999",
    "1.080",
    "9" * 40,
    "NaN",
]
SCRAPS = [
    "",
    " ",
    "\n",
    "\t",
    "\0",
    ";",
    ",",
    '"',
    "<",
    "&x;",
    "{",
    "%s",
    "²",
    "kg",
    r"\gram",
    "k=",
]
TYPED = (
    "Load (g)\tError (mg)\tU (mg)\tk\n30\t0,1\t0,37\t2,23\n60\t0,3\t0,37\t2,2\n200\t0,9\t0,48\t2\n"
)


def damaged(text, chance):
    for _ in range(chance.randint(1, 3)):
        pattern, choices = chance.choice(
            [
                (r"-?\d[\d.,]*(E-\d+)?", NUMBERS),
                (r"-?\d[\d.,]*(E-\d+)?", NUMBERS),
                (r"\w+|.", SCRAPS),
                (r".*\n", ["", *text.splitlines(keepends=True)]),
            ]
        )
        if places := list(re.finditer(pattern, text)):
            start, end = chance.choice(places).span()
            text = text[:start] + chance.choice(choices) + text[end:]
    return text.encode()


def tables_of_file(data):
    content = read_certificate(data)
    return [content] if isinstance(content, ErrorTable) else [r.table for r in content.ranges]


def tables_of_typing(data):
    return [published("200g", points=read_error_table(data))]


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ((DATA / "certificate-220g.json").read_text(encoding="utf-8"), tables_of_file),
        (DCC, tables_of_file),
        (two_ranges("NAWI-MI"), tables_of_file),
        (two_ranges("NAWI-MR"), tables_of_file),
        (TYPED, tables_of_typing),
    ],
    ids=["json", "dcc", "multi-interval", "multi-range", "typed"],
)
def test_damaged_input_gives_a_result_or_a_clear_refusal(text, read):
    chance = random.Random(111)
    refused = 0
    for _ in range(ROUNDS):
        try:
            for table in read(damaged(text, chance)):
                derivation = derive(table, chance.choice([None, None, None, *MODELS]))
                at = derivation.at(table.reach)
                assert isfinite(at.U_global)
                assert derivation.formula[-1].at(table.reach) >= at.U_global > 0
                assert not shortfalls(table, derivation.formula)
                assert derivation.balance().intervals[-1].max == table.reach
        except BadInput as refusal:
            refused += 1
            assert "\n" not in str(refusal)
            assert 10 < len(str(refusal)) < 400
    assert 0 < refused < ROUNDS

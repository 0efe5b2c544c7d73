"""The real command, in a process of its own."""

import json
import os
import subprocess
import sys

import pytest

from tests.metrology.records import by_mass
from tests.support.examples import EXAMPLES, EXPECTED, ROOT

SHAMPOO = (EXAMPLES / "shampoo.json").read_text()


def changed(old, new):
    assert old in SHAMPOO
    return SHAMPOO.replace(old, new, 1).encode()


def first_gross(text):
    return changed('"1088.50"', text)


BAD = {
    "empty": (b"", "Line 1, column 1"),
    "malformed": (changed('"format": 1,', '"format": 1'), "Line 3, column 2"),
    "truncated": (SHAMPOO[:600].encode(), "malformed or cut off"),
    "binary": (b"%PDF-1.7\n\xe2\xe3\xcf\xd3", "Byte 10 is not UTF-8"),
    "oversized": (SHAMPOO.encode() + b" " * 2_000_000, "larger than 2 MB"),
    "nested": (b"[" * 1_000_000, "nested more than 12 deep"),
    "crowded": (b"[" + b"{}," * 600_000 + b"{}]", "more than 100000 values"),
    "long-series": (first_gross('"1088.50",' * 2000 + "1"), "gross.readings: At most 2000 entries"),
    "long-name": (changed("Shampoo", "x" * 4001), "product.name: At most 4000 characters"),
    "list": (b"[]", "A JSON object is expected"),
    "nan": (first_gross("NaN"), "gross.readings[1]: “NaN” is not a decimal number"),
    "infinity": (first_gross('"Infinity"'), "gross.readings[1]: “Infinity” is not"),
    "huge": (first_gross("1e999999"), "gross.readings[1]: “1E+999999” is too large"),
    "huge-text": (first_gross('"1e999999"'), "gross.readings[1]: “1e999999” is too large"),
    "tiny": (first_gross("1e-999999"), "too many decimals"),
    "endless-digits": (first_gross("9" * 100_000), "gross.readings[1]"),
    "comma": (first_gross('"1088,50"'), "is not a decimal number like 12.5"),
    "negative": (first_gross("-1088.50"), "gross.readings[1]: -1088.50 must be greater than zero"),
    "negative-tare": (changed('"62.18"', "-1"), "tare.readings[1]: -1 must not be negative"),
    "tare-above-gross": (first_gross("50"), "gross.readings[1]: The tare is above the gross"),
    "above-max": (first_gross("5100.01"), "gross.readings[1]: 5100.01 g is above this balance's"),
    "between-steps": (first_gross("1088.505"), "shows steps of 0.01 g"),
    "unknown-field": (changed('"nominal"', '"nomnal"'), "product.nomnal: This field is unknown"),
    "field-twice": (changed('"format": 1', '"format": 1, "format": 1'), "given twice"),
    "future-format": (changed('"format": 1', '"format": 2'), "format: This version reads"),
    "unknown-rules": (changed("eu-76-211", "eu\\n\\u001b[2J"), "rules: “eu  [2J” is none of"),
    "unknown-status": (changed("verified", "new\\u001b"), "balances.A: 'status' must be one of"),
    "half-a-character": (changed("Shampoo", "\\ud800"), "product.name: The text holds a broken"),
}
ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


def run(folder, *arguments, python=()):
    env = os.environ | {"FILLCHECK_DATA": str(folder / "data"), "PYTHONUTF8": "1"}
    env |= {"DJANGO_SETTINGS_MODULE": "fillcheck.settings", "PYTHONPATH": str(ROOT)}
    command = [sys.executable, *python, "-m", "fillcheck", "evaluate", *map(str, arguments)]
    return subprocess.run(
        command, cwd=folder, env=env, capture_output=True, encoding="utf-8", timeout=120
    )


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    """One call with every bad record, and good ones after them."""
    folder = tmp_path_factory.mktemp("records")
    files = {name: data for name, (data, _) in BAD.items()}
    files |= {name: SHAMPOO.replace("Shampoo", "Шампон").encode(name) for name in ENCODINGS}
    for name, data in files.items():
        (folder / name).write_bytes(data)
    return run(folder, "--json", "no\nsuch", ".", *files)


@pytest.mark.parametrize("name", BAD)
def test_a_bad_record_gets_one_line_with_its_place_and_cause(mixed, name):
    [line] = [line for line in mixed.stderr.splitlines() if line.startswith(f"{name}: ")]

    assert BAD[name][1] in line
    assert line.isprintable()
    assert len(line) < 250


def test_bad_records_end_with_status_one_and_nothing_but_their_lines(mixed):
    lines = mixed.stderr.splitlines()

    assert (mixed.returncode, len(lines)) == (1, len(BAD) + 2)
    assert all("The file cannot be read" in line for line in lines[:2])


def test_good_records_in_any_unicode_encoding_are_evaluated_after_bad_ones(mixed):
    results = [json.loads(line) for line in mixed.stdout.splitlines()]

    found = [(r["file"], r["verdict"], r["budget"]["U_reported"]) for r in results]
    assert found == [(name, "accepted", "1.34") for name in ENCODINGS]


def test_any_verdict_ends_with_status_zero_writes_nothing_and_imports_nothing_heavy(tmp_path):
    paths = [EXAMPLES / f"{name}.json" for name in EXPECTED]

    done = run(tmp_path, "--json", *paths, python=["-X", "importtime"])

    verdicts = [json.loads(line)["verdict"] for line in done.stdout.splitlines()]
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert (done.returncode, verdicts) == (0, [case["verdict"] for case in EXPECTED.values()])
    assert "metrology.evaluation" in imported
    assert not [name for name in imported if name.startswith(("weasyprint", "scipy.stats"))]
    assert not list(tmp_path.iterdir())


def test_people_get_the_verdict_the_budget_and_the_check_and_no_forged_line(tmp_path):
    forged = by_mass([400] * 30) | {"checks_required": True}
    (tmp_path / "forged").write_text(json.dumps(forged).replace('"A"', '"A\\nAccepted.\\u001b"'))

    done = run(tmp_path, EXAMPLES / "shampoo.json", "forged", "--monte-carlo")

    lines = done.stdout.splitlines()
    assert [line for line in lines if line.startswith("Accepted.")] == [lines[2]]
    assert "k = 2, U = 1.34 ml: within TNE/5 = 3 ml" in done.stdout
    assert "The Monte Carlo interval, ±1.31 ml, agrees" in done.stdout
    assert all(line.isprintable() for line in lines)


def test_hundreds_of_records_keep_their_order_and_their_refusals(tmp_path):
    names = [str(number) for number in range(250)]
    for name in names:
        (tmp_path / name).write_text("" if name == "123" else SHAMPOO, encoding="utf-8")

    as_json, as_text = run(tmp_path, "--json", *names), run(tmp_path, *names)

    names.remove("123")
    assert [json.loads(line)["file"] for line in as_json.stdout.splitlines()] == names
    assert [line for line in as_text.stdout.splitlines() if line.isdigit()] == names
    for done in (as_json, as_text):
        assert (done.returncode, done.stderr.count("\n"), done.stderr[:5]) == (1, 1, "123: ")

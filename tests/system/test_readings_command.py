import json

import pytest

from fillcheck.management.commands.readings import Command


@pytest.fixture
def readings(tmp_path, monkeypatch, capsys):
    """Run the command on a file, and give its status or last words, its output and its errors."""
    monkeypatch.chdir(tmp_path)

    def run(content, *options):
        (tmp_path / "packs.csv").write_bytes(content.encode())
        try:
            Command().run_from_argv(["fillcheck", "readings", "packs.csv", *options])
            status = 0
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_grams_are_printed_one_a_line_and_a_total_is_pointed_out(readings):
    status, out, err = readings("No;Mass (kg)\n1;0,4985\n2;1,5\nSum;1,9985\n")
    assert (status, out) == (0, "498.5\n1500\n")
    assert err.startswith("packs.csv: line 4: skipped")


def test_json_counts_lines_from_one_and_a_refusal_fails_the_command(readings):
    status, out, err = readings("498.50\n\n-3\n", "--json")
    assert json.loads(out) == [
        {"line": 1, "grams": "498.50"},
        {"line": 3, "refused": "“-3” must be more than zero."},
    ]
    assert (status, err) == (1, "packs.csv: line 3: “-3” must be more than zero.\n")


def test_a_log_may_hold_negative_values(readings):
    status, out, _ = readings("S S      -2.50 g\r\n\r\nS +\r\n", "--protocol", "mt-sics", "--json")
    assert status == 1
    assert json.loads(out) == [
        {"line": 1, "grams": "-2.50"},
        {"line": 3, "refused": "The balance is overloaded."},
    ]


def test_a_question_names_the_option_that_answers_it(readings):
    table = "Tare;Gross\n12;1.080\n"
    assert "--column with one of: “Tare” “Gross”" in readings(table)[0]
    assert "--decimal-mark" in readings(table, "--column", "Gross")[0]
    assert readings(table, "--column", "Gross", "--decimal-mark", ",")[:2] == (0, "1080\n")


def test_an_empty_file_is_named(readings):
    assert readings("")[0] == "packs.csv: No readings were found."

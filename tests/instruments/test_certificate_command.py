import json

import pytest
from pytest import approx

from instruments.management.commands.certificate import Command
from tests.metrology.instruments.calibration.examples import DATA, DCC, two_ranges


@pytest.fixture
def run(capsys):
    def run(path, *options):
        Command().run_from_argv(["fillcheck", "certificate", str(path), *options])
        printed = capsys.readouterr().out
        return json.loads(printed) if "--json" in options else printed

    return run


def test_json_has_the_fit_the_formula_and_the_values_at_a_reading(run):
    result = run(DATA / "certificate-220g.json", "--at", "190", "--json")
    assert (result["model"], result["dof"], len(result["coefficients"])) == ("degree-2", 10, 3)
    assert result["chi2"] == approx(13.84, abs=0.005)
    assert [line["max"] for line in result["formula"]] == [81, 220]
    at = [result["at"][name] for name in ("error", "U_error", "u_reading", "U_global")]
    assert at == approx([269e-6, 101e-6, 85e-6, 467e-6], abs=1e-6)


def test_people_see_the_formula_and_the_reasons(run):
    printed = run(DATA / "certificate-200g.json")
    assert "up to 200 g: U = 0.000267 g + 7.16e-6 · R" in printed
    assert "Line through zero: agrees with the table" in printed


def test_a_model_can_be_chosen(run):
    result = run(DATA / "certificate-200g.json", "--model", "interpolation", "--at", "45", "--json")
    assert (result["model"], result["chi2"]) == ("interpolation", None)
    assert result["at"]["error"] == approx(0.0002)


def test_a_dcc_gives_the_derived_formula_and_the_verdict_on_its_own(run):
    result = run(DATA / "dcc-balance.xml", "--json")
    [line] = result["formula"]
    assert line["a"] + 5000 * line["b"] > 0.036 + 0.046
    assert result["stated"]["accepted"] is False
    assert result["certificate"]["number"] == "EX-2026-0001"
    assert "The stated formula is not accepted" in run(DATA / "dcc-balance.xml")


def test_a_multi_range_balance_is_asked_about(run, tmp_path):
    path = tmp_path / "two.xml"
    path.write_text(two_ranges("NAWI-MR"), encoding="utf-8")
    with pytest.raises(SystemExit, match=r"--range: 1 \(Max 5100 g\), 2 \(Max 10200 g\)"):
        run(path)
    assert run(path, "--range", "2", "--json")["formula"][0]["max"] == 10200


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("absent.json", (), "absent.json: The file cannot be read"),
        ("certificate-200g.json", ("--at", "201"), "--at: .* from 0 to 200 g, not 201 g"),
        ("certificate-200g.json", ("--at", "NaN"), "--at: “NaN” is not a number"),
        ("certificate-200g.json", ("--model", "degree-4"), "needs at least 10 points"),
    ],
)
def test_bad_input_ends_with_one_line_that_names_the_file(run, name, options, cause):
    with pytest.raises(SystemExit, match=cause) as stop:
        run(DATA / name, *options)
    assert name in stop.value.code
    assert "\n" not in stop.value.code


@pytest.mark.parametrize(("content", "cause"), [(b"\n", "is empty"), (b"%PDF-1.7", "A PDF cannot")])
def test_a_file_of_another_kind_is_named_as_such(run, tmp_path, content, cause):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(SystemExit, match=cause):
        run(tmp_path / "file")


def test_a_formula_below_its_table_is_raised_and_the_command_says_so(run):
    result = run(DATA / "certificate-3000g.json", "--at", "1000", "--json")
    [line] = result["formula"]
    assert result["at"]["U_formula"] == approx(line["a"] + 1000 * line["b"])
    assert result["at"]["U_formula"] >= 0.05
    assert result["raised"]["fitted_formula"] == [{"max": 3000, "a": 0.0115, "b": 1.97e-5}]
    assert "was raised" in result["warnings"][0]
    assert "was raised" in run(DATA / "certificate-3000g.json")
    assert run(DATA / "certificate-200g.json", "--json")["raised"] is None


def test_a_formula_whose_ids_end_in_a_uuid_is_accepted(run):
    stated = run(DATA / "dcc-uuid-ids.xml", "--json")["stated"]
    assert (stated["formula"], stated["accepted"]) == ([{"max": 2000, "a": 0.016, "b": 4e-5}], True)


def test_what_is_not_understood_in_a_dcc_is_named(run, tmp_path):
    path = tmp_path / "other.xml"
    path.write_text(DCC.replace("eccentricityMeasurement", "offCentre"), encoding="utf-8")
    assert run(path, "--json")["unread"] == ["the result “NAWI_offCentre”"]
    assert "Not understood, and not used: the result “NAWI_offCentre”." in run(path)

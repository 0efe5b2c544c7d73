"""`fillcheck rules` and `evaluate --rules`, which need no installation."""

import io
import json
import os
import runpy
import subprocess
import sys
from contextlib import suppress

import pytest
from django.core.management import call_command

from metrology.law import library
from metrology.law.rule_files import read_rule_set
from metrology.messages import BadInput
from tests.support.examples import EXAMPLES, EXPECTED, ROOT, example
from tests.support.rule_files import rule_file

SHAMPOO = EXAMPLES / "shampoo.json"


def call(*arguments):
    out, errors = io.StringIO(), io.StringIO()
    with suppress(SystemExit):
        call_command(*map(str, arguments), stdout=out, stderr=errors)
    return out.getvalue(), errors.getvalue()


def run(folder, *arguments):
    env = os.environ | {"FILLCHECK_DATA": str(folder / "data"), "PYTHONIOENCODING": "cp1252"}
    env |= {"DJANGO_SETTINGS_MODULE": "fillcheck.settings", "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "fillcheck", *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, timeout=120)
    assert not (folder / "data").exists()
    return done


def figures(*arguments):
    out, errors = call("evaluate", "--json", *arguments)
    if errors:
        return errors
    result = json.loads(out)
    return {name: part for name, part in result.items() if name not in ("rules", "law")}


def written(path, content):
    path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
    return path


@pytest.fixture
def country_module(monkeypatch):
    rules = runpy.run_path(ROOT / "tests" / "released" / "1.0.0" / "country_module.py")["RULES"]
    monkeypatch.setattr(library, "_added", {rules.key: rules.as_data})
    return rules.key


def test_the_list_has_key_name_and_first_day():
    listed = json.loads(call("rules", "--json")[0])
    german = {"key": "de-fpackv", "name": "Germany, Fertigpackungsverordnung 2020"}
    assert german | {"valid_from": "2020-12-01"} in listed
    assert [line.split()[0] for line in call("rules")[0].splitlines()] == library.keys()


@pytest.mark.parametrize("key", [*library.keys(), "xx-example"])
def test_a_printed_rule_set_judges_every_example_as_its_key_does(tmp_path, country_module, key):
    file = written(tmp_path / "rules.toml", call("rules", key)[0].encode())
    judged = 0
    for name in EXPECTED:
        record = written(tmp_path / "record.json", example(name) | {"rules": key})
        by_key = figures(record, "--edition", 2)
        written(record, example(name) | {"rules": "nobody-knows"})
        assert figures(record, "--edition", 2, "--rules", file) == by_key, name
        judged += isinstance(by_key, dict)
    assert judged > 10


def test_a_country_module_has_a_page_and_a_file(client, inspector, country_module):
    client.force_login(inspector, backend="django.contrib.auth.backends.ModelBackend")
    page = client.get(f"/rules/?set={country_module}").text
    assert "The department wrote this rule set" in page
    assert "Holds from" not in page
    file = client.get(f"/rules/file.toml?set={country_module}&from=0001-01-01").content
    assert read_rule_set(file).tolerances.largest == 30_000


def test_a_printed_file_is_utf_8_in_any_pipe(tmp_path):
    done = run(tmp_path, "rules", "de-fpackv")
    assert done.returncode == 0
    assert done.stdout == (library.TEXTS / "de-fpackv" / "2020-12-01.toml").read_bytes()


def test_a_check_names_each_mistake_and_fails(tmp_path):
    written(tmp_path / "a.toml", rule_file(("n = 20", "n = 0"), ('"every-pack"', '"all"')))
    done = run(tmp_path, "rules", "--check", "a.toml")
    assert (done.returncode, done.stdout) == (1, b"")
    assert [line.split(b": ")[:2] for line in done.stderr.splitlines()] == [
        [b"a.toml", b"double_limit.binds"],
        [b"a.toml", b"tests[3].plans[1].samples[1].n"],
    ]


def test_a_check_of_a_sound_file_gives_chances_and_cautions(tmp_path):
    file = written(tmp_path / "a.toml", rule_file(('"0.503"', '"0.305"')))
    text = " ".join(call("rules", "--check", file)[0].split())
    # scipy.stats gave these.
    assert "among 20 accepts a good batch 91.2 %, a bad batch 45.2 %" in text
    assert "factor 0.640 accepts a good batch 99.5 %, a bad batch 32.9 %" in text
    assert "Caution: tests[2].plans[1] (Non-destructive test, 100 – 500): The factor 0.305" in text


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["rules", "xx"], "“xx” is none of the rule sets"),
        (["rules", "--check", "missing.toml"], "missing.toml: The file cannot be read"),
        (["evaluate", SHAMPOO, "--rules", SHAMPOO], "shampoo.json: Line 1"),
        (["evaluate", SHAMPOO, "--edition", 99], "--edition: Edition 99 is from a later release"),
        (["evaluate", SHAMPOO, "--edition", 0], "--edition: There is no edition 0."),
    ],
)
def test_a_bad_argument_is_refused_by_name(arguments, cause):
    with pytest.raises(BadInput, match=cause):
        call(*arguments)


def test_a_rule_file_needs_edition_two_and_then_decides(tmp_path):
    strict = written(tmp_path / "a.toml", rule_file(('"15"', '"0.5"')))
    record = example("shampoo") | {"edition": 2}
    record["product"]["e_mark"] = True
    second = written(tmp_path / "second.json", record)
    early = written(tmp_path / "e.json", record | {"date": "2019-12-31"})

    assert "--rules: Edition 1 takes no rule file" in figures(SHAMPOO, "--rules", strict)
    assert "Edition 1 takes no" in figures(second, "--rules", strict, "--edition", 1)
    assert "date: These rules hold from 2020-01-01" in figures(early, "--rules", strict)
    assert figures(second, "--rules", strict)["verdict"] == "invalid"  # U is above TNE/5
    assert [figures(second, "--edition", n)["edition"] for n in (1, 2)] == [1, 2]

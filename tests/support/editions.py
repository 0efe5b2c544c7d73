"""A made-up edition, as a later release would bring one."""

import shutil
from dataclasses import replace

import pytest

from metrology import editions
from metrology.law import library

LENIENT = {'factor = "0.503"': 'factor = "2.5"', 'factor = "0.379"': 'factor = "2.5"'}


@pytest.fixture
def later_edition(monkeypatch, tmp_path):
    """Calling it adds the next edition, whose copy of the Directive has these changes."""

    def add(changes=LENIENT, valid_from="2009-04-11"):
        texts = shutil.copytree(library.TEXTS, tmp_path / "texts")
        text = library.file_of(library.rule_set("eu-76-211")).read_text(encoding="utf-8")
        old, number = library.rule_set("eu-76-211").edition, editions.newest().number + 1
        dated = {"valid_from = 2009-04-11": f"valid_from = {valid_from}"}
        for before, after in (
            changes | dated | {f"edition = {old}": f"edition = {number}"}
        ).items():
            assert before in text
            text = text.replace(before, after)
        (texts / "eu-76-211" / f"{valid_from}.{number}.toml").write_text(text, encoding="utf-8")
        monkeypatch.setitem(editions.EDITIONS, number, replace(editions.newest(), number=number))
        monkeypatch.setattr(library, "TEXTS", texts)
        return number

    return add

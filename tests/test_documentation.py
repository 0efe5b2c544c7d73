import re

import pytest
from pydantic import BaseModel

import fillcheck
from metrology.record import details, parts, whole
from tests.metrology.records import poured
from tests.support.examples import EXPECTED, ROOT, example

PAGES = {
    name: (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")
    for name in ("method", "validation", "record")
}
NAMED = set(re.findall(r"`([\w-]+)`", PAGES["record"]))


@pytest.mark.parametrize("page", PAGES)
def test_the_files_functions_and_tests_that_a_page_names_exist(page):
    named = re.findall(r"`(\w+/[\w/.-]+\.(?:py|json))(?:::(\w+))?`", PAGES[page])
    linked = re.findall(r"\]\((\w+\.md)", PAGES[page])

    assert named or page == "record"
    for path, name in named:
        source = (ROOT / path).read_text(encoding="utf-8")
        assert not name or re.search(rf"\b(def|class) {name}\b", source), f"{path}::{name}"
    assert all((ROOT / "docs" / link).is_file() for link in linked)


def test_every_field_of_a_record_is_documented():
    models = [
        model
        for module in (details, parts, whole)
        for model in vars(module).values()
        if isinstance(model, type) and issubclass(model, BaseModel)
    ]

    assert {field for model in models for field in model.model_fields} - NAMED == set()


def test_every_finding_code_is_documented():
    sources = (path.read_text(encoding="utf-8") for path in (ROOT / "metrology").rglob("*.py"))
    codes = {code for text in sources for code in re.findall(r'\bFinding\(\s*"([\w-]+)"', text)}

    assert "mean-too-low" in codes
    assert codes - NAMED == set()


def test_every_field_and_line_key_of_a_result_is_documented():
    names = set()
    for record in (*map(example, EXPECTED), poured([500])):
        result = fillcheck.evaluate(record)
        names.update(result, *(part for part in result.values() if isinstance(part, dict)))
        for line in result["budget"]["lines"]:
            names.update(line, line["key"].split("."))

    assert names - NAMED == set()

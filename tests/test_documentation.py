"""The manual's links and names lead somewhere, and it leaves out nothing that is public."""

import pkgutil
import re

import pytest
from django.utils.module_loading import autodiscover_modules
from pydantic import BaseModel

import fillcheck
from accounts.audit.codes import Actions
from fillcheck.cli import USAGE
from tests.metrology.records import poured
from tests.pictures.tutorial import FOLDER, PICTURES
from tests.released.freeze import commands
from tests.support.examples import EXPECTED, ROOT, example

PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in (ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md")))
}
PACKAGES = sorted(path.parent for path in ROOT.glob("*/__init__.py"))
SOURCES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for package in PACKAGES
    for path in package.rglob("*.py")
}
DJANGOS_OPTIONS = {
    *("--force-color", "--help", "--no-color", "--pythonpath"),
    *("--settings", "--traceback", "--verbosity", "--version"),
}


def reference(name):
    return PAGES[f"docs/reference/{name}.md"]


def in_code_type(text):
    return set(re.findall(r"`([\w.-]+)`", text))


def prose(page):
    return re.sub(r"```.*?```", "", PAGES[page], flags=re.DOTALL)


def links(page):
    """Each relative link, as the path that it leads to and its anchor."""
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        yield ((ROOT / page).parent / path).resolve() if path else ROOT / page, anchor


def anchors(page):
    """The anchors that GitHub makes of the headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES)
def test_every_link_and_anchor_resolves(page):
    for path, anchor in links(page):
        assert path.exists(), path
        assert not anchor or anchor in anchors(path.relative_to(ROOT).as_posix()), (path, anchor)


def test_the_index_lists_every_page():
    listed = {path for path, _ in links("docs/README.md")}

    assert set(ROOT.glob("docs/**/*.md")) - listed == {ROOT / "docs" / "README.md"}


def test_every_picture_is_shown_and_is_one_that_the_command_takes():
    taken = {FOLDER / f"{name}.png" for name in PICTURES}
    kept = {path for path in ROOT.glob("docs/**/*.*") if path.suffix != ".md"}
    shown = {path for page in PAGES for path, _ in links(page) if path.suffix == ".png"}

    assert kept == shown == taken
    assert [path.name for path in kept if path.stat().st_size > 150_000] == []


@pytest.mark.parametrize("page", PAGES)
def test_the_files_functions_and_tests_that_a_page_names_exist(page):
    named = re.findall(r"`(\w+/(?:[\w/.-]+\.\w+|(?:[a-z_\d.]+/)*))(?:::(\w+))?`", PAGES[page])
    named += re.findall(r" ((?:examples|tests)/[\w/-]+\.\w+)()", PAGES[page])  # in commands

    missing = [
        f"{path}::{name}"
        for path, name in named
        if not (ROOT / path).exists()
        or (name and not re.search(rf"\b(def|class) {name}\b", SOURCES[path]))
    ]
    assert missing == []


def test_the_pages_that_the_source_cites_exist():
    texts = (*SOURCES.values(), (ROOT / "docker-compose.yml").read_text(encoding="utf-8"))
    cited = {page for text in texts for page in re.findall(r"\bdocs/[\w/-]+\.md", text)}

    assert cited - PAGES.keys() == set()


def test_the_public_python_names_can_be_imported():
    section = reference("public").partition("## Python names")[2].partition("\n## ")[0]
    names = {name for name in in_code_type(section) if "." in name}

    assert {f"fillcheck.{name}" for name in fillcheck.__all__} <= names
    for name in names:
        pkgutil.resolve_name(name)


def test_every_command_and_option_is_documented():
    rows = dict(re.findall(r"^\| `(\w+)(.*)", reference("commands"), re.MULTILINE))

    assert set(re.findall(r"^  (\w+)", USAGE, re.MULTILINE)) == rows.keys()
    for command, arguments in commands().items():
        options = {word for word in arguments if word.startswith("--")} - DJANGOS_OPTIONS
        assert options - set(re.findall(r"--[\w-]+", rows[command])) == set(), command


def test_every_audit_action_is_documented():
    autodiscover_modules("actions")
    codes = {code for actions in Actions.__subclasses__() for code in actions.values}

    assert "inspection.signed" in codes
    assert codes - in_code_type(reference("public")) == set()


def test_the_refusal_codes_that_the_manual_names_exist():
    section = reference("public").partition("## Refusal codes")[2].partition("\n## ")[0]
    named = in_code_type(section.partition("|")[2])
    codes = {code for text in SOURCES.values() for code in re.findall(r'code="([\w-]+)"', text)}

    assert "above-max" in named
    assert named - codes == set()


def test_every_field_of_a_record_is_documented():
    modules = [
        pkgutil.resolve_name(path.removesuffix(".py").removesuffix("/__init__").replace("/", "."))
        for path in SOURCES
        if path.startswith(("metrology/record/", "metrology/goods/"))
    ]
    fields = {
        field
        for module in modules
        for model in vars(module).values()
        if isinstance(model, type) and issubclass(model, BaseModel)
        if model.__module__ == module.__name__
        for field in model.model_fields
    }

    assert {"nominal", "residue"} <= fields
    assert fields - in_code_type(reference("record")) == set()


def test_every_finding_code_is_documented():
    sources = (text for path, text in SOURCES.items() if path.startswith("metrology/"))
    codes = {code for text in sources for code in re.findall(r'\bFinding\(\s*"([\w-]+)"', text)}

    assert "mean-too-low" in codes
    assert codes - in_code_type(reference("record")) == set()


def test_every_field_and_line_key_of_a_result_is_documented():
    names = set()
    for record in (*map(example, EXPECTED), poured([500])):
        result = fillcheck.evaluate(record)
        names.update(result, *(part for part in result.values() if isinstance(part, dict)))
        for criterion in result["criteria"]:
            names.update(criterion, [criterion["code"]])
        for line in result["budget"]["lines"]:
            names.update(line, line["key"].split("."))

    assert names - in_code_type(reference("record")) == set()

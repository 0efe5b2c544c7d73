"""Every refusal has a stable code, and the code reaches whoever catches the refusal."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.forms.passwords import NewPasswordForm
from accounts.stored_files import read_scan
from common.forms.number_fields import MassField
from instruments.forms.balances import VerifiedForm
from instruments.models import Instrument
from metrology.messages import BadInput, located
from metrology.reading.numbers import read_mass
from metrology.reading.protocols import NotAWeighing, read_line
from metrology.reading.tables import Question, read_table

ROOT = Path(__file__).parent.parent
PACKAGES = (
    *("fillcheck", "office", "inspections", "budgets"),
    *("instruments", "accounts", "common", "metrology"),
)
KEBAB_CASE = re.compile(r"[a-z][a-z0-9]*(-[a-z0-9]+)*")
TEXT_MAKERS = {"_", "gettext", "gettext_lazy", "ngettext", "pgettext", "say", "str"}


def name_of(node: ast.expr) -> str:
    return getattr(node, "attr", None) or getattr(node, "id", "")


def code_of(call: ast.Call) -> ast.expr | None:
    return next((keyword.value for keyword in call.keywords if keyword.arg == "code"), None)


def is_text(node: ast.expr) -> bool:
    if isinstance(node, ast.Call):
        return name_of(node.func) in TEXT_MAKERS
    return isinstance(node, ast.Constant | ast.JoinedStr | ast.BinOp)


def calls_to_parent(definition: ast.ClassDef) -> list[ast.Call]:
    calls = (node for node in ast.walk(definition) if isinstance(node, ast.Call))
    return [call for call in calls if name_of(call.func) == "__init__"]


def sets_own_code(definition: ast.ClassDef) -> bool:
    """A class sets its own code if it calls its parent's `__init__` and takes no `code` itself."""
    takes_code = any(isinstance(n, ast.arg) and n.arg == "code" for n in ast.walk(definition))
    return bool(calls_to_parent(definition)) and not takes_code


def fault_of(call: ast.Call) -> str | None:
    if call.args and isinstance(by_field := call.args[0], ast.Dict):
        lost = code_of(call) or any(map(is_text, by_field.values))
        return "Django drops a code beside a dict: give each field's error one" if lost else None
    if (code := code_of(call)) is None:
        return "the refusal has no code"
    choices = [code.body, code.orelse] if isinstance(code, ast.IfExp) else [code]
    for each in choices:
        if isinstance(each, ast.Constant) and not KEBAB_CASE.fullmatch(str(each.value)):
            return f"the code {each.value!r} is not kebab-case"
    return None


def codes_in(sources: dict[str, str]) -> set[str]:
    trees = (ast.parse(text) for text in sources.values())
    calls = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call))
    given = (
        code for call in calls if name_of(call.func) != "Criterion" and (code := code_of(call))
    )
    choices = ([c.body, c.orelse] if isinstance(c, ast.IfExp) else [c] for c in given)
    texts = (each.value for some in choices for each in some if isinstance(each, ast.Constant))
    return {text for text in texts if KEBAB_CASE.fullmatch(str(text))}


def faults(sources: dict[str, str]) -> Iterator[str]:
    nodes = [(path, node) for path, text in sources.items() for node in ast.walk(ast.parse(text))]
    classes = [(path, node) for path, node in nodes if isinstance(node, ast.ClassDef)]
    refusals = {"BadInput", "ValidationError", "Status"}  # a balance's status becomes a refusal
    while more := {c.name for _, c in classes if refusals & {*map(name_of, c.bases)}} - refusals:
        refusals |= more
    subclasses = [(path, c) for path, c in classes if refusals & {*map(name_of, c.bases)}]
    need_code = refusals - {c.name for _, c in subclasses if sets_own_code(c)}

    calls = [(path, node) for path, node in nodes if isinstance(node, ast.Call)]
    made = [(path, call) for path, call in calls if name_of(call.func) in need_code]
    made += [(path, call) for path, c in subclasses for call in calls_to_parent(c)]
    for path, call in made:
        if fault := fault_of(call):
            yield f"{path}:{call.lineno}: {fault}"
    for path, call in calls:
        if name_of(call.func) == "add_error" and call.args and is_text(call.args[-1]):
            yield f"{path}:{call.lineno}: a text has no code: wrap it in a ValidationError"


SOURCES = {
    path.relative_to(ROOT).as_posix(): path.read_text("utf-8")
    for package in PACKAGES
    for path in sorted((ROOT / package).rglob("*.py"))
}


def test_every_refusal_in_the_source_has_a_code():
    assert {path.partition("/")[0] for path in SOURCES} == set(PACKAGES)
    found = list(faults(SOURCES))
    assert not found, "\n".join(found)


def test_no_code_is_lost_and_each_new_one_is_listed():
    listed = (ROOT / "tests" / "released" / "refusal_codes.txt").read_text().split()
    assert sorted(codes_in(SOURCES)) == listed


@pytest.mark.parametrize(
    "source",
    [
        'BadInput("No.")',
        'BadInput("No.", code="Above_Max")',
        'forms.ValidationError(_("No."))',
        'ValidationError({"name": _("No.")}, code="name-taken")',
        'form.add_error("name", _("No."))',
        'Odd("No.")\nclass Odd(Rare): ...\nclass Rare(BadInput): ...',
        'class Odd(BadInput): __init__ = lambda self: super().__init__("No.")',
    ],
)
def test_a_refusal_without_a_good_code_is_named_by_file_and_line(source):
    [fault] = faults({"example.py": source})
    assert fault.startswith("example.py:1: ")


@pytest.mark.parametrize(
    ("text", "code"),
    [("abc", "not-a-number"), ("1.080", "ambiguous-number"), ("5 oz", "unknown-unit")],
)
def test_the_code_of_a_typed_number_survives_a_place_and_a_form_field(text, code):
    with pytest.raises(BadInput) as refusal, located("Line 3"):
        read_mass(text)
    assert refusal.value.code == code
    with pytest.raises(ValidationError) as error:
        MassField().clean(text)
    assert error.value.code == code


@pytest.mark.parametrize(
    ("line", "code"),
    [("S D 12.30 g", "unstable"), ("S +", "overload"), ("hello", "unknown-line")],
)
def test_a_line_that_is_no_weighing_says_why_in_its_code(line, code):
    with pytest.raises(NotAWeighing) as refusal:
        read_line(line, "mt-sics")
    assert refusal.value.code == code


def test_the_balances_own_error_code_stays_in_the_message():
    with pytest.raises(NotAWeighing, match="reports an error: “Error 10b”") as refusal:
        read_line("S S Error 10b", "mt-sics")
    assert refusal.value.code == "balance-error"


def test_a_question_has_a_code():
    with pytest.raises(Question) as question:
        read_table("gross;tare\n512.3;27.3\n511.9;27.1\n")
    assert question.value.code == "ambiguous-column"


def test_a_refusal_for_one_field_keeps_its_code():
    form = NewPasswordForm({"password1": "one long password", "password2": "another one"})
    assert form.has_error("password2", "passwords-differ")


def test_a_certificates_form_keeps_the_code_of_the_specification():
    typed = {"accuracy_class": "III", "max_1": "3000", "e_1": "1", "min": "5000"}
    form = VerifiedForm(typed, instrument=Instrument(kind="balance"))
    assert form.has_error("min", "min-not-below-max")


def test_an_upload_that_is_no_scan_has_a_code():
    with pytest.raises(ValidationError) as error:
        read_scan(SimpleUploadedFile("scan.pdf", b"plain text"))
    assert error.value.code == "not-a-scan"

"""The mistakes in a rule file's data, each with its place, in words for the file's author."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, RootModel, ValidationError, model_validator
from pydantic_core import ErrorDetails

from metrology.law.faults import Fault, refuse
from metrology.law.plan_tables import Option, PlanTable, TestKind, batches_apart
from metrology.law.rule_set import RuleSet
from metrology.law.tables import Batches, rows_out_of_order
from metrology.messages import BadInput, Message
from metrology.schema import Flag, Number, faults_in, unknown_choice
from metrology.type_faults import fault_in_words

MAX_MISTAKES = 50

_TABLE = Message("A table of fields is expected here.")
_EXPECTED = {
    "extra_forbidden": Message("This field is unknown."),
    "missing": Message("This field is missing."),
    "model_type": _TABLE,
    "dict_type": _TABLE,
}
_CODES = {
    "extra_forbidden": "unknown-field",
    "missing": "required",
    "literal_error": "unknown-name",
}


def mistakes_of(data: dict[str, Any]) -> list[BadInput]:
    found = faults_in(_Checked, data)
    if len(found) <= MAX_MISTAKES:
        return found
    more = BadInput("There are further mistakes. Mend these first.", code="more-mistakes")
    return [*found[:MAX_MISTAKES], more]


class _Checked(RootModel[RuleSet]):
    model_config = ConfigDict(defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _check(cls, data: dict[str, Any]) -> RuleSet | None:
        try:
            return RuleSet.model_validate(data)
        except ValidationError as error:
            faults = error.errors(include_url=False, include_input=False)
        # A misspelt name is both unknown and missing; the unknown one shows the mistake.
        faults.sort(key=lambda fault: fault["type"] != "extra_forbidden")
        found = {fault["loc"]: _reworded(fault) for fault in faults[: MAX_MISTAKES + 1]}
        refuse((found | dict(_faults_between_rows(data))).items())
        return None


def _reworded(fault: ErrorDetails) -> BadInput:
    context = fault.get("ctx", {})
    if isinstance(cause := context.get("error"), BadInput):
        return cause
    code = _CODES.get(fault["type"], "invalid")
    return BadInput("%(cause)s", code=code, cause=_sentence(fault))


def _sentence(fault: ErrorDetails) -> Message:
    match fault["type"]:
        case "literal_error":
            return unknown_choice(fault).cause
        case "string_pattern_mismatch" if fault["loc"] == ("key",):
            return Message("A key has up to 36 small letters, digits and hyphens, like xx-2026.")
        case "string_pattern_mismatch":
            return Message("A language is named by two or three small letters, like de.")
    return _EXPECTED.get(fault["type"]) or fault_in_words(fault)


class _Outline(BaseModel):
    """An outline reads only the edges of rows, so that their order is checked in faulty rows."""

    model_config = ConfigDict(defer_build=True)


class _ToleranceRow(_Outline):
    up_to: Number


class _Tolerances(_Outline):
    smallest: Number
    rows: list[_ToleranceRow]


class _PlanRow(_Outline):
    batch: Batches


class _PlanTable(_Outline):
    kind: TestKind | None = None
    e_mark: Flag | None = None
    option: Option | None = None
    plans: Annotated[list[_PlanRow], Field(min_length=1)]


class _Tests(_Outline):
    tests: list[_PlanTable]


def _faults_between_rows(data: dict[str, Any]) -> Iterator[Fault]:
    with suppress(ValidationError):
        table = _Tolerances.model_validate(data.get("tolerances"))
        for path, refusal in rows_out_of_order([table.smallest, *(r.up_to for r in table.rows)]):
            yield ("tolerances", *path), refusal
    with suppress(ValidationError):
        tables = _Tests.model_validate(data).tests
        if any(table.keys() - PlanTable.model_fields for table in data["tests"]):
            return  # a misspelt option would look like an overlap
        outline = (((t.kind, t.e_mark, t.option), [row.batch for row in t.plans]) for t in tables)
        for path, refusal in batches_apart(outline):
            yield ("tests", *path), refusal

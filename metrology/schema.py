"""Strict, exact reading of JSON documents: records, certificates and instruments' data."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from datetime import date
from decimal import Decimal, InvalidOperation
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    AwareDatetime,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationError,
)
from pydantic_core import ErrorDetails

from metrology.messages import BadInput, check_size, quoted
from metrology.type_faults import fault_in_words

MAX_JSON_BYTES = 2_000_000
MAX_NESTING = 12
MAX_VALUES = 100_000
MAX_MAGNITUDE = 10**9
MAX_DECIMALS = 30

_NUMBER = re.compile(r"[+-]?(\d{1,40}(\.\d{0,40})?|\.\d{1,40})([eE][+-]?\d{1,9})?", re.ASCII)
_ORDINARY_NUMBER = re.compile(r"\d{1,9}(?:\.\d{1,9})?", re.ASCII)  # within every limit
_STRING_OR_MARK = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[][{},]', re.DOTALL)


ModelT = TypeVar("ModelT", bound=BaseModel)


class Strict(BaseModel):
    """An unknown field is an error, so that a typing mistake is never ignored."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, serialize_by_alias=True, defer_build=True
    )

    def as_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)


def _exact(value: object) -> Decimal:
    if isinstance(value, str) and _ORDINARY_NUMBER.fullmatch(value):
        return Decimal(value)
    if isinstance(value, list | dict):
        raise BadInput("A single number is expected here.", code="not-a-number")
    text = str(value).strip()
    if not _NUMBER.fullmatch(text):
        raise BadInput(
            "%(text)s is not a decimal number like 12.5.", code="not-a-number", text=quoted(value)
        )
    number = Decimal(text)
    if number.copy_abs() > MAX_MAGNITUDE or abs(int(number.as_tuple().exponent)) > MAX_DECIMALS:
        raise BadInput(
            "%(text)s is too large or has too many decimals.",
            code="number-out-of-range",
            text=quoted(value),
        )
    return number


def _positive(number: Decimal) -> Decimal:
    if number <= 0:
        raise BadInput("%(value)s must be greater than zero.", code="not-positive", value=number)
    return number


def _not_negative(number: Decimal) -> Decimal:
    if number < 0:
        raise BadInput("%(value)s must not be negative.", code="negative", value=number)
    return number


Number = Annotated[
    Decimal,
    PlainValidator(_exact),
    PlainSerializer(lambda number: f"{number:f}", return_type=str, when_used="json"),
]
Positive = Annotated[Number, AfterValidator(_positive)]
NotNegative = Annotated[Number, AfterValidator(_not_negative)]
Count = Annotated[int, Field(strict=True, ge=1, le=MAX_MAGNITUDE)]
Flag = Annotated[bool, Field(strict=True)]
Text = Annotated[str, Field(max_length=4000)]


def _written_out(value: object) -> object:
    """A bare number is refused, which pydantic would take for seconds since 1970."""
    if isinstance(value, date) or (isinstance(value, str) and re.match(r"\d{4}-", value)):
        return value
    raise BadInput("%(text)s is not a date like 2026-03-31.", code="not-a-date", text=quoted(value))


Day = Annotated[date, BeforeValidator(_written_out)]


Moment = Annotated[AwareDatetime, BeforeValidator(_written_out)]


def load_json(data: bytes) -> Any:
    """The JSON may be UTF-8, -16 or -32, with or without a mark. Its numbers stay exact."""
    check_size(data, MAX_JSON_BYTES)
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        raise BadInput(
            "Byte %(position)s is not UTF-8 or UTF-16 text. Save the file as UTF-8.",
            code="not-text",
            position=error.start + 1,
        ) from error
    _refuse_excess(text)
    try:
        return json.loads(
            text,
            parse_float=_fraction_number,
            parse_int=lambda digits: int(digits) if len(digits) < 40 else digits,
            parse_constant=str,  # NaN and Infinity are then refused with their field's name
            object_pairs_hook=_without_twins,
        )
    except json.JSONDecodeError as error:
        raise BadInput(
            "Line %(line)s, column %(column)s: the JSON is malformed or cut off (%(cause)s).",
            code="malformed",
            line=error.lineno,
            column=error.colno,
            cause=error.msg,
        ) from error


def _fraction_number(text: str) -> Decimal | str:
    try:
        return Decimal(text)
    except InvalidOperation:  # an exponent beyond any Decimal
        return text


def _refuse_excess(text: str) -> None:
    depth, values = 0, 1
    for token in _STRING_OR_MARK.finditer(text):
        first = text[token.start()]
        values += first == ","
        if values > MAX_VALUES:
            raise BadInput(
                "The JSON has more than %(limit)s values.", code="too-many-values", limit=MAX_VALUES
            )
        depth += (first in "[{") - (first in "]}")
        if depth > MAX_NESTING:
            raise BadInput(
                "The JSON is nested more than %(limit)s deep.",
                code="nested-too-deep",
                limit=MAX_NESTING,
            )


def _without_twins(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        [(twin, _)] = Counter(name for name, _ in pairs).most_common(1)
        raise BadInput(
            "The field %(name)s is given twice.", code="field-repeated", name=quoted(twin)
        )
    return fields


def parse(model: type[ModelT], data: object) -> ModelT:
    """The data is validated, or refused with the place and the cause of its first fault."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        refusal = next(_refusals(error, data))
    raise refusal


def faults_in(model: type[BaseModel], data: object) -> list[BadInput]:
    try:
        model.model_validate(data)
    except ValidationError as error:
        return list(_refusals(error, data))
    return []


def _refusals(error: ValidationError, data: object) -> Iterator[BadInput]:
    faults = error.errors(include_url=False, include_input=False)
    # A misspelt name is both unknown and missing; the unknown one shows the mistake.
    for fault in sorted(faults, key=lambda fault: fault["type"] != "extra_forbidden"):
        refusal, place = _refusal(fault), _place(fault["loc"], data)
        if place and isinstance(field := refusal.place, str) and field.isidentifier():
            place, refusal.message = f"{place}.{field}", refusal.cause
        yield refusal.at(place) if place else refusal


def _refusal(fault: ErrorDetails) -> BadInput:
    context = fault.get("ctx", {})
    if isinstance(cause := context.get("error"), BadInput):
        return cause
    match fault["type"]:
        case "extra_forbidden":
            return BadInput("This field is unknown.", code="unknown-field")
        case "missing":
            return BadInput("This field is missing.", code="required")
        case "union_tag_not_found":
            return BadInput(
                "The field %(name)s is missing.", code="required", name=context["discriminator"]
            )
        case "union_tag_invalid":
            return BadInput(
                "%(name)s must be one of %(known)s, not %(text)s.",
                code="unknown-name",
                name=context["discriminator"],
                known=context["expected_tags"],
                text=quoted(context["tag"]),
            )
        case "literal_error":
            return unknown_choice(fault)
        case "model_type" | "dict_type" | "model_attributes_type":
            return BadInput("A JSON object is expected here.", code="object-expected")
        case "string_unicode":
            return BadInput("The text holds a broken character.", code="not-text")
    return BadInput("%(cause)s", code="invalid", cause=fault_in_words(fault))


def unknown_choice(fault: ErrorDetails) -> BadInput:
    """The choices are quoted as JSON and TOML quote them."""
    choices = fault["ctx"]["expected"].replace("'", '"').replace(" or ", ", ")
    return BadInput("Write one of these: %(choices)s.", code="unknown-name", choices=choices)


def _place(path: tuple[int | str, ...], data: Any) -> str:
    """A place reads `gross.readings[3]`: from 1, without pydantic's names for unions."""
    place = ""
    for depth, step in enumerate(path, start=1):
        if isinstance(step, int):
            place += f"[{step + 1}]"
            data = data[step] if isinstance(data, list | tuple) else None
        elif isinstance(data, dict) and step not in data and step in data.values():
            continue
        elif step != "[key]" or depth < len(path):
            place += f".{step}" if step.isidentifier() and len(step) < 40 else f".{quoted(step)}"
            data = data.get(step) if isinstance(data, dict) else None
    return place.lstrip(".")

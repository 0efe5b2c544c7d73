"""A result as it is stored beside its record. Later releases must go on reading this form."""

import json
from dataclasses import fields
from functools import cache

from pydantic import ConfigDict, TypeAdapter

from metrology.evaluation import Evaluation, Result, beside_newest_edition
from metrology.record.base import Record


def write_result(evaluation: Evaluation) -> str:
    result = Result(**{field.name: getattr(evaluation, field.name) for field in fields(Result)})
    return _adapter().dump_json([result]).decode()[1:-1]


def read_result(stored: str, record: Record) -> Evaluation:
    """Nothing is computed again, but for the warning that a newer edition differs."""
    [result] = _adapter().validate_python([json.loads(stored)])
    return beside_newest_edition(Evaluation(**vars(result), record=record))


@cache
def _adapter() -> TypeAdapter[list[Result]]:
    """Pydantic takes no settings for a bare dataclass, but does for a list of them."""
    return TypeAdapter(list[Result], config=ConfigDict(ser_json_inf_nan="strings"))

"""Several faults of a rule set are refused at once, each with its own place."""

from collections.abc import Iterable

from pydantic import ValidationError
from pydantic_core import InitErrorDetails

from metrology.messages import BadInput

Fault = tuple[tuple[str | int, ...], BadInput]  # a path below what is being checked, and a cause


def refuse(faults: Iterable[Fault]) -> None:
    """A validator calls this, and pydantic puts the validator's own place before each path."""
    details = [
        InitErrorDetails(type="value_error", loc=path, input=None, ctx={"error": refusal})
        for path, refusal in faults
    ]
    if details:
        raise ValidationError.from_exception_data("rule set", details)

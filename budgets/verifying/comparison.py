"""A report's result is compared with a new evaluation of its record."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from metrology.messages import Message, quoted

RELATIVE_TOLERANCE = 1e-9  # far above what processors and libraries differ by
ABSOLUTE_TOLERANCE = 1e-12

# The figures of the public contract. Wording, and fields of later versions, may differ.
COMPARED = (
    "verdict",
    "tne",
    *("test.defectives", "test.below_twice_tne", "test.more_needed"),
    *("test.mean", "test.s", "test.mean_limit"),
    *("budget.u_tare", "budget.u_gross", "budget.u_net", "budget.density", "budget.u_density"),
    *("budget.u_c", "budget.dof", "budget.k", "budget.U", "budget.U_reported", "budget.fit"),
)


class Difference(NamedTuple):
    field: str
    reported: str | None
    recomputed: str | None

    @property
    def sentence(self) -> Message:
        reported, recomputed = (
            "null" if value is None else quoted(value) for value in (self.reported, self.recomputed)
        )
        return Message(
            "%(field)s is %(reported)s in the report, but %(recomputed)s on recomputing.",
            field=self.field,
            reported=reported,
            recomputed=recomputed,
        )


def differences(reported: object, recomputed: Mapping[str, Any]) -> list[Difference]:
    pairs = ((field, _value(reported, field), _value(recomputed, field)) for field in COMPARED)
    return [
        Difference(field, _text(old), _text(new))
        for field, old, new in pairs
        if not _agree(old, new)
    ]


def _value(result: object, field: str) -> object:
    """A field that does not apply may be absent or null."""
    for name in field.split("."):
        result = result.get(name) if isinstance(result, Mapping) else None
    return result


def _agree(old: Any, new: Any) -> bool:
    if {type(old), type(new)} <= {int, float, Decimal}:
        return math.isclose(old, new, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)
    return type(old) is type(new) and old == new


def _text(value: object) -> str | None:
    return None if value is None else str(value)

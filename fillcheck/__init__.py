"""Fillcheck's calculation for Python programs. It needs neither Django nor a database.

>>> result = fillcheck.evaluate("shampoo.json")
>>> result["verdict"], result["budget"]["U_reported"]
('accepted', '1.34')
"""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from metrology.messages import BadInput

__all__ = ["BadInput", "evaluate"]


def evaluate(
    record: Mapping[str, Any] | bytes | str | PathLike[str], *, monte_carlo: bool = False
) -> dict[str, Any]:
    """What `fillcheck evaluate --json` prints, for parsed JSON, a file's bytes or its path.

    Raises `BadInput`, whose text names the place and the cause, or `OSError` for a path
    that cannot be read.
    """
    from metrology import evaluation
    from metrology.record import parse_record, read_record
    from metrology.result import result_of
    from metrology.schema import MAX_JSON_BYTES

    if isinstance(record, str | PathLike):
        with Path(record).open("rb") as file:
            record = file.read(MAX_JSON_BYTES + 1)
    found = evaluation.evaluate(
        read_record(record) if isinstance(record, bytes) else parse_record(record)
    )
    return result_of(found, found.monte_carlo() if monte_carlo else None)

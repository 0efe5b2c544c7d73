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
    record: Mapping[str, Any] | bytes | str | PathLike[str],
    *,
    monte_carlo: bool = False,
    edition: int | None = None,
) -> dict[str, Any]:
    """The result is what `fillcheck evaluate --json` prints.

    `record` is parsed JSON, a file's bytes or its path. It is judged under its own edition, unless
    `edition` names another. A bad record raises `BadInput`, whose text names the place and the
    cause, and a path that cannot be read raises `OSError`.
    """
    from budgets.conformity import rules
    from metrology import evaluation
    from metrology.record.parsing import parse_record, read_record, under_edition
    from metrology.result import result_of
    from metrology.schema import MAX_JSON_BYTES

    rules.install()
    if isinstance(record, str | PathLike):
        with Path(record).open("rb") as file:
            record = file.read(MAX_JSON_BYTES + 1)
    parsed = read_record(record) if isinstance(record, bytes) else parse_record(record)
    found = evaluation.evaluate(parsed if edition is None else under_edition(parsed, edition))
    return result_of(found, found.monte_carlo() if monte_carlo else None)

"""A report's embedded record is evaluated again, unless it takes a later release to do so."""

from collections.abc import Mapping
from dataclasses import dataclass

from budgets.verifying.comparison import Difference, differences
from metrology.evaluation import evaluate
from metrology.messages import BadInput, Message, located
from metrology.record.base import FORMAT, Record
from metrology.record.parsing import parse_record
from metrology.result import result_of
from metrology.schema import load_json

LATER_CODES = ("later-edition", "later-format")


@dataclass(frozen=True)
class Recomputation:
    """If the record is from a later release, `not_understood` says what is new in it."""

    edition: int | None
    record: Record | None = None
    verdict: str | None = None
    differences: tuple[Difference, ...] = ()
    not_understood: Message | None = None


def recompute(files: Mapping[str, bytes], *, of_later_release: bool) -> Recomputation:
    """A later release may add fields, goods or rule sets without a new edition.

    It accepted the record that it signed, so whatever is refused here is new and no mistake.
    """
    data = _embedded(files, "record.json")
    try:
        with located("record.json"):
            evaluation = evaluate(parse_record(data))
    except BadInput as refusal:
        if of_later_release or refusal.code in LATER_CODES:
            return Recomputation(_stated_edition(data), not_understood=refusal.message)
        raise
    found = differences(_embedded(files, "result.json"), result_of(evaluation))
    return Recomputation(evaluation.edition, evaluation.record, evaluation.verdict, tuple(found))


def _embedded(files: Mapping[str, bytes], name: str) -> object:
    if name not in files:
        raise BadInput(
            "This PDF is signed, but it is no report: it lacks %(name)s.",
            code="not-a-report",
            name=name,
        )
    with located(name):
        return load_json(files[name])


def _stated_edition(data: object) -> int | None:
    """Only in a format that is known does a missing edition mean the first."""
    if not isinstance(data, Mapping):
        return None
    edition = data.get("edition", 1 if data.get("format") == FORMAT else None)
    return edition if type(edition) is int else None

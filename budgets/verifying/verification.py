"""`verify`: is this report unchanged, who sealed it, and does its record give its result?"""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Literal

from cryptography import x509

from budgets.verifying.comparison import Difference, differences
from metrology.evaluation import evaluate
from metrology.messages import BadInput, Message, check_size, located
from metrology.record.base import Record
from metrology.record.parsing import read_record
from metrology.result import result_of
from metrology.schema import load_json

if TYPE_CHECKING:
    from budgets.sealing.timestamp import Timestamp

warnings.filterwarnings("ignore", "DSA is deprecated", module="pyhanko")  # on importing it

MAX_PDF_BYTES = 100_000_000

Outcome = Literal["trusted", "unknown-signer", "unsigned", "changed", "result-differs"]

SENTENCES: dict[Outcome, Message] = {
    "trusted": Message("Intact and trusted. Its record gives the same result again."),
    "unknown-signer": Message("Intact, but the signer is unknown."),
    "unsigned": Message("Unsigned. This file proves nothing."),
    "changed": Message("Changed after signing."),
    "result-differs": Message("The result differs on recomputing."),
}


@dataclass(frozen=True)
class Verification:
    """Of an unsigned or changed file nothing is told but that, since none of it can be believed."""

    outcome: Outcome
    reason: Message | None = None
    signer_trusted: bool = False
    certificate: x509.Certificate | None = None
    signer: str = ""
    meaning: str = ""
    signed_at: datetime | None = None  # by the signer's own clock
    timestamp: "Timestamp | None" = None
    record: Record | None = None
    verdict: str | None = None  # as recomputed
    differences: tuple[Difference, ...] = ()

    @property
    def sentence(self) -> Message:
        if self.reason is None:
            return SENTENCES[self.outcome]
        return Message("%(what)s %(why)s", what=SENTENCES[self.outcome], why=self.reason)


def verify(pdf: bytes, trusted: Iterable[x509.Certificate] = ()) -> Verification:
    """`trusted` holds seals, or authorities that issue them. No network or database is used.

    Raises `BadInput` for a file that is no readable PDF, or is signed but is not a report.
    """
    check_size(pdf, MAX_PDF_BYTES)
    # pyHanko is slow to import.
    from budgets.verifying.contents import read_contents
    from budgets.verifying.signature import MISMATCH, Changed, intact_signature
    from budgets.verifying.trust import doubt_about

    try:
        signature = intact_signature(pdf)
    except Changed as change:
        return Verification("changed", change.how)
    if b"%PDF-" not in pdf[:1024]:
        raise BadInput("This is not a PDF file.")
    contents = read_contents(pdf)
    if signature is None and contents.has_signature:
        return Verification("changed", MISMATCH)
    if signature is None:
        return Verification("unsigned")

    record, reported = _record_and_result(contents.files)
    evaluation = evaluate(record)
    found = differences(reported, result_of(evaluation))
    doubt = doubt_about(signature, list(trusted), at=contents.signed_at or datetime.now(UTC))
    return Verification(
        outcome="result-differs" if found else "unknown-signer" if doubt else "trusted",
        reason=found[0].sentence if found else doubt,
        signer_trusted=doubt is None,
        certificate=signature.certificate,
        signer=contents.signer,
        meaning=contents.meaning,
        signed_at=contents.signed_at,
        timestamp=signature.timestamp,
        record=record,
        verdict=evaluation.verdict,
        differences=tuple(found),
    )


def _record_and_result(files: dict[str, bytes]) -> tuple[Record, object]:
    parts = []
    for name, read in (("record.json", read_record), ("result.json", load_json)):
        if name not in files:
            raise BadInput("This PDF is signed, but it is no report: it lacks %(name)s.", name=name)
        with located(name):
            parts.append(read(files[name]))
    return parts[0], parts[1]

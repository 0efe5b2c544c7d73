"""`verify`: is this report unchanged, who sealed it, and does its record give its result?"""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Literal

from cryptography import x509

from budgets.verifying.comparison import Difference
from budgets.verifying.imprint import Imprint
from budgets.verifying.recomputing import Recomputation, recompute
from metrology.messages import BadInput, Message, check_size
from metrology.record.base import Record

if TYPE_CHECKING:
    from budgets.sealing.timestamp import Timestamp

warnings.filterwarnings("ignore", "DSA is deprecated", module="pyhanko")  # on importing it

MAX_PDF_BYTES = 100_000_000

Outcome = Literal[
    "trusted", "unknown-signer", "unsigned", "changed", "result-differs", "later-release"
]

SENTENCES: dict[Outcome, Message] = {
    "trusted": Message("Intact and trusted. Its record gives the same result again."),
    "unknown-signer": Message("Intact, but the signer is unknown."),
    "unsigned": Message("Unsigned. This file proves nothing."),
    "changed": Message("Changed after signing."),
    "result-differs": Message("The result differs on recomputing."),
    "later-release": Message(
        "Intact, but from a later release of Fillcheck, which is needed to recompute its result."
    ),
}


@dataclass(frozen=True)
class Verification:
    """An unsigned or changed file gets only its outcome, since nothing in it can be believed."""

    outcome: Outcome
    reason: Message | None = None
    signer_trusted: bool = False
    certificate: x509.Certificate | None = None
    signer: str = ""
    meaning: str = ""
    signed_at: datetime | None = None  # by the signer's own clock
    timestamp: "Timestamp | None" = None
    imprint: Imprint = field(default_factory=Imprint)
    edition: int | None = None
    record: Record | None = None
    verdict: str | None = None  # as recomputed
    differences: tuple[Difference, ...] = ()
    not_understood: Message | None = None  # in the record of a later release

    @property
    def sentence(self) -> Message:
        if self.reason is None:
            return SENTENCES[self.outcome]
        return Message("%(what)s %(why)s", what=SENTENCES[self.outcome], why=self.reason)


def verify(pdf: bytes, trusted: Iterable[x509.Certificate] = ()) -> Verification:
    """A report is checked against `trusted`, which holds seals or authorities that issue them.

    No network or database is used. A file that is no readable PDF, or is signed but is not a
    report, raises `BadInput`.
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
        raise BadInput("This is not a PDF file.", code="not-a-pdf")
    contents = read_contents(pdf)
    if signature is None and contents.has_signature:
        return Verification("changed", MISMATCH)
    if signature is None:
        return Verification("unsigned")

    again = recompute(contents.files, of_later_release=contents.imprint.of_later_release)
    doubt = doubt_about(signature, list(trusted), at=contents.signed_at or datetime.now(UTC))
    outcome, reason = _outcome(again, doubt)
    return Verification(
        outcome=outcome,
        reason=reason,
        signer_trusted=doubt is None,
        certificate=signature.certificate,
        signer=contents.signer,
        meaning=contents.meaning,
        signed_at=contents.signed_at,
        timestamp=signature.timestamp,
        imprint=contents.imprint,
        edition=again.edition,
        record=again.record,
        verdict=again.verdict,
        differences=again.differences,
        not_understood=again.not_understood,
    )


def _outcome(again: Recomputation, doubt: Message | None) -> tuple[Outcome, Message | None]:
    if again.not_understood and doubt:
        return "later-release", Message("The signer is unknown. %(why)s", why=doubt)
    if again.not_understood:
        return "later-release", Message("The signer is trusted.")
    if again.differences:
        return "result-differs", again.differences[0].sentence
    return ("unknown-signer" if doubt else "trusted"), doubt

"""Opening packs.

The destructive plans are weaker, so the law allows them only where packs cannot be tested closed
(76/211/EEC, Annex II, 2).
"""

from collections.abc import Iterator

from metrology.findings import Finding
from metrology.messages import Message
from metrology.record.base import Record
from metrology.tare import AverageTare, Tare


def opening_findings(record: Record, tare: Tare, average: AverageTare | None) -> Iterator[Finding]:
    """`average` is what the tares would be as an average, whatever their method."""
    if record.batch.test != "destructive" or not record.method.opening_needs_reason:
        return
    if tare.method == "average":
        text = Message(
            "With an average tare no pack needs opening, so the weaker plan for opened packs is "
            "not allowed. Test the packs closed, or weigh each pack's own tare."
        )
        yield Finding("opening-not-needed", "error", text)
    elif average and average.allowed:
        text = Message(
            "The packs' own tares are so alike that an average would have been allowed. The packs "
            "might have been tested closed, under the stronger plan."
        )
        yield Finding("opening-doubtful", "warning", text)
    if not (record.batch.why_opened or "").strip():
        text = Message("Say why these packs cannot be tested closed.")
        yield Finding("reason-for-opening-needed", "pending", text)

"""The verdict in words."""

from typing import Literal

from metrology.law.criteria import Criterion
from metrology.messages import Message, joined

Verdict = Literal["invalid", "incomplete", "accepted", "rejected", "no-concern", "follow-up"]

VERDICT_NAMES: dict[Verdict, Message] = {
    "accepted": Message("Accepted"),
    "rejected": Message("Rejected"),
    "incomplete": Message("Incomplete"),
    "invalid": Message("No verdict"),
    "no-concern": Message("No concern"),
    "follow-up": Message("Follow-up advised"),
}
_REJECTIONS = {
    ("mean",): Message(
        "The batch is rejected: on average its packs hold less than the label says."
    ),
    ("defectives",): Message(
        "The batch is rejected: too many packs are short by more than is allowed."
    ),
    ("defectives", "mean"): Message(
        "The batch is rejected: on average its packs hold less than the label says, and too many "
        "are short by more than is allowed."
    ),
}


def sentence(verdict: Verdict, criteria: list[Criterion]) -> Message:
    """The verdict is put in one sentence that a trader understands."""
    if verdict == "invalid":
        return Message("There is no verdict, because this measurement cannot support one.")
    if verdict == "incomplete":
        return Message("There is no verdict yet, because the measurement is not complete.")
    if verdict == "no-concern":
        return Message("This screening gives no cause for concern; it is no legal verdict.")
    if verdict == "follow-up":
        return Message(
            "This screening advises a reference test at the packer; it is no legal verdict."
        )
    failed = {criterion.code: criterion for criterion in criteria if criterion.passed is False}
    if verdict == "accepted" and "absolute-limit" in failed:
        return Message(
            "The batch is accepted, but at least one pack is short by more than twice the "
            "tolerable error."
        )
    if verdict == "accepted":
        return Message(
            "The batch is accepted: its packs hold what the label says, within the legal limits."
        )
    reasons = tuple(code for code, criterion in failed.items() if criterion.role == "batch")
    return _REJECTIONS.get(reasons) or Message(
        "The batch is rejected. It fails on: %(criteria)s.",
        criteria=joined((failed[code].name for code in reasons), "; "),
    )

"""The verdict in words."""

from metrology.law.reference_test import Judgement, Verdict
from metrology.messages import Message

VERDICT_NAMES: dict[Verdict, Message] = {
    "accepted": Message("Accepted"),
    "rejected": Message("Rejected"),
    "incomplete": Message("Incomplete"),
    "invalid": Message("No verdict"),
    "no-concern": Message("No concern"),
    "follow-up": Message("Follow-up advised"),
}


def sentence(verdict: Verdict, test: Judgement | None) -> Message:
    """One sentence that a trader understands."""
    if verdict == "invalid":
        return Message("There is no verdict, because this measurement cannot support one.")
    if verdict == "incomplete" or test is None:
        return Message("There is no verdict yet, because the measurement is not complete.")
    if verdict == "no-concern":
        return Message("This screening gives no cause for concern; it is no legal verdict.")
    if verdict == "follow-up":
        return Message(
            "This screening advises a reference test at the packer; it is no legal verdict."
        )
    if verdict == "accepted" and test.below_twice:
        return Message(
            "The batch is accepted, but at least one pack is short by more than twice the "
            "tolerable error."
        )
    if verdict == "accepted":
        return Message(
            "The batch is accepted: its packs hold what the label says, within the legal limits."
        )
    if test.defectives_passed is not False:
        return Message("The batch is rejected: on average its packs hold less than the label says.")
    if test.mean_passed:
        return Message("The batch is rejected: too many packs are short by more than is allowed.")
    return Message(
        "The batch is rejected: on average its packs hold less than the label says, and too many "
        "are short by more than is allowed."
    )

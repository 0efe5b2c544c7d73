"""The verdict in words."""

from typing import Literal

from metrology.findings import Finding
from metrology.law.criteria import Criterion
from metrology.messages import Message, joined

Verdict = Literal[
    "invalid",
    "incomplete",
    "accepted",
    "rejected",
    "no-concern",
    "follow-up",
    "inconclusive",
    "lawful",
    "unlawful",
]

VERDICT_NAMES: dict[Verdict, Message] = {
    "accepted": Message("Accepted"),
    "rejected": Message("Rejected"),
    "incomplete": Message("Incomplete"),
    "invalid": Message("No verdict"),
    "no-concern": Message("No concern"),
    "follow-up": Message("Follow-up advised"),
    "inconclusive": Message("Inconclusive"),
    "lawful": Message("Lawful"),
    "unlawful": Message("Unlawful"),
}
_SENTENCES: dict[Verdict, Message] = {
    "invalid": Message("There is no verdict, because this measurement cannot support one."),
    "incomplete": Message("There is no verdict yet, because the measurement is not complete."),
    "accepted": Message(
        "The batch is accepted: its packs hold what the label says, within the legal limits."
    ),
    "no-concern": Message("This screening gives no cause for concern; it is no legal verdict."),
    "follow-up": Message(
        "This screening advises a reference test at the packer; it is no legal verdict."
    ),
    "inconclusive": Message(
        "These few packs neither raise a concern nor rule one out. Weigh more packs."
    ),
    "lawful": Message(
        "None of these packs is short by more than twice the tolerable error. The batch was not "
        "judged."
    ),
    "unlawful": Message("At least one pack is short by more than twice the tolerable error."),
}
_BY_ANOTHER_LIMIT: dict[Verdict, Message] = {
    "lawful": Message(
        "None of these packs is short by more than the law allows. The batch was not judged."
    ),
    "unlawful": Message("At least one pack is short by more than the law allows."),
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


def sentence(
    verdict: Verdict, criteria: list[Criterion], findings: list[Finding], *, twice: bool = True
) -> Message:
    """The verdict is put in one sentence that a trader understands.

    `twice` says that the absolute limit is twice the TNE.
    """
    failed = {criterion.code: criterion for criterion in criteria if criterion.passed is False}
    if verdict == "rejected":
        reasons = tuple(code for code, criterion in failed.items() if criterion.role == "batch")
        return _REJECTIONS.get(reasons) or Message(
            "The batch is rejected. It fails on: %(criteria)s.",
            criteria=joined((failed[code].name for code in reasons), "; "),
        )
    if not twice and verdict == "accepted" and "absolute-limit" in failed:
        return Message(
            "The batch is accepted, but at least one pack is short by more than the law allows."
        )
    if verdict == "accepted" and "absolute-limit" in failed:
        return Message(
            "The batch is accepted, but at least one pack is short by more than twice the "
            "tolerable error."
        )
    if any(finding.code == "not-covered" for finding in findings):
        return _with_breach(
            Message("There is no verdict, because no rule that Fillcheck has covers this test."),
            findings,
        )
    said = (_SENTENCES if twice else _SENTENCES | _BY_ANOTHER_LIMIT)[verdict]
    return said if verdict == "unlawful" else _with_breach(said, findings)


def _with_breach(said: Message, findings: list[Finding]) -> Message:
    if any(finding.severity == "breach" for finding in findings):
        return joined([said, Message("There is a breach besides.")], " ")
    return said

"""How firm a verdict is. This informs the supervisor and never changes the verdict."""

from collections.abc import Iterator
from dataclasses import dataclass

from metrology.assessment import Assessment, judge
from metrology.findings import Finding, listed
from metrology.messages import Message
from metrology.verdicts import VERDICT_NAMES, Verdict


@dataclass(frozen=True)
class Firmness:
    """These are the verdicts with every quantity moved by the reported U."""

    lowered: Verdict
    raised: Verdict
    firm: bool


def near_a_limit(found: Assessment) -> list[int]:
    if found.budget is None or found.terms.not_covered:
        return []
    return found.terms.limits.near(found.contents, found.budget.U_reported)


def firmness_of(found: Assessment) -> Firmness | None:
    if found.budget is None or found.verdict in ("invalid", "incomplete"):
        return None
    U = found.budget.U_reported
    lowered, raised = (
        judge(found.record, found.terms, found.contents.plus(by)).verdict for by in (-U, U)
    )
    return Firmness(lowered, raised, firm=lowered == raised == found.verdict)


def firmness_findings(
    found: Assessment, near: list[int], firmness: Firmness | None
) -> Iterator[Finding]:
    if found.budget is None:
        return
    figures = {"U": found.budget.U_reported, "unit": found.record.product.unit}
    if near:
        text = Message(
            "Within U = %(U)s %(unit)s of a limit: pack %(packs)s.", packs=listed(near), **figures
        )
        yield Finding("packs-near-limit", "info", text)
    if firmness and firmness.firm:
        text = Message(
            "The result stays the same if all quantities move by U = %(U)s %(unit)s, either way.",
            **figures,
        )
        yield Finding("verdict-firm", "info", text)
    elif firmness:
        text = Message(
            "The result is close. With all quantities lower by U = %(U)s %(unit)s it would be "
            "“%(lowered)s”, and with all higher, “%(raised)s”. The law moves no limit by U, so "
            "the result stands.",
            lowered=VERDICT_NAMES[firmness.lowered],
            raised=VERDICT_NAMES[firmness.raised],
            **figures,
        )
        yield Finding("verdict-close", "warning", text)

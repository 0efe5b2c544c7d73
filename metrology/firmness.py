"""How firm a verdict is. This informs the supervisor and never changes the verdict."""

from collections.abc import Iterator
from dataclasses import dataclass

from metrology.assessment import Assessment, assess, judge, per_gram
from metrology.findings import Finding, listed
from metrology.law.reference_test import Verdict
from metrology.messages import Message
from metrology.rounding import significant
from metrology.verdicts import VERDICT_NAMES


@dataclass(frozen=True)
class Firmness:
    """The verdict with every result moved by the reported U."""

    lowered: Verdict
    raised: Verdict
    firm: bool


@dataclass(frozen=True)
class Buoyancy:
    applied: bool
    difference: float  # ml for the mean pack: the other model less the one used
    other_verdict: Verdict | None  # None while there is no verdict to compare


def near_a_limit(found: Assessment) -> list[int]:
    if found.budget is None:
        return []
    limits, U = found.record.limits, found.budget.U_reported
    edges = (limits.minimum, limits.double_minimum)
    return sorted({p for edge in edges for p in found.contents.between(edge - U, edge + U)})


def firmness_of(found: Assessment) -> Firmness | None:
    if found.budget is None or found.verdict in ("invalid", "incomplete"):
        return None
    U = found.budget.U_reported
    lowered, raised = (judge(found.record, found.contents.plus(by)).verdict for by in (-U, U))
    return Firmness(lowered, raised, firm=lowered == raised == found.verdict)


def buoyancy_of(found: Assessment) -> Buoyancy | None:
    record, density = found.record, found.record.density
    if density is None or found.budget is None:
        return None
    flipped = density.model_copy(update={"buoyancy": not density.buoyancy})
    other = record.model_copy(update={"density": flipped})
    used, unused, net = per_gram(record), per_gram(other), found.budget.estimate_of("net")
    assert used and unused and net is not None
    # The other model may decide on a first sample that this one leaves open.
    judged = found.verdict != "incomplete" or (found.test and found.test.second_sample)
    verdict = assess(other).verdict if judged else None
    return Buoyancy(density.buoyancy, net * float(unused - used), verdict)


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


def buoyancy_findings(found: Assessment, buoyancy: Buoyancy | None) -> Iterator[Finding]:
    if buoyancy is None:
        return
    difference = significant(abs(buoyancy.difference), 3)
    if buoyancy.applied:
        text = Message(
            "Volumes are corrected for air buoyancy. Without the correction, as in WELMEC 6.9, "
            "a pack would hold %(difference)s ml less.",
            difference=difference,
        )
    else:
        text = Message(
            "Volumes follow WELMEC 6.9, which leaves out air buoyancy. With the correction a "
            "pack would hold %(difference)s ml more.",
            difference=difference,
        )
    yield Finding("buoyancy", "info", text)
    if buoyancy.other_verdict not in (None, found.verdict):
        text = Message(
            "Air buoyancy decides this case: under the other model the result would be "
            "“%(verdict)s”.",
            verdict=VERDICT_NAMES[buoyancy.other_verdict or found.verdict],
        )
        yield Finding("buoyancy-changes-verdict", "warning", text)

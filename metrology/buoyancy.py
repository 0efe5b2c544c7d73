"""What air buoyancy does to a volume that is found by weighing, and to its verdict."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from metrology.assessment import Assessment, assess
from metrology.findings import Finding
from metrology.messages import Message
from metrology.record.base import Record
from metrology.rounding import significant
from metrology.verdicts import VERDICT_NAMES, Verdict
from metrology.weighed_liquid import WeighedLiquid


@dataclass(frozen=True)
class Buoyancy:
    applied: bool
    difference: float  # ml for the mean pack: the other model less the one used
    other_verdict: Verdict | None  # None while there is no verdict to compare


def with_buoyancy(found: Assessment) -> tuple[Assessment, Buoyancy | None]:
    """The packs are judged under the other model too, which may take the guide's verdict away."""
    record = found.record
    if not isinstance(record, WeighedLiquid) or found.budget is None:
        return found, None
    flipped = record.under_other_buoyancy()
    used, unused, net = record.per_gram, flipped.per_gram, found.budget.estimate_of("net")
    assert used and unused and net is not None
    # The other model may decide on a first sample that this one leaves open.
    judged = found.outcome != "incomplete" or (found.test and found.test.second_sample)
    other = assess(flipped, found.terms) if judged else None
    if other and may_lose_verdict(record) and _wrongly_decides(found, other):
        text = Message(
            "The guide's model leaves out air buoyancy, and that decides this case: it gives "
            "“%(guide)s”, and the corrected model “%(corrected)s”. Correct this inspection for air "
            "buoyancy.",
            guide=VERDICT_NAMES[found.outcome],
            corrected=VERDICT_NAMES[other.outcome],
        )
        found = replace(found, further=[Finding("buoyancy-decides", "error", text), *found.further])
    difference = net * float(unused - used)
    return found, Buoyancy(record.buoyancy, difference, other.verdict if other else None)


def may_lose_verdict(record: Record) -> bool:
    """Only a record under the guide's model can lose its verdict to the corrected one."""
    uncorrected = isinstance(record, WeighedLiquid) and not record.buoyancy
    return uncorrected and not record.method.buoyancy_may_decide


def _wrongly_decides(guide: Assessment, corrected: Assessment) -> bool:
    return guide.outcome not in ("invalid", "incomplete", corrected.outcome)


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
    refused = any(finding.code == "buoyancy-decides" for finding in found.further)
    if buoyancy.other_verdict not in (None, found.verdict) and not refused:
        text = Message(
            "Air buoyancy decides this case: under the other model the result would be "
            "“%(verdict)s”.",
            verdict=VERDICT_NAMES[buoyancy.other_verdict or found.verdict],
        )
        yield Finding("buoyancy-changes-verdict", "warning", text)

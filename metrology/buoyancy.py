"""What air buoyancy does to a volume that is found by weighing, and to its verdict."""

from collections.abc import Iterator
from dataclasses import dataclass

from metrology.assessment import Assessment, assess
from metrology.findings import Finding
from metrology.goods.volume_by_density import VolumeByDensity
from metrology.messages import Message
from metrology.rounding import significant
from metrology.verdicts import VERDICT_NAMES, Verdict


@dataclass(frozen=True)
class Buoyancy:
    applied: bool
    difference: float  # ml for the mean pack: the other model less the one used
    other_verdict: Verdict | None  # None while there is no verdict to compare


def buoyancy_of(found: Assessment) -> Buoyancy | None:
    record = found.record
    if not isinstance(record, VolumeByDensity) or found.budget is None:
        return None
    other = record.under_other_buoyancy()
    used, unused, net = record.per_gram, other.per_gram, found.budget.estimate_of("net")
    assert used and unused and net is not None
    # The other model may decide on a first sample that this one leaves open.
    judged = found.verdict != "incomplete" or (found.test and found.test.second_sample)
    verdict = assess(other, found.terms).verdict if judged else None
    return Buoyancy(record.density.buoyancy, net * float(unused - used), verdict)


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

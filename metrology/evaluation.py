"""`evaluate`: the one path from a record to its result. No database, clock or settings."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

from metrology.assessment import Assessment, assess
from metrology.findings import SEVERITIES, Finding
from metrology.firmness import (
    Buoyancy,
    Firmness,
    buoyancy_findings,
    buoyancy_of,
    firmness_findings,
    firmness_of,
    near_a_limit,
)
from metrology.messages import Message
from metrology.record import Record
from metrology.rounding import to_places
from metrology.uncertainty.budget import places_for
from metrology.verdicts import sentence

if TYPE_CHECKING:
    from metrology.uncertainty.monte_carlo import MonteCarlo

PackState = Literal["ok", "defective", "below-twice"]


class Pack(NamedTuple):
    position: int
    quantity: float
    state: PackState
    near_limit: bool
    in_mean: bool
    counted: bool  # False beyond what the plan came to need


@dataclass(frozen=True)
class Evaluation(Assessment):
    near_limit: list[int]
    firmness: Firmness | None
    buoyancy: Buoyancy | None

    @property
    def sentence(self) -> Message:
        return sentence(self.verdict, self.test)

    def finding(self, code: str) -> Finding | None:
        return next((finding for finding in self.findings if finding.code == code), None)

    def monte_carlo(self) -> "MonteCarlo | None":
        """A million draws, so it is run only when asked for."""
        from metrology.uncertainty.monte_carlo import monte_carlo

        return monte_carlo(self.budget) if self.budget else None

    @cached_property
    def packs(self) -> list[Pack]:
        if self.test is None:
            return []
        states: dict[int, PackState] = {
            **dict.fromkeys(self.contents.below(self.record.limits.minimum), "defective"),
            **dict.fromkeys(self.test.below_twice, "below-twice"),
        }
        plan, near, counted = self.record.plan, set(self.near_limit), self.test.counted
        in_mean = range(1, (plan.first.n if plan else counted) + 1)
        marked = set(self.record.sample.mean_sample or in_mean)
        return [
            Pack(p, quantity, states.get(p, "ok"), p in near, p in marked, p <= counted)
            for p, quantity in enumerate(self.contents.floats(), start=1)
        ]

    @cached_property
    def places(self) -> int:
        return places_for(self.budget)

    def shown(self, pack: Pack) -> Decimal:
        """A pack's quantity, never rounded up onto a limit that it misses."""
        limits, places = self.record.limits, self.places
        missed = {"defective": limits.minimum, "below-twice": limits.double_minimum}.get(pack.state)
        while missed is not None and places < 8 and to_places(pack.quantity, places) >= missed:
            places += 1
        return to_places(pack.quantity, places)


def evaluate(record: Record) -> Evaluation:
    found = assess(record)
    near, firmness, buoyancy = near_a_limit(found), firmness_of(found), buoyancy_of(found)
    findings = [
        *buoyancy_findings(found, buoyancy),
        *found.findings,
        *firmness_findings(found, near, firmness),
    ]
    findings.sort(key=lambda finding: SEVERITIES.index(finding.severity))
    fields = vars(replace(found, findings=findings))
    return Evaluation(**fields, near_limit=near, firmness=firmness, buoyancy=buoyancy)

"""Sampling plans, and the random draw of the packs."""

import random
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

SECONDS_IN_HOUR = 3600  # at the end of the line a batch is one hour's output (Annex II, 2.1.2)


@dataclass(frozen=True)
class Stage:
    """A sample has `n` packs. The numbers of a second stage count both samples together."""

    n: int
    accept: int
    reject: int


@dataclass(frozen=True)
class Plan:
    """A plan is one row of a legal table, for batches of `from_size` packs and more."""

    from_size: int
    first: Stage
    second: Stage | None = None
    mean_n: int = 0
    factor: str = "0"
    department_share: Decimal | None = None  # set where the law gives no acceptance number
    factor_of_both: str = "0"  # for a mean that takes the second sample too
    procedure: str = "mean-of-first-sample"
    clause: str = ""
    mean_clause: str = ""
    counts_defectives: bool = True
    judges_mean: bool = True
    t: str | None = None  # a fraction; the factor is then exactly t/√n, and `factor` is rounded
    sizes: tuple[int, int] | None = None  # the least and the most, if the sample is chosen
    reading: str | None = None  # of an unclear clause
    other_factor: str | None = None  # on another reading

    @property
    def mean_size(self) -> int:
        return self.mean_n or self.first.n

    @property
    def needs_marking(self) -> bool:
        return self.judges_mean and self.mean_size < self.first.n

    @property
    def mean_factor(self) -> Decimal:
        return Decimal(self.factor)

    @property
    def most_packs(self) -> int:
        return self.first.n + (self.second.n if self.second else 0)


def whole_batch(size: int, share: Decimal) -> Plan:
    """Every pack is weighed, and the mean must reach the nominal quantity."""
    accept = int(size * Fraction(share))
    return Plan(size, Stage(size, accept, accept + 1))


@dataclass(frozen=True)
class Draw:
    """Packs are named by their number in the batch, but marks by position in the first sample."""

    first: list[int]
    second: list[int]
    mean_sample: list[int]


def draw_packs(plan: Plan, batch_size: int, chance: random.Random | None = None) -> Draw:
    """Both samples and the marks are drawn before any weighing (76/211/EEC, Annex II, 2.1.4)."""
    chance = chance or random.SystemRandom()
    packs = chance.sample(range(1, batch_size + 1), plan.most_packs)
    marked = chance.sample(range(1, plan.first.n + 1), plan.mean_size)
    return Draw(
        first=sorted(packs[: plan.first.n]),
        second=sorted(packs[plan.first.n :]),
        mean_sample=sorted(marked) if plan.needs_marking else [],
    )


def draw_further(
    count: int, *, among: int, taken: Collection[int], chance: random.Random | None = None
) -> list[int]:
    """Further packs are drawn from those not yet taken. There are fewer if the batch runs out."""
    chance = chance or random.SystemRandom()
    packs = chance.sample(range(1, among + 1), min(among, count + len(taken)))
    return [pack for pack in packs if pack not in taken][:count]


def time_of(second: int) -> str:
    """The seconds of the hour count from 1, so the first is 00:00 and the last 59:59."""
    minutes, seconds = divmod(second - 1, 60)
    return f"{minutes:02}:{seconds:02}"


def second_of(time: str) -> int:
    minutes, seconds = map(int, time.split(":"))
    return 60 * minutes + seconds + 1

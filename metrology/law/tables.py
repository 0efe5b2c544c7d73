"""The tables of a rule file, each of which a lawyer can hold beside the statute."""

from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, Decimal
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from metrology.law.faults import Fault, refuse
from metrology.law.sampling import Plan, Stage, whole_batch
from metrology.messages import BadInput
from metrology.schema import Count, Flag, NotNegative, Positive, Strict

MAX_ROWS = 30
MAX_PACKS = 2_000  # of a plan; a record holds no more readings
MAX_DECIMALS = 6  # of a tolerance, so that no limit outgrows the 28 digits of a `Decimal`
ROUNDING_STEPS = tuple(Decimal(1).scaleb(-places) for places in range(4))


def _printable(text: str) -> str:
    """Text that is copied from a statute brings soft hyphens, line ends and unusual spaces."""
    text = " ".join(text.replace("\N{SOFT HYPHEN}", "").split())
    if not text:
        raise BadInput("This text is empty.", code="empty-text")
    if hidden := [letter for letter in text if not letter.isprintable()]:
        raise BadInput(
            "This text holds an invisible character, %(character)s. Type it anew.",
            code="invisible-character",
            character=f"U+{ord(hidden[0]):04X}",
        )
    return text


def _few_decimals(value: Decimal) -> Decimal:
    if value != round(value, MAX_DECIMALS):
        raise BadInput(
            "This number may have at most %(n)s decimals.", code="too-many-decimals", n=MAX_DECIMALS
        )
    return value


def _half_at_most(share: Decimal) -> Decimal:
    if share > Decimal("0.5"):
        raise BadInput(
            "A share is at most 0.5. Write 2.5 per cent as 0.025.", code="number-out-of-range"
        )
    return share


def _rounding_step(step: Decimal) -> Decimal:
    if step not in ROUNDING_STEPS:
        raise BadInput("A tolerance is rounded up to 1, 0.1, 0.01 or 0.001.", code="bad-rounding")
    return ROUNDING_STEPS[ROUNDING_STEPS.index(step)]


def _at_most(limit: str) -> AfterValidator:
    def check(value: Decimal) -> Decimal:
        if value > Decimal(limit):
            raise BadInput(
                "%(value)s is above the greatest value allowed here, %(limit)s.",
                code="number-out-of-range",
                value=value,
                limit=Decimal(limit),
            )
        return value

    return AfterValidator(check)


Line = Annotated[str, Field(max_length=300), AfterValidator(_printable)]
Sentences = Annotated[str, Field(max_length=900), AfterValidator(_printable)]
Step = Annotated[Positive, AfterValidator(_rounding_step)]
Tolerance = Annotated[Positive, AfterValidator(_few_decimals)]
Share = Annotated[NotNegative, AfterValidator(_half_at_most)]
Batches = Annotated[list[Count], Field(min_length=1, max_length=2)]  # from, and up to
Packs = Annotated[int, Field(strict=True, ge=0, le=MAX_PACKS)]
TestKind = Literal["non-destructive", "destructive"]
Option = Literal["single"]
Procedure = Literal["mean-of-first-sample", "mean-of-all-samples", "whole-batch"]


class Sourced(Strict):
    """Every table says where it comes from, and how an unclear clause was read."""

    clause: Line
    read: Literal["text", "secondary"]
    reading: Sentences | None = None


class ToleranceRow(Strict):
    """A row gives a percentage of the nominal quantity, or an amount in g or ml."""

    up_to: Positive
    percent: Annotated[Tolerance, _at_most("50")] | None = None
    amount: Tolerance | None = None
    round_up_to: Step | None = None  # in place of the table's

    @model_validator(mode="after")
    def _check_one_form(self) -> Self:
        if (self.percent is None) == (self.amount is None):
            raise BadInput("Give either percent or amount.", code="one-of-two")
        if self.amount and self.amount >= self.up_to:
            raise BadInput(
                "The amount must be less than the nominal quantities of its row.",
                code="amount-above-nominal",
            )
        return self


def rows_out_of_order(edges: Sequence[Decimal]) -> Iterator[Fault]:
    """`edges` are the table's smallest quantity, and then the end of each row."""
    for index, (low, high) in enumerate(pairwise(edges)):
        if high <= low:
            refusal = BadInput(
                "This row ends at %(high)s, which is not above %(low)s.",
                code="rows-out-of-order",
                high=high,
                low=low,
            )
            yield ("rows", index, "up_to"), refusal


class Tolerances(Sourced):
    smallest: NotNegative
    round_up_to: Step | None = None
    rows: Annotated[list[ToleranceRow], Field(min_length=1, max_length=MAX_ROWS)]

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        refuse(rows_out_of_order([self.smallest, *(row.up_to for row in self.rows)]))
        return self

    @property
    def largest(self) -> Decimal:
        return self.rows[-1].up_to

    def error(self, nominal: Decimal, *, times: int = 1) -> Decimal:
        """A multiple of a percentage is taken before it is rounded up."""
        row = next(row for row in self.rows if nominal <= row.up_to)
        if row.percent is None:
            return times * (row.amount or Decimal(0))
        exact, step = times * nominal * row.percent / 100, row.round_up_to or self.round_up_to
        return exact.quantize(step, ROUND_CEILING) if step else exact


class DoubleLimit(Sourced):
    """This table says what follows when a pack is short by more than twice the TNE."""

    binds: Literal["every-pack", "e-marked"]
    rounded_alone: Flag = False
    rejects_batch: Flag = False

    @model_validator(mode="after")
    def _check_reach(self) -> Self:
        if self.rejects_batch and self.binds != "every-pack":
            raise BadInput(
                "A limit that rejects the batch must bind every pack.", code="limit-must-bind"
            )
        return self


class BatchLimits(Sourced):
    smallest: Count = 1
    largest: Count | None = None  # except at the end of the packing line

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.largest and self.largest < self.smallest:
            raise BadInput("largest must not be less than smallest.", code="rows-out-of-order")
        return self


class TareRule(Sourced):
    """An average tare is allowed while either share holds."""

    # For s. Without it, the department's setting holds.
    share_of_tne: Annotated[Positive, AfterValidator(_half_at_most)] | None = None
    share_of_nominal: Share | None = None  # for the mean
    count: Annotated[Packs, Field(ge=2)] = 10
    count_at_filling_site: Annotated[Packs, Field(ge=2)] = 10
    count_binds: Flag = False  # else fewer tares give only a warning


class EMark(Sourced):
    """The law knows the ℮ mark, and allows it on these nominal quantities."""

    smallest: Positive
    largest: Positive

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.largest < self.smallest:
            raise BadInput("largest must not be less than smallest.", code="rows-out-of-order")
        return self


class SampleSize(Strict):
    """The numbers of a second sample count the defectives of both samples together."""

    n: Annotated[Packs, Field(ge=1)]
    accept: Packs
    reject: Packs

    @model_validator(mode="after")
    def _check_numbers(self) -> Self:
        if self.accept >= self.reject:
            raise BadInput("reject must be greater than accept.", code="reject-not-above-accept")
        return self


class MeanCheck(Strict):
    factor: Annotated[NotNegative, _at_most("100")]
    n: Annotated[Packs, Field(ge=2)] | None = None  # where it takes only some of the first sample
    factor_of_both: Annotated[NotNegative, _at_most("100")] | None = None


class PlanRow(Strict):
    batch: Batches
    samples: Annotated[list[SampleSize], Field(max_length=2)] = []
    mean: MeanCheck | None = None
    defective_share: Share | None = None  # of a whole batch; else the department's

    @model_validator(mode="after")
    def _check_numbers(self) -> Self:
        packs = sum(sample.n for sample in self.samples)
        if self.batch[-1] < self.batch[0]:
            raise BadInput("The batch ends before it begins.", code="rows-out-of-order")
        if packs > min(self.batch[0], MAX_PACKS):
            raise BadInput(
                "The samples take %(packs)s packs, and at most %(most)s can be drawn.",
                code="sample-above-batch",
                packs=packs,
                most=min(self.batch[0], MAX_PACKS),
            )
        if self.samples:
            self._check_samples(self.samples[0], self.samples[-1], packs)
        return self

    def _check_samples(self, first: SampleSize, last: SampleSize, packs: int) -> None:
        if last.reject != last.accept + 1:
            raise BadInput(
                "The last sample must decide, so its reject must be accept + 1.",
                code="plan-undecided",
            )
        if first.accept >= first.n or not first.accept <= last.accept < packs:
            raise BadInput(
                "accept must be below the number of packs, and must not fall in a second sample.",
                code="accept-out-of-range",
            )
        if self.mean and (self.mean.n or 0) > first.n:
            raise BadInput(
                "The mean cannot take more packs than the first sample has.",
                code="mean-above-sample",
            )

    @property
    def up_to(self) -> int | None:
        return self.batch[1] if len(self.batch) > 1 else None

    def holds(self, size: int) -> bool:
        return self.batch[0] <= size <= (self.up_to or size)


class PlanTable(Sourced):
    """A table with `e_mark` or `option` wins, where it applies, over one without."""

    kind: TestKind
    procedure: Procedure
    e_mark: Flag | None = None
    option: Option | None = None
    mean_clause: Line | None = None
    plans: Annotated[list[PlanRow], Field(min_length=1, max_length=MAX_ROWS)]

    @model_validator(mode="after")
    def _check_procedure(self) -> Self:
        misfits = enumerate(map(self._misfit, self.plans))
        refuse((("plans", index), refusal) for index, refusal in misfits if refusal)
        return self

    def _misfit(self, row: PlanRow) -> BadInput | None:
        if self.procedure == "whole-batch":
            if row.samples or row.mean or (row.up_to or MAX_PACKS + 1) > MAX_PACKS:
                return BadInput(
                    "A whole batch has no samples and no mean, and at most %(most)s packs.",
                    code="plan-misfits-procedure",
                    most=MAX_PACKS,
                )
            return None
        if not (row.samples and row.mean) or row.defective_share is not None:
            return BadInput(
                "This procedure needs samples and a mean, and takes no defective_share.",
                code="plan-misfits-procedure",
            )
        of_all = self.procedure == "mean-of-all-samples"
        needs_both = of_all and len(row.samples) > 1
        if needs_both != (row.mean.factor_of_both is not None) or (of_all and row.mean.n):
            return BadInput(
                "A double plan of mean-of-all-samples needs factor_of_both, which no other plan "
                "takes. That procedure takes no n for the mean.",
                code="plan-misfits-procedure",
            )
        return None

    def plan(self, row: PlanRow, *, size: int, department_share: Decimal) -> Plan:
        clauses = {"clause": self.clause, "mean_clause": self.mean_clause or self.clause}
        if row.mean is None:
            if row.defective_share is None:
                return whole_batch(size, department_share, departments_rule=True, **clauses)
            return whole_batch(size, row.defective_share, departments_rule=False, **clauses)
        first, *second = (Stage(each.n, each.accept, each.reject) for each in row.samples)
        return Plan(
            row.batch[0],
            first,
            second[0] if second else None,
            mean_n=row.mean.n or 0,
            factor=f"{row.mean.factor:f}",
            factor_of_both=f"{row.mean.factor_of_both or Decimal(0):f}",
            procedure=self.procedure,
            clause=clauses["clause"],
            mean_clause=clauses["mean_clause"],
        )

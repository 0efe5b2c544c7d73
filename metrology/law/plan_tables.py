"""The sampling plans of a rule file."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from metrology.law.chosen_samples import ChosenSamples, LeastSample
from metrology.law.faults import Fault, refuse
from metrology.law.sampling import Plan, Stage, whole_batch
from metrology.law.tables import MAX_PACKS, MAX_ROWS, Batches, Factor, Line, Packs, Share, Sourced
from metrology.messages import BadInput
from metrology.schema import Flag, Strict

TestKind = Literal["non-destructive", "destructive"]
Option = Literal["single"]
Procedure = Literal[
    "mean-of-first-sample", "mean-of-all-samples", "whole-batch", "mean-and-range", "chosen-sample"
]


class SampleSize(Strict):
    """The numbers of a second sample count the defectives of both samples together.

    A plan that counts no defectives has no numbers.
    """

    n: Annotated[Packs, Field(ge=1)]
    accept: Packs | None = None
    reject: Packs | None = None

    @model_validator(mode="after")
    def _check_numbers(self) -> Self:
        if (self.accept is None) != (self.reject is None):
            raise BadInput("Give both accept and reject, or neither.", code="required")
        if self.stage.reject <= self.stage.accept:
            raise BadInput("reject must be greater than accept.", code="reject-not-above-accept")
        return self

    @property
    def stage(self) -> Stage:
        if self.accept is None or self.reject is None:
            return Stage(self.n, self.n, self.n + 1)
        return Stage(self.n, self.accept, self.reject)


class MeanCheck(Strict):
    factor: Factor
    n: Annotated[Packs, Field(ge=2)] | None = None  # where it takes only some of the first sample
    factor_of_both: Factor | None = None
    other_factor: Factor | None = None  # on another reading


class PlanRow(Strict):
    batch: Batches
    samples: Annotated[list[SampleSize], Field(max_length=2)] = []
    mean: MeanCheck | None = None
    defective_share: Share | None = None  # of a whole batch; else the department's
    accept: Packs | None = None  # in place of that share
    least: LeastSample | None = None  # of a chosen sample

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
        if len(self.samples) > 1 or (self.samples and self.samples[0].accept is not None):
            self._check_samples(self.samples[0].stage, self.samples[-1].stage, packs)
        return self

    def _check_samples(self, first: Stage, last: Stage, packs: int) -> None:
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

    kind: TestKind | None = None  # None serves both
    procedure: Procedure
    e_mark: Flag | None = None
    option: Option | None = None
    mean_clause: Line | None = None
    chosen: ChosenSamples | None = None
    plans: Annotated[list[PlanRow], Field(min_length=1, max_length=MAX_ROWS)]

    @model_validator(mode="after")
    def _check_procedure(self) -> Self:
        misfits = enumerate(map(self._misfit, self.plans))
        refuse((("plans", index), refusal) for index, refusal in misfits if refusal)
        return self

    def _misfit(self, row: PlanRow) -> BadInput | None:
        is_chosen = self.procedure == "chosen-sample"
        if is_chosen or row.least or self.chosen:
            if not (is_chosen and row.least and self.chosen) or row.samples or row.mean:
                return BadInput(
                    "The procedure chosen-sample needs chosen and least, which no other takes.",
                    code="plan-misfits-procedure",
                )
            return None
        if self.procedure == "whole-batch":
            if row.accept is not None and row.defective_share is not None:
                return BadInput("Give either accept or defective_share.", code="one-of-two")
            if row.samples or row.mean or (row.up_to or MAX_PACKS + 1) > MAX_PACKS:
                return BadInput(
                    "A whole batch has no samples and no mean, and at most %(most)s packs.",
                    code="plan-misfits-procedure",
                    most=MAX_PACKS,
                )
            return None
        if not (row.samples and row.mean) or {row.defective_share, row.accept} != {None}:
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

    def has_sample(self, row: PlanRow, size: int, *, opened: bool) -> bool:
        return not (self.chosen and row.least) or bool(
            self.chosen.sizes(row.least, size, opened=opened)
        )

    def plan(
        self,
        row: PlanRow,
        *,
        size: int,
        department_share: Decimal,
        sample: int | None = None,
        opened: bool = False,
    ) -> Plan:
        if self.chosen and row.least:
            sizes = self.chosen.sizes(row.least, size, opened=opened)
            plan = self.chosen.plan(_chosen(sample, sizes, is_required=opened), size)
            plan = replace(plan, sizes=(sizes[0], sizes[-1]))
        elif sample is not None:
            raise BadInput("These rules fix the sample's size.", code="sample-fixed").at("sample")
        else:
            plan = _printed(row, row.mean) if row.mean else _whole(row, size, department_share)
        clauses = {"clause": self.clause, "mean_clause": self.mean_clause or self.clause}
        return replace(plan, procedure=self.procedure, reading=self.reading, **clauses)  # type: ignore[arg-type]


def _chosen(sample: int | None, sizes: range, *, is_required: bool) -> int:
    if sample in sizes or (sample is None and not is_required):
        return sample or sizes[0]
    raise BadInput(
        "Choose a sample of %(least)s to %(most)s packs.",
        code="sample-out-of-range",
        least=sizes[0],
        most=sizes[-1],
    ).at("sample")


def _whole(row: PlanRow, size: int, department_share: Decimal) -> Plan:
    if row.accept is not None:
        return Plan(size, Stage(size, row.accept, row.accept + 1))
    if row.defective_share is None:
        return replace(whole_batch(size, department_share), department_share=department_share)
    return whole_batch(size, row.defective_share)


def _printed(row: PlanRow, mean: MeanCheck) -> Plan:
    first, *second = (each.stage for each in row.samples)
    return Plan(
        row.batch[0],
        first,
        second[0] if second else None,
        mean_n=mean.n or 0,
        factor=f"{mean.factor:f}",
        factor_of_both=f"{mean.factor_of_both or Decimal(0):f}",
        other_factor=None if mean.other_factor is None else f"{mean.other_factor:f}",
        counts_defectives=row.samples[0].accept is not None,
    )


def check_batches(tables: list[PlanTable]) -> list[PlanTable]:
    outline = (((t.kind, t.e_mark, t.option), [row.batch for row in t.plans]) for t in tables)
    refuse(batches_apart(outline))
    return tables


def batches_apart(tables: Iterable[tuple[object, Sequence[list[int]]]]) -> Iterator[Fault]:
    """The rows that serve one kind of test must follow each other without gap or overlap.

    Each table is given as what it serves, and the batches of its rows.
    """
    rows: dict[object, list[tuple[list[int], int, int]]] = defaultdict(list)
    for table, (serves, batches) in enumerate(tables):
        rows[serves] += [(batch, table, row) for row, batch in enumerate(batches)]
    for group in rows.values():
        for (lower, *_), (upper, table, row) in pairwise(sorted(group)):
            if lower[1:] != [upper[0] - 1]:
                refusal = BadInput(
                    "The plan for batches from %(upper)s does not begin where the plan for "
                    "batches from %(lower)s ends.",
                    code="batches-not-contiguous",
                    upper=upper[0],
                    lower=lower[0],
                )
                yield (table, "plans", row, "batch"), refusal

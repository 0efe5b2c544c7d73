"""A rule set, and how a batch finds its limits and its plan in it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Annotated

from pydantic import Field, field_validator

from metrology.editions import edition_numbered
from metrology.law.faults import Fault, refuse
from metrology.law.limits import Limits
from metrology.law.sampling import Plan
from metrology.law.tables import (
    BatchLimits,
    DoubleLimit,
    EMark,
    Line,
    PlanTable,
    Sentences,
    Sourced,
    TareRule,
    Tolerances,
)
from metrology.messages import BadInput, Message
from metrology.record.parts import WITHOUT_BATCH, Test
from metrology.schema import Count, Day, Strict

MAX_TABLES = 12
MAX_PLANS = 60  # in all tables together, since a page draws the curves of each
MAX_TRANSLATIONS = 100
Key = Annotated[str, Field(pattern=r"^[a-z0-9][a-z0-9-]{0,35}$")]
Language = Annotated[str, Field(pattern=r"^[a-z]{2,3}$")]
Phrases = Annotated[dict[Sentences, Sentences], Field(max_length=MAX_TRANSLATIONS)]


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


class RuleSet(Strict):
    """One text of a law, as its file states it. `docs/reference/rule-files.md` has the format."""

    key: Key
    name: Line
    source: Line
    version: Line
    valid_from: Day
    edition: Count = 2  # the first that has this file, or the procedures that it names
    tolerances: Tolerances
    double_limit: DoubleLimit
    uncertainty: Sourced
    batch: BatchLimits | None = None
    tare: TareRule | None = None
    e_mark: EMark | None = None
    tests: Annotated[list[PlanTable], Field(min_length=1, max_length=MAX_TABLES)]
    translations: Annotated[dict[Language, Phrases], Field(max_length=10)] = {}

    @field_validator("edition")
    @classmethod
    def _check_edition(cls, number: int) -> int:
        return edition_numbered(number).number

    @field_validator("tests")
    @classmethod
    def _check_batches(cls, tables: list[PlanTable]) -> list[PlanTable]:
        if sum(len(table.plans) for table in tables) > MAX_PLANS:
            raise BadInput(
                "A rule set has at most %(limit)s plans.", code="too-many-plans", limit=MAX_PLANS
            )
        outline = (((t.kind, t.e_mark, t.option), [row.batch for row in t.plans]) for t in tables)
        refuse(batches_apart(outline))
        return tables

    def texts(self) -> Iterator[str]:
        """These are the texts that pages and reports print, and that the file may translate."""
        yield from (self.name, self.source, self.version)
        tables = (self.tolerances, self.double_limit, self.uncertainty, self.batch, self.tare)
        for table in filter(None, (*tables, self.e_mark, *self.tests)):
            yield from filter(None, (table.clause, table.reading))
        yield from (table.mean_clause for table in self.tests if table.mean_clause)

    def wording(self, text: str) -> Message:
        found = {language: of[text] for language, of in self.translations.items() if text in of}
        return Message(text).with_translations(found)

    @property
    def knows_e_mark(self) -> bool:
        by_mark = any(table.e_mark is not None for table in self.tests)
        return bool(self.e_mark or by_mark or self.double_limit.binds == "e-marked")

    @property
    def offers_single_packs(self) -> bool:
        return self.double_limit.binds == "every-pack"

    def limits(self, nominal: Decimal) -> Limits:
        table = self.tolerances
        if not table.smallest <= nominal <= table.largest:
            raise BadInput(
                "These rules cover nominal quantities from %(low)s to %(high)s g or ml, "
                "not %(nominal)s.",
                code="nominal-out-of-scope",
                low=table.smallest,
                high=table.largest,
                nominal=nominal,
            )
        tne = table.error(nominal)
        twice = table.error(nominal, times=2) if self.double_limit.rounded_alone else 2 * tne
        return Limits(nominal, tne, twice)

    def plan(
        self,
        *,
        size: int | None,
        test: Test,
        single: bool = False,
        e_mark: bool = True,
        end_of_line: bool = False,
        department_share: Decimal = Decimal("0.025"),
    ) -> Plan | None:
        """Screenings and single packs have no plan. A batch that fits no plan is refused."""
        if test in WITHOUT_BATCH or size is None:
            return None
        self._check_batch(size=size, single=single, end_of_line=end_of_line)
        tables = [
            table
            for table in self.tests
            if table.kind == test
            and table.e_mark in (None, e_mark)
            and (single or not table.option)
        ]
        for table in sorted(tables, key=lambda table: (not table.option, table.e_mark is None)):
            for row in table.plans:
                if row.holds(size):
                    return table.plan(row, size=size, department_share=department_share)
        least = min((row.batch[0] for table in tables for row in table.plans), default=0)
        if test == "destructive" and size < least:
            raise BadInput(
                "These rules allow no destructive test on fewer than %(size)s packs.",
                code="no-plan",
                size=least,
            )
        raise BadInput(
            "These rules have no such test for a batch of %(size)s packs.",
            code="no-plan",
            size=size,
        )

    def _check_batch(self, *, size: int, single: bool, end_of_line: bool) -> None:
        if self.batch and size < self.batch.smallest:
            raise BadInput(
                "These rules have no reference test for fewer than %(size)s packs. "
                "Choose a screening.",
                code="no-plan",
                size=self.batch.smallest,
            )
        if self.batch and size > (self.batch.largest or size) and not end_of_line:
            raise BadInput(
                "A batch has at most %(size)s packs, except at the end of the packing line.",
                code="batch-too-large",
                size=self.batch.largest,
            )
        if single and not any(table.option for table in self.tests) and self._has_double_plan():
            raise BadInput("These rules offer no single sampling plan.", code="no-single-plan")

    def _has_double_plan(self) -> bool:
        return any(len(row.samples) > 1 for table in self.tests for row in table.plans)

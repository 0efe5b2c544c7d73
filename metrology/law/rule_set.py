"""A rule set, and how a batch finds its limits and its plan in it."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Any

from pydantic import Field, field_validator

from metrology.editions import edition_numbered
from metrology.law.checklist import Checklist
from metrology.law.limits import Limits
from metrology.law.plan_tables import PlanTable, check_batches
from metrology.law.regime import Regime
from metrology.law.sampling import Plan
from metrology.law.special_goods import SpecialGoods
from metrology.law.tables import (
    BatchLimits,
    DoubleLimit,
    Drying,
    EMark,
    Key,
    Line,
    Sentences,
    Sourced,
    TareRule,
    Tolerances,
)
from metrology.messages import BadInput, Message
from metrology.schema import Count, Day, Strict

MAX_TABLES = 12
MAX_GOODS = 20
MAX_PLANS = 60  # in all tables together, since a page draws the curves of each
MAX_TRANSLATIONS = 100
Language = Annotated[str, Field(pattern=r"^[a-z]{2,3}$")]
Phrases = Annotated[dict[Sentences, Sentences], Field(max_length=MAX_TRANSLATIONS)]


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
    goods: Annotated[list[SpecialGoods], Field(max_length=MAX_GOODS)] | None = None
    drying: Drying | None = None
    checklist: Checklist | None = None
    exempt: Sentences | None = None  # goods outside the law, which the inspector is shown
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
        return check_batches(tables)

    @field_validator("goods")
    @classmethod
    def _check_plans(cls, goods: list[SpecialGoods] | None) -> list[SpecialGoods] | None:
        if sum(len(table.plans) for each in goods or () for table in each.tests) > MAX_PLANS:
            raise BadInput(
                "A rule set has at most %(limit)s plans.", code="too-many-plans", limit=MAX_PLANS
            )
        return goods

    def texts(self) -> Iterator[str]:
        """These are the texts that pages and reports print, and that the file may translate."""
        goods = self.goods or []
        tables: list[Sourced | None] = [self.tolerances, self.double_limit, self.uncertainty]
        tables += [self.batch, self.tare, self.e_mark, self.drying, *self.all_tests]
        tables += [part for each in goods for part in (each, each.tolerances, each.absolute_limit)]
        tables += self.checklist.items if self.checklist else []
        texts = [self.name, self.source, self.version, self.exempt]
        texts += [text for table in tables if table for text in (table.clause, table.reading)]
        texts += [table.mean_clause for table in self.all_tests]
        texts += [text for each in goods for text in (each.name, each.condition)]
        return filter(None, [*texts, self.drying.caution if self.drying else None])

    @property
    def all_tests(self) -> list[PlanTable]:
        return [*self.tests, *(table for each in self.goods or () for table in each.tests)]

    @property
    def categories(self) -> dict[str, Message]:
        goods = reversed(self.goods or [])
        named = {each.category: each.name for each in goods if each.category and each.name}
        return {key: self.wording(named[key]) for key in reversed(named)}

    def wording(self, text: str) -> Message:
        found = {language: of[text] for language, of in self.translations.items() if text in of}
        return Message(text).with_translations(found)

    @property
    def knows_e_mark(self) -> bool:
        by_mark = any(table.e_mark is not None for table in self.tests)
        return bool(self.e_mark or by_mark or self.double_limit.binds == "e-marked")

    @property
    def ordinary(self) -> Regime:
        """These are the rules for packs of one fixed weight or volume, of no special category."""
        return Regime(self)

    def limits(self, nominal: Decimal) -> Limits:
        return self.ordinary.limits(nominal)

    def plan(self, **batch: Any) -> Plan | None:
        return self.ordinary.plan(**batch)

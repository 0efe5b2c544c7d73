"""The part of a rule file for goods that the law treats apart."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from metrology.law.plan_tables import PlanTable, TestKind, check_batches
from metrology.law.tables import MAX_ROWS, DoubleLimit, Key, Line, Sentences, Sourced, Tolerances
from metrology.messages import BadInput
from metrology.schema import Flag, Positive

GoodsKind = Literal["fixed", "drained", "unequal", "pieces"]


class SpecialGoods(Sourced):
    """The first entry that fits a product holds for it. What it does not state is as usual."""

    kind: GoodsKind | None = None  # None is `fixed`, or any kind if it is not covered
    category: Key | None = None
    name: Line | None = None  # of the category
    above: Positive | None = None
    up_to: Positive | None = None
    only: Annotated[list[Positive], Field(max_length=MAX_ROWS)] | None = None  # nominal quantities
    covered: Flag = True
    tolerances: Tolerances | None = None
    absolute_limit: DoubleLimit | None = None
    ordinary_tests: list[TestKind] = []
    tests: Annotated[list[PlanTable], Field(max_length=4)] = []
    judges_mean: Flag = True
    may_bind_each_pack: Flag = False  # on another reading, no pack may be defective
    condition: Sentences | None = None  # that the inspector confirms

    @field_validator("tests")
    @classmethod
    def _check_batches(cls, tables: list[PlanTable]) -> list[PlanTable]:
        return check_batches(tables)

    @model_validator(mode="after")
    def _check_parts(self) -> Self:
        if (self.category is None) != (self.name is None):
            raise BadInput("A category and its name are given together.", code="required")
        if self.kind == "unequal" and (self.tests or self.ordinary_tests or not self.tolerances):
            raise BadInput(
                "Unequal packs need tolerances, and have no plans.", code="plan-misfits-goods"
            )
        return self

    def fits(self, kind: GoodsKind, category: str | None, nominal: Decimal | None) -> bool:
        is_of_kind = kind == (self.kind or "fixed") or not (self.kind or self.covered)
        if not is_of_kind or self.category not in (None, category):
            return False
        return nominal is None or (self.above or 0) < nominal <= (self.up_to or nominal)

"""What the records of all goods have in common, and what each kind of goods must add."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, Field, model_validator

from metrology.bench import Draft, ReadingKind, Stated, Use
from metrology.editions import Edition, edition_numbered
from metrology.instruments.balances import Balance
from metrology.labels import as_labelled
from metrology.law.rule_set import RuleSet
from metrology.messages import BadInput, Message, located, quoted
from metrology.record.details import Details
from metrology.record.parts import (
    MAX_STATEMENTS,
    WITHOUT_BATCH,
    Batch,
    Check,
    Measured,
    Product,
    Sample,
)
from metrology.schema import Count, Day, Flag, Strict, Text, parse

if TYPE_CHECKING:
    from metrology.evaluation import Evaluation
    from metrology.facts import Section
    from metrology.findings import Finding
    from metrology.law.terms import Terms
    from metrology.series import Series
    from metrology.tare import AverageTare
    from metrology.uncertainty.model import Model

FORMAT = 1


def _key_or_rule_set(rules: object) -> object:
    return parse(RuleSet, rules) if isinstance(rules, dict) else rules


class Record(Strict):
    """A record holds everything that an inspection's result depends on.

    Each module in `metrology.goods` subclasses it with the parts of one kind of goods.
    """

    key: ClassVar[str]  # also names its page fragment, `templates/goods/KEY.html`
    unit: ClassVar[str]
    rank: ClassVar[int]  # of several kinds that claim a record, the highest takes it
    packs: ClassVar[ReadingKind]  # the reading that each pack gets
    reading_kinds: ClassVar[tuple[ReadingKind, ...]]
    uses: ClassVar[tuple[Use, ...]]
    stated: ClassVar[tuple[Stated, ...]] = ()
    product_kinds: ClassVar[tuple[str, ...]] = ("fixed",)  # that an inspection may name
    opens_packs: ClassVar[bool] = False
    is_measured: ClassVar[bool] = True  # and not counted
    entered_with: ClassVar[ReadingKind | None] = None  # it is entered before each pack's reading
    tare_methods: ClassVar[Mapping[str, Message]] = {}  # in place of the usual ones
    budget_origin: ClassVar[Message] = Message(
        "By WELMEC guide 6.9, issue 1, and the GUM, for the quantity in one pack."
    )

    format: Count
    edition: Count = 1
    date: Day | None = None
    rules: Annotated[Text | RuleSet, BeforeValidator(_key_or_rule_set)]
    product: Product
    batch: Batch
    balances: Annotated[dict[Text, Balance], Field(max_length=10)] = {}
    checks: Annotated[list[Check], Field(max_length=100)] = []
    checks_required: Flag = False
    objections: Annotated[list[Text], Field(max_length=MAX_STATEMENTS)] = []  # leave no verdict
    cautions: Annotated[list[Text], Field(max_length=MAX_STATEMENTS)] = []
    in_progress: Flag = False  # parts may still be short of readings
    details: Details = Field(default_factory=Details)

    # From the bench to a record.

    @classmethod
    def claims(cls, data: Mapping[str, Any]) -> bool:
        """A kind says whether this record, which is not yet checked, is meant to be of it."""
        raise NotImplementedError

    @classmethod
    def kinds_in(cls, draft: Draft) -> list[ReadingKind]:
        """The draft's method takes these kinds of reading, in this order."""
        return list(cls.reading_kinds)

    @classmethod
    def stated_in(cls, draft: Draft) -> list[Stated]:
        """The draft's method asks for these figures beside the readings."""
        return list(cls.stated)

    @classmethod
    def parts_of(cls, draft: Draft) -> dict[str, Any]:
        raise NotImplementedError

    @classmethod
    def check_value(cls, draft: Draft, kind: str, value: Decimal) -> None:
        """A value that is impossible, for another reason than its balance, is refused."""

    @classmethod
    def check_another(cls, draft: Draft, kind: str) -> None:
        """A further reading of this kind is refused if the method has no use for it."""

    def scale(self, kind: str, position: int) -> tuple[Fraction, Fraction] | None:
        """A reading r of this kind would give that pack the quantity (r − zero)·slope.

        The result is zero and slope, or None while the other readings do not tell them.
        """
        raise NotImplementedError

    # From a record to its result.

    def check_parts(self) -> None:
        """Parts that do not fit together are refused with `BadInput`."""

    def contents(self) -> "Series":
        """Each pack's quantity is exact, and in the product's unit."""
        raise NotImplementedError

    def model(self) -> "Model | None":
        """There is no model while a part has too few readings for a budget."""
        raise NotImplementedError

    def average_tare(self, terms: "Terms") -> "AverageTare | None":
        return None

    def findings(self, terms: "Terms", average: "AverageTare | None") -> Iterator["Finding"]:
        """The findings say what the measurement still lacks, and what speaks against it."""
        raise NotImplementedError

    def further_findings(
        self, terms: "Terms", average: "AverageTare | None"
    ) -> Iterator["Finding"]:
        """These come from rules that apply only after the models of buoyancy are compared."""
        return iter(())

    def sections(self, evaluation: "Evaluation") -> list["Section"]:
        """The report prints these about the measurement. The last is about the packs."""
        raise NotImplementedError

    @property
    def weighings(self) -> list[tuple[str, Measured, str]]:
        """Each part that is weighed comes with its name and its balance's key."""
        return []

    @property
    def own_tares(self) -> list[Decimal] | None:
        return None

    @property
    def labels(self) -> list[Decimal] | None:
        return None

    @property
    def product_kind(self) -> str:
        return self.product_kinds[0]

    @property
    def tare_method(self) -> str:
        """This is the method that was chosen at the bench."""
        return getattr(getattr(self, "tare", None), "method", "average")

    def readings_by_kind(self) -> dict[str, list[Decimal]]:
        return {kind.key: getattr(self, kind.part).readings or [] for kind in self.reading_kinds}

    # What all kinds share.

    @property
    def sample(self) -> Sample:
        """This part has one reading for each pack."""
        return getattr(self, self.packs.part)

    @cached_property
    def method(self) -> Edition:
        return edition_numbered(self.edition)

    def as_json(self) -> dict[str, Any]:
        """A record of edition 1 is written as release 1.0.0 wrote it, with no `edition`."""
        data = super().as_json()
        if self.edition == 1:
            del data["edition"]
        return data

    @property
    def e_mark(self) -> bool:
        return self.method.e_mark_by_default if self.product.e_mark is None else self.product.e_mark

    @property
    def labelled(self) -> Message:
        product, details = self.product, self.details
        return as_labelled(
            product.nominal,
            product.unit,
            details.piece_name if product.unit == "pieces" else details.label_unit,
            kind=self.product_kind,
            net_weight=details.net_weight,
        )

    def require_stated(self, name: str, part: Strict, *fields: str) -> None:
        """These fields of a part may be missing only while the record is in progress."""
        for field in fields:
            value = getattr(part, field)
            if not self.in_progress and (value is None or not str(value).strip()):
                raise BadInput("This field is missing.", code="required").at(f"{name}.{field}")

    def since_edition_2(self) -> dict[str, object]:
        """These places hold what edition 1 does not know, unless they are None."""
        return {
            "date": self.date,
            "rules": self.rules if isinstance(self.rules, RuleSet) else None,
            "product.kind": self.product.kind,
            "product.category": self.product.category,
            "product.unit": self.product.unit == "pieces" or None,
            "batch.sample": self.batch.sample,
            "product.frozen": self.product.frozen,
            "batch.test": self.batch.test == "single-packs" or None,
            "batch.site": self.batch.site,
            "batch.why_opened": self.batch.why_opened,
            f"{self.packs.part}.confirmed": self.sample.confirmed,
        }

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.edition == 1:
            self._check_first_edition()
        if self.batch.size is None and (self.edition == 1 or self.batch.test not in WITHOUT_BATCH):
            raise BadInput("This field is missing.", code="required").at("batch.size")
        self._check_weighings()
        self.check_parts()
        if not (self.in_progress or self.sample.count):
            raise BadInput("There is no reading.", code="too-few-readings").at(self.packs.part)
        return self

    def _check_first_edition(self) -> None:
        for place, value in self.since_edition_2().items():
            if value is not None:
                raise BadInput(
                    "This needs edition 2 or later, and the record is of edition 1.",
                    code="field-of-later-edition",
                ).at(place)

    def _check_weighings(self) -> None:
        for name, part, key in self.weighings:
            balance = self._balance(key, f"{name}.balance")
            part.check_each(name, balance.check_reading)
            if part.mean is not None:
                with located(f"{name}.mean"):
                    balance.interval_at(part.mean)
        for position, check in enumerate(self.checks, start=1):
            balance = self._balance(check.balance, f"checks[{position}].balance")
            with located(f"checks[{position}]"):
                balance.interval_at(check.mass)

    def _balance(self, key: str, place: str) -> Balance:
        if key not in self.balances:
            raise BadInput(
                "There is no balance %(key)s in balances.", code="unknown-balance", key=quoted(key)
            ).at(place)
        return self.balances[key]

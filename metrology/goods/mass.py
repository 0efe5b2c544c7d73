"""Goods sold by mass: a pack's quantity is its gross mass less its tare (WELMEC 6.9, 2.1)."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from statistics import median_low
from typing import TYPE_CHECKING, Any, ClassVar

from metrology import facts
from metrology.bench import Draft, ReadingKind, Use
from metrology.findings import Finding
from metrology.law.terms import Terms
from metrology.messages import BadInput, Message, located
from metrology.record.base import Record
from metrology.record.parts import Measured, Sample
from metrology.schema import Text
from metrology.series import Series
from metrology.tare import AverageTare, Tare, average_tare, tare_findings, tare_section
from metrology.uncertainty.lines import Input, scatter
from metrology.uncertainty.model import Function, Model, Value
from metrology.uncertainty.weighing import equation, weighing_lines

if TYPE_CHECKING:
    from metrology.evaluation import Evaluation

PACK_BALANCE = Use(
    "gross",
    label=Message("Balance for the packs"),
    purpose=Message("Gross weighings"),
    instruments=("balance",),
    field="balance",
    holds_a_pack=True,
)
TARE_BALANCE = Use(
    "tare",
    label=Message("Balance for the tare"),
    purpose=Message("Tare weighings"),
    instruments=("balance",),
    field="tare_balance",
)
TARE = ReadingKind(
    "tare",
    name=Message("Tare"),
    prompt=Message("Empty pack"),
    part="tare",
    step="tare",
    step_label=Message("Tare"),
    quantity="mass",
    measured_with=("tare",),
    balance="tare",
)
OWN_TARE = replace(
    TARE, key="own-tare", name=Message("Own tare"), prompt=Message("Tare of pack"), per_pack=True
)
GROSS = ReadingKind(
    "gross",
    name=Message("Gross"),
    prompt=Message("Pack"),
    part="gross",
    step="weighing",
    step_label=Message("Weighing"),
    quantity="mass",
    measured_with=("gross",),
    balance="gross",
    per_pack=True,
)
_GROSS_MASS, _TARE_MASS = Input("gross", "gross", "g"), Input("tare", "tare", "g")


class Gross(Sample):
    balance: Text


class Mass(Record):
    key, unit, rank, packs = "mass", "g", 0, GROSS
    reading_kinds: ClassVar[tuple[ReadingKind, ...]] = (TARE, OWN_TARE, GROSS)
    uses: ClassVar[tuple[Use, ...]] = (PACK_BALANCE, TARE_BALANCE)

    tare: Tare
    gross: Gross

    @classmethod
    def claims(cls, data: Mapping[str, Any]) -> bool:
        product = data.get("product")
        return isinstance(product, Mapping) and product.get("unit") == cls.unit

    @classmethod
    def kinds_in(cls, draft: Draft) -> list[ReadingKind]:
        unused = OWN_TARE if draft.tare_method == "average" else TARE
        return [kind for kind in cls.reading_kinds if kind is not unused]

    @classmethod
    def parts_of(cls, draft: Draft) -> dict[str, Any]:
        return {
            "tare": {
                "method": draft.tare_method,
                "balance": draft.uses[TARE_BALANCE.key].name,
                "readings": _tares_in(draft),
                "limit": draft.settings["tare_limit"],
            },
            "gross": {
                "balance": draft.uses[PACK_BALANCE.key].name,
                "readings": draft.values(GROSS.key),
                "mean_sample": draft.marks,
            },
        }

    @classmethod
    def full_pack(cls, draft: Draft) -> Decimal | None:
        tares, contents = _tares_in(draft), cls.nominal_mass(draft)
        return contents + median_low(tares) if tares and contents else None

    @classmethod
    def nominal_mass(cls, draft: Draft) -> Decimal | None:
        return draft.nominal

    @property
    def weighings(self) -> list[tuple[str, Measured, str]]:
        return [("tare", self.tare, self.tare.balance), ("gross", self.gross, self.gross.balance)]

    @property
    def own_tares(self) -> list[Decimal] | None:
        return self.tare.readings if self.tare.method == "individual" else None

    def readings_by_kind(self) -> dict[str, list[Decimal]]:
        readings = super().readings_by_kind()
        del readings[OWN_TARE.key if self.tare.method == "average" else TARE.key]
        return readings

    @cached_property
    def net_masses(self) -> Series:
        """Only a pack that has both a gross reading and a tare has a net mass."""
        if not self.tare.summary:
            return Series.of(())
        if self.tare.method == "individual":
            return self.gross.series.minus_each(self.tare.series)
        return self.gross.series.plus(-self.tare.summary.mean)

    @property
    def per_gram(self) -> Fraction | None:
        """Each gram on the balance is so much of the product's unit, once that is known."""
        return Fraction(1)

    def check_parts(self) -> None:
        tare, gross = self.tare, self.gross
        if tare.method == "average":
            with located("tare"):
                tare.check_scatter(in_progress=self.in_progress)
        elif gross.readings is not None:
            self._check_own_tares(len(gross.readings))
        if negative := self.net_masses.below(0):
            place = f"gross.readings[{negative[0]}]"
        elif gross.mean and tare.summary and Fraction(gross.mean) < tare.summary.mean:
            place = "gross.mean"
        else:
            return
        raise BadInput("The tare is above the gross mass.", code="tare-above-gross").at(place)

    def _check_own_tares(self, packs: int) -> None:
        if self.tare.readings is None:
            raise BadInput(
                "Individual tares are given as one reading for each pack.",
                code="own-tares-unpaired",
            ).at("tare")
        if packs and self.tare.count != packs and not self.in_progress:
            raise BadInput(
                "Each pack needs its own tare. Packs: %(packs)s; tares: %(tares)s.",
                code="own-tares-unpaired",
                packs=packs,
                tares=self.tare.count,
            ).at("tare.readings")

    def contents(self) -> Series:
        return self.net_masses.times(factor) if (factor := self.per_gram) else Series.of(())

    def model(self) -> Model | None:
        tare, gross = self.tare, self.gross
        if not (tare.summary and gross.summary):
            return None
        tare_balance = self.balances[tare.balance]
        lines = [
            *weighing_lines(_GROSS_MASS, self.balances[gross.balance], "gross", gross.summary),
            *weighing_lines(_TARE_MASS, tare_balance, tare.method, tare.summary),
        ]
        if tare.method == "average":
            if tare.count < 2:
                return None
            source, eq = Message("Scatter of the tares, s/√n"), equation(tare_balance, "average")
            lines.append(scatter(_TARE_MASS, source, tare.summary.variance, tare.count, eq))

        def net(x: Mapping[str, Value]) -> Value:  # (8), (9), (20)
            return x["gross"] - x["tare"]

        estimates = {"gross": float(gross.summary.mean), "tare": float(tare.summary.mean)}
        steps: dict[str, Function] = {"tare": lambda x: x["tare"], "gross": lambda x: x["gross"]}
        return Model(net, estimates, lines, steps | {"net": net})

    def average_tare(self, terms: Terms) -> AverageTare | None:
        return average_tare(self.tare, terms, self.per_gram)

    def findings(self, terms: Terms, average: AverageTare | None) -> Iterator[Finding]:
        return tare_findings(self, self.tare, terms, average)

    def sections(self, evaluation: "Evaluation") -> list[facts.Section]:
        packs = facts.given(
            (Message("Balance"), self.gross.balance), facts.summary(self.gross, "g")
        )
        return [
            tare_section(self, self.tare, evaluation.average_tare, places=evaluation.places),
            facts.Section(Message("Packs"), packs),
        ]


def _tares_in(draft: Draft) -> list[Decimal]:
    return draft.values(TARE.key if draft.tare_method == "average" else OWN_TARE.key)


GOODS = Mass

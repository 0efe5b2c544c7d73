"""Goods sold by mass: a pack's quantity is its gross mass less its tare (WELMEC 6.9, 2.1)."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

from pydantic import Field

from metrology import facts
from metrology.bench import Draft, ReadingKind, Stated, Use, sample_in, stated_at
from metrology.findings import Finding, listed
from metrology.law.terms import Terms
from metrology.messages import BadInput, Message, located
from metrology.opening import opening_findings
from metrology.record.base import Record
from metrology.record.parts import Measured, Sample
from metrology.schema import Text
from metrology.series import Series
from metrology.tare import (
    AverageTare,
    StatedTare,
    Tare,
    as_average,
    legal_count_findings,
    tare_findings,
    tare_section,
)
from metrology.uncertainty.lines import Input, Line, bound, scatter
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
STATED_TARE = (
    Stated(
        "stated_tare",
        "tare.value",
        "tare",
        label=Message("Stated tare, g"),
        help=Message("The mass of one empty pack."),
        kind="mass",
        least=Decimal(0),
        remembered=True,
    ),
    Stated(
        "tare_bound",
        "tare.bound",
        "tare",
        label=Message("Bound for the tare, ± g"),
        help=Message("How far one pack's tare may really be from that."),
        kind="mass",
        least=Decimal(0),
        remembered=True,
    ),
    Stated(
        "tare_source",
        "tare.source",
        "tare",
        label=Message("Source of the tare"),
        help=Message("Such as the packer's data sheet, or an earlier report."),
        kind="text",
        remembered=True,
    ),
)
_TARE_KINDS = {"average": TARE, "individual": OWN_TARE}
_GROSS_MASS, _TARE_MASS = Input("gross", "gross", "g"), Input("tare", "tare", "g")


class Gross(Sample):
    balance: Text


class Mass(Record):
    key, unit, rank, packs = "mass", "g", 0, GROSS
    reading_kinds: ClassVar[tuple[ReadingKind, ...]] = (TARE, OWN_TARE, GROSS)
    stated: ClassVar[tuple[Stated, ...]] = STATED_TARE
    uses: ClassVar[tuple[Use, ...]] = (PACK_BALANCE, TARE_BALANCE)

    tare: Annotated[Tare | StatedTare, Field(discriminator="method")]
    gross: Gross

    @classmethod
    def claims(cls, data: Mapping[str, Any]) -> bool:
        product = data.get("product")
        return isinstance(product, Mapping) and product.get("unit") == cls.unit

    @classmethod
    def kinds_in(cls, draft: Draft) -> list[ReadingKind]:
        used = _TARE_KINDS.get(draft.tare_method)
        return [kind for kind in cls.reading_kinds if kind.part != "tare" or kind is used]

    @classmethod
    def stated_in(cls, draft: Draft) -> list[Stated]:
        return [each for each in cls.stated if each.step != "tare" or draft.tare_method == "stated"]

    @classmethod
    def parts_of(cls, draft: Draft) -> dict[str, Any]:
        tare = stated_at("tare", STATED_TARE, draft)
        if kind := _TARE_KINDS.get(draft.tare_method):
            tare = {
                "balance": draft.uses[TARE_BALANCE.key].name,
                "readings": draft.values(kind.key),
                "limit": draft.settings["tare_limit"],
            }
        return {
            "tare": tare | {"method": draft.tare_method},
            "gross": {"balance": draft.uses[PACK_BALANCE.key].name, **sample_in(draft, GROSS)},
        }

    def scale(self, kind: str, position: int) -> tuple[Fraction, Fraction] | None:
        slope, own = self.per_gram, self.own_tares
        if own is None:
            return (self.tare.summary.mean, slope) if slope and self.tare.summary else None
        partners = self.gross.readings or [] if kind == OWN_TARE.key else own
        if not slope or position > len(partners):
            return None
        return Fraction(partners[position - 1]), -slope if kind == OWN_TARE.key else slope

    @property
    def weighed_tare(self) -> Tare | None:
        return self.tare if isinstance(self.tare, Tare) else None

    @property
    def weighings(self) -> list[tuple[str, Measured, str]]:
        parts = (("tare", self.weighed_tare), ("gross", self.gross))
        return [(name, part, part.balance) for name, part in parts if part]

    @property
    def own_tares(self) -> list[Decimal] | None:
        return self.tare.readings if self.tare.method == "individual" else None

    def readings_by_kind(self) -> dict[str, list[Decimal]]:
        unused = {TARE.key, OWN_TARE.key} - {getattr(_TARE_KINDS.get(self.tare.method), "key", "")}
        return {
            kind.key: getattr(self, kind.part).readings or []
            for kind in self.reading_kinds
            if kind.key not in unused
        }

    def since_edition_2(self) -> dict[str, object]:
        return super().since_edition_2() | {"tare.method": self.tare.method == "stated" or None}

    @cached_property
    def net_masses(self) -> Series:
        """Only a pack that has both a gross reading and a tare has a net mass."""
        if not self.tare.summary:
            return Series.of(())
        if self.tare.method == "individual":
            return self.gross.series.minus_each(self.tare.series)
        return self.gross.series.plus(-self.tare.summary.mean)

    @cached_property
    def per_gram(self) -> Fraction | None:
        """Each gram on the balance is so much of the product's unit, once that is known."""
        return Fraction(1)

    def check_parts(self) -> None:
        tare, gross = self.tare, self.gross
        if isinstance(tare, StatedTare):
            self._check_stated_tare(tare)
        elif tare.method == "average":
            with located("tare"):
                tare.check_scatter(in_progress=self.in_progress)
        elif gross.readings is not None:
            self._check_own_tares(tare, len(gross.readings))
        if negative := self.net_masses.below(0):
            place = f"gross.readings[{negative[0]}]"
        elif gross.mean and tare.summary and Fraction(gross.mean) < tare.summary.mean:
            place = "gross.mean"
        else:
            return
        raise BadInput("The tare is above the gross mass.", code="tare-above-gross").at(place)

    def _check_stated_tare(self, tare: StatedTare) -> None:
        if self.batch.test != "screening":
            raise BadInput(
                "A stated tare serves a screening only. A legal test needs weighed tares.",
                code="stated-tare-in-legal-test",
            ).at("tare.method")
        self.require_stated("tare", tare, "value", "bound", "source")

    def _check_own_tares(self, tare: Tare, packs: int) -> None:
        if tare.readings is None:
            raise BadInput(
                "Individual tares are given as one reading for each pack.",
                code="own-tares-unpaired",
            ).at("tare")
        if packs and tare.count != packs and not self.in_progress:
            raise BadInput(
                "Each pack needs its own tare. Packs: %(packs)s; tares: %(tares)s.",
                code="own-tares-unpaired",
                packs=packs,
                tares=tare.count,
            ).at("tare.readings")

    def contents(self) -> Series:
        return self.net_masses.times(factor) if (factor := self.per_gram) else Series.of(())

    def model(self) -> Model | None:
        tare, gross = self.tare, self.gross
        if not (tare.summary and gross.summary):
            return None
        if tare.method == "average" and tare.count < 2:
            return None
        gross_lines = weighing_lines(
            _GROSS_MASS, self.balances[gross.balance], "gross", gross.summary
        )
        lines = gross_lines + self._tare_lines()

        def net(x: Mapping[str, Value]) -> Value:  # (8), (9), (20)
            return x["gross"] - x["tare"]

        estimates = {"gross": float(gross.summary.mean), "tare": float(tare.summary.mean)}
        steps: dict[str, Function] = {"tare": lambda x: x["tare"], "gross": lambda x: x["gross"]}
        return Model(net, estimates, lines, steps | {"net": net})

    def _tare_lines(self) -> list[Line]:
        tare = self.tare
        assert tare.summary
        if isinstance(tare, StatedTare):
            return [bound(_TARE_MASS, "stated", Message("Stated tare, bound"), tare.bound or 0, "")]
        balance = self.balances[tare.balance]
        lines = weighing_lines(_TARE_MASS, balance, tare.method, tare.summary)
        if tare.method == "average":
            source, eq = Message("Scatter of the tares, s/√n"), equation(balance, "average")
            lines.append(scatter(_TARE_MASS, source, tare.summary.variance, tare.count, eq))
        return lines

    def average_tare(self, terms: Terms) -> AverageTare | None:
        return (
            as_average(self.tare, terms, self.per_gram) if self.tare.method == "average" else None
        )

    def findings(self, terms: Terms, average: AverageTare | None) -> Iterator[Finding]:
        return tare_findings(self, self.tare, terms, average)

    def further_findings(self, terms: Terms, average: AverageTare | None) -> Iterator[Finding]:
        if terms.not_covered:
            return
        if tare := self.weighed_tare:
            yield from legal_count_findings(self, tare, terms)
            yield from opening_findings(
                self, tare, average or as_average(tare, terms, self.per_gram)
            )
        if self.method.single_packs_are_breaches and terms.binds_single_packs(self):
            yield from self._own_tare_advice(terms)

    def _own_tare_advice(self, terms: Terms) -> Iterator[Finding]:
        """One pack's tare differs from an average by about s, or from a stated one by its bound."""
        tare, slope = self.tare, self.per_gram
        if not (slope and tare.summary) or tare.method == "individual":
            return
        squared = (
            Fraction(tare.bound or 0) ** 2 if tare.method == "stated" else 4 * tare.summary.variance
        )
        if squared and (near := terms.limits.near_absolute(self.contents(), squared * slope**2)):
            text = Message(
                "The tare of one pack may differ enough to move it across its absolute limit: "
                "pack %(packs)s. Its own tare would settle that.",
                packs=listed(near),
            )
            yield Finding("own-tare-advised", "warning", text)

    def sections(self, evaluation: "Evaluation") -> list[facts.Section]:
        packs = facts.given(
            (Message("Balance"), self.gross.balance), facts.summary(self.gross, "g")
        )
        return [
            tare_section(self, self.tare, evaluation.average_tare, places=evaluation.places),
            facts.Section(Message("Packs"), packs),
        ]


GOODS = Mass

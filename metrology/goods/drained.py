"""Goods that are weighed on a sieve, without their liquid or ice. The dry sieve is the tare."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from metrology import facts
from metrology.bench import Draft, ReadingKind, Stated, stated_at
from metrology.findings import Finding
from metrology.goods.mass import GROSS, OWN_TARE, TARE, TARE_BALANCE, Mass
from metrology.law.terms import Terms
from metrology.messages import BadInput, Message
from metrology.record.base import Record
from metrology.schema import Flag, Number, Positive, Strict
from metrology.tare import AverageTare

if TYPE_CHECKING:
    from metrology.evaluation import Evaluation

SIEVE = replace(TARE, key="sieve", name=Message("Sieve"), prompt=Message("Dry sieve"), wanted=1)

_WINDOWS = {
    "within": Message("Yes, the goods are within that time"),
    "outside": Message("No, they are not"),
}
WINDOW = Stated(
    "window",
    "draining.window",
    "weighing",
    label=Message("Within the time for testing"),
    help=None,
    kind="choice",
    choices=(("", Message("Not yet stated")), *_WINDOWS.items()),
    required=False,
)
DRAINING = (
    Stated(
        "mesh",
        "draining.mesh",
        "weighing",
        label=Message("Mesh of the sieve, mm"),
        help=None,
        kind="number",
        most=Decimal(20),
        remembered=True,
        of_equipment=True,
    ),
    Stated(
        "draining_minutes",
        "draining.minutes",
        "weighing",
        label=Message("Time on the sieve, min"),
        help=None,
        kind="number",
        most=Decimal(60),
        remembered=True,
        of_equipment=True,
    ),
    Stated(
        "draining_temperature",
        "draining.temperature",
        "weighing",
        label=Message("Temperature of the goods or the bath, °C"),
        help=None,
        kind="temperature",
        measured=True,
    ),
)


class Draining(Strict):
    """The figures may be missing only while the record is in progress."""

    mesh: Positive | None = None
    minutes: Positive | None = None
    temperature: Number | None = None
    window: Literal["within", "outside"] | None = None
    one_sieve: Flag = False  # it was weighed once, and is every pack's tare


class Drained(Mass):
    """Deglazed goods are of a fixed quantity, so they follow the ordinary destructive rules."""

    key, rank, product_kinds = "drained", 21, ("drained", "deglazed")
    reading_kinds: ClassVar[tuple[ReadingKind, ...]] = (SIEVE, OWN_TARE, GROSS)
    stated: ClassVar[tuple[Stated, ...]] = (*DRAINING, WINDOW)
    opens_packs = True
    tare_methods: ClassVar[Mapping[str, Message]] = {
        "average": Message("One sieve, weighed once and dried for each pack"),
        "individual": Message("The dry sieve, weighed for each pack"),
    }
    budget_origin = Message(
        "By WELMEC guide 6.9, issue 1, and the GUM, for the quantity in one pack. It covers the "
        "weighing only, and not how fully the goods drain."
    )

    draining: Draining | None = None

    @classmethod
    def claims(cls, data: Mapping[str, Any]) -> bool:
        product = data.get("product")
        is_drained = isinstance(product, Mapping) and product.get("kind") == "drained"
        return is_drained or data.get("draining") is not None

    @classmethod
    def kinds_in(cls, draft: Draft) -> list[ReadingKind]:
        return [OWN_TARE if draft.tare_method == "individual" else SIEVE, GROSS]

    @classmethod
    def stated_in(cls, draft: Draft) -> list[Stated]:
        return [*DRAINING, *([replace(WINDOW, help=draft.condition)] if draft.condition else [])]

    @classmethod
    def parts_of(cls, draft: Draft) -> dict[str, Any]:
        one_sieve, tares = draft.tare_method != "individual", draft.values(OWN_TARE.key)
        if one_sieve:
            tares = draft.values(SIEVE.key)[:1] * max(len(draft.values(GROSS.key)), 1)
        balance = draft.uses[TARE_BALANCE.key].name
        return {
            "tare": {"method": "individual", "balance": balance, "readings": tares},
            "gross": super().parts_of(draft)["gross"],
            "draining": stated_at("draining", cls.stated_in(draft), draft)
            | {"one_sieve": one_sieve},
        }

    @classmethod
    def check_another(cls, draft: Draft, kind: str) -> None:
        if kind == SIEVE.key and draft.values(kind):
            raise BadInput(
                "The sieve has been weighed. Change that reading, or weigh it for each pack.",
                code="sieve-weighed",
            )

    @property
    def product_kind(self) -> str:
        return self.product.kind if self.product.kind == "drained" else "deglazed"

    @property
    def tare_method(self) -> str:
        return "average" if self.draining and self.draining.one_sieve else self.tare.method

    def readings_by_kind(self) -> dict[str, list[Decimal]]:
        tares, packs = getattr(self.tare, "readings", None) or [], self.gross.readings or []
        if self.draining and self.draining.one_sieve:
            return {SIEVE.key: tares[:1], GROSS.key: packs}
        return {OWN_TARE.key if self.own_tares is not None else TARE.key: tares, GROSS.key: packs}

    def since_edition_2(self) -> dict[str, object]:
        return super().since_edition_2() | {"draining": self.draining}

    def check_parts(self) -> None:
        super().check_parts()
        if self.product_kind == "deglazed" and self.batch.test == "non-destructive":
            raise BadInput(
                "Ice cannot be taken off closed packs. Choose a test of opened packs.",
                code="packs-must-be-opened",
            ).at("batch.test")

    def findings(self, terms: Terms, average: AverageTare | None) -> Iterator[Finding]:
        if self.own_tares == []:
            yield Finding("tares-needed", "pending", Message("Weigh the dry sieve."))
        elif self.gross.count or self.tare_method == "individual":
            yield from super().findings(terms, average)
        yield from self._draining_findings(terms)

    def _draining_findings(self, terms: Terms) -> Iterator[Finding]:
        draining, has_window = self.draining, terms.regime.condition is not None
        if draining is None:
            text = Message("The record does not say how the goods were drained, or when.")
            yield Finding("draining-unstated", "info", text)
        elif has_window and draining.window == "outside":
            text = Message("The goods are outside the time in which the law lets them be tested.")
            yield Finding("outside-testing-time", "error", text)
        elif None in (draining.mesh, draining.minutes, draining.temperature):
            text = Message("State the sieve's mesh, the time on it and the temperature.")
            yield Finding("draining-needed", "pending", text)
        elif has_window and draining.window is None:
            text = Message("Say whether the goods are within the time in which they may be tested.")
            yield Finding("draining-needed", "pending", text)

    def further_findings(self, terms: Terms, average: AverageTare | None) -> Iterator[Finding]:
        """The packs must be opened, and a sieve's weight is known for each."""
        return Record.further_findings(self, terms, average)

    def sections(self, evaluation: "Evaluation") -> list[facts.Section]:
        draining = self.draining or Draining()
        is_deglazed = self.product_kind == "deglazed"
        method = Message("The goods were weighed on a sieve, without their liquid.")
        if is_deglazed:
            method = Message("The goods were weighed on a sieve, without their ice.")
        stated = facts.given(
            (Message("Method"), method),
            (Message("Tare"), self.tare_methods.get(self.tare_method) if self.own_tares else None),
            (Message("Mesh"), facts.stated(draining.mesh, "mm")),
            (Message("Time on the sieve"), facts.stated(draining.minutes, "min")),
            (Message("Temperature"), facts.stated(draining.temperature, "°C")),
            (Message("Time for testing"), evaluation.law.condition),
            (WINDOW.label, _WINDOWS.get(draining.window or "")),
        )
        title = Message("Deglazing") if is_deglazed else Message("Draining")
        tare, packs = super().sections(evaluation)
        if self.own_tares:  # the sieve is no packaging
            tare = replace(
                tare, facts=facts.given((Message("Balance"), getattr(self.tare, "balance", None)))
            )
        return [facts.Section(title, stated), tare, packs]


GOODS = Drained

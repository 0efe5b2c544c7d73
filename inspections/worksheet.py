"""An open inspection's rows, read once and turned into a record."""

from collections import defaultdict
from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import Any

from accounts.models import Department
from budgets import rule_sets
from inspections.check_weights import as_known_now
from inspections.models import Inspection, Query, Reading
from inspections.worksheet_queries import (
    Checked,
    Entry,
    Used,
    checks_of,
    entries_of,
    open_queries_of,
    uses_of,
)
from metrology.bench import STEPS, ReadingKind, Stated
from metrology.editions import newest
from metrology.evaluation import Evaluation, evaluate
from metrology.findings import Finding
from metrology.goods import goods_for, is_equipped, reading_kinds
from metrology.law.limits import Limits
from metrology.law.regime import Regime
from metrology.law.rule_set import RuleSet
from metrology.law.sampling import Plan
from metrology.law.terms import Terms, terms_of
from metrology.messages import BadInput, Message
from metrology.plausibility import MOST_COMPARED, Place
from metrology.record.base import Record
from metrology.schema import parse

DEPARTMENT_SETTINGS = ("tare_limit", "small_batch_share", "buoyancy", "checks_required")


def rules_of(inspection: Inspection) -> RuleSet:
    return rule_sets.rules_on(inspection.rules, inspection.measured_on)


def _product_kind(inspection: Inspection) -> Any:
    """A record and its law know deglazed goods as being of a fixed quantity."""
    return inspection.kind if inspection.kind in ("drained", "unequal") else None


def regime_of(inspection: Inspection, rules: RuleSet | None = None) -> Regime:
    kind = "pieces" if inspection.unit == "pieces" else _product_kind(inspection) or "fixed"
    return Regime.of(rules or rules_of(inspection), kind, inspection.category, inspection.nominal)  # type: ignore[arg-type]


def limits_of(inspection: Inspection) -> Limits:
    """A nominal quantity that the rules do not cover is refused."""
    regime, nominal = regime_of(inspection), inspection.nominal
    return regime.limits_of_labels([]) if nominal is None else regime.limits(nominal)


def plan_of(inspection: Inspection, share: Decimal = Decimal(0)) -> Plan | None:
    """`share` is the department's, and sets only a small batch's acceptance number."""
    return regime_of(inspection).plan(
        size=inspection.batch_size,
        test=inspection.test,  # type: ignore[arg-type]
        single=inspection.single_plan,
        e_mark=inspection.e_mark,
        end_of_line=inspection.end_of_line,
        department_share=share,
        sample=inspection.sample,
    )


class Worksheet:
    def __init__(self, inspection: Inspection, department: Department | None = None) -> None:
        self.inspection = inspection
        self.department = department or Department.current()

    @cached_property
    def uses(self) -> dict[str, Used]:
        return uses_of(self.inspection.pk)

    @cached_property
    def _versions(self) -> list[Entry]:
        return entries_of(self.inspection.pk)

    @cached_property
    def entries(self) -> dict[str, dict[int, Entry]]:
        """The newest versions are given by kind and entry, in order, the struck ones included."""
        entries: dict[str, dict[int, Entry]] = defaultdict(dict)
        for version in self._versions:
            entries[version.kind][version.entry] = version
        return entries

    def version_with_key(self, key: str) -> Entry | None:
        return next((version for version in self._versions if version.key == key), None)

    @cached_property
    def open_queries(self) -> list[Query]:
        ids = open_queries_of(self.inspection.pk)
        return list(Query.objects.filter(pk__in=ids)) if ids else []

    def first_version(self, entry: Entry) -> Entry:
        return next(v for v in self._versions if (v.kind, v.entry) == entry[:2])

    def values(self, kind: str) -> list[Decimal]:
        return [e.value for e in self.entries[kind].values() if e.value is not None]

    def confirmed(self, kind: str) -> list[int]:
        """The readings at these positions were queried and kept, or weighed again."""
        standing = (e for e in self.entries[kind].values() if e.value is not None)
        return [position for position, e in enumerate(standing, start=1) if e.confirmed]

    def place(self, kind: str, entry: int, record: Record | None = None) -> Place:
        """The entry is compared with the latest others. A preview brings its first record."""
        record = record or self.record
        assert record
        entries = self.entries[kind]
        others = (e for e in reversed(entries.values()) if e.entry != entry)
        earlier = list(islice((e.value for e in others if e.value is not None), MOST_COMPARED))
        position = entry - sum(1 for struck in self._struck[kind] if struck < entry)
        return Place(record, self.limits_at(position), self.kinds[kind], position, earlier)

    @cached_property
    def _struck(self) -> dict[str, set[int]]:
        struck: dict[str, set[int]] = defaultdict(set)
        for version in self._versions:
            if version.value is None:
                struck[version.kind].add(version.entry)
        return struck

    def position(self, kind: str, entry: int) -> int:
        """An entry's position is its number among those that are not struck out."""
        return sum(e.entry <= entry and e.value is not None for e in self.entries[kind].values())

    def positions(self, kind: str) -> dict[int, int]:
        """Each entry that is not struck out comes with its position."""
        standing = (e.entry for e in self.entries[kind].values() if e.value is not None)
        return {entry: position for position, entry in enumerate(standing, start=1)}

    def put(self, reading: Reading) -> None:
        """The worksheet takes in a reading that is about to be saved."""
        self.entries[reading.kind][reading.entry] = Entry(
            reading.kind,
            reading.entry,
            reading.version,
            reading.value,
            reading.key,
            reading.confirmed,
        )
        for derived in ("record", "terms", "evaluation"):
            vars(self).pop(derived, None)

    @cached_property
    def checks(self) -> list[Checked]:
        """The checks that stand have the masses that their weights' certificate gives today."""
        day = self.inspection.measured_on
        return [now for check in self.checks_made if (now := as_known_now(check, day))]

    @cached_property
    def checks_made(self) -> list[Checked]:
        return checks_of(self.inspection.pk)

    @property
    def entry_count(self) -> int:
        return sum(map(len, self.entries.values()))

    @property
    def correction_count(self) -> int:
        return sum(e.version - 1 for each in self.entries.values() for e in each.values())

    @property
    def settings(self) -> dict[str, Any]:
        current = {name: getattr(self.department, name) for name in DEPARTMENT_SETTINGS}
        return current | self.inspection.kept_settings

    @property
    def tare_method(self) -> str:
        return self.inspection.tare_method

    @property
    def frozen(self) -> bool:
        return self.inspection.frozen

    @property
    def stated(self) -> dict[str, Any]:
        return self.inspection.stated_figures

    @property
    def marks(self) -> list[int] | None:
        return self.inspection.draw.get("mean_sample") or None

    @cached_property
    def rules(self) -> RuleSet:
        return rules_of(self.inspection)

    @cached_property
    def regime(self) -> Regime:
        return regime_of(self.inspection, self.rules)

    @property
    def condition(self) -> Message | None:
        with suppress(BadInput):  # `misfit` tells of it
            return self.regime.condition
        return None

    def limits_at(self, position: int) -> Limits:
        """Unequal packs have the limits of their labels."""
        if self.inspection.nominal is not None:
            return self.regime.limits(self.inspection.nominal)
        labels = self.values(self.goods.entered_with.key) if self.goods.entered_with else []
        return self.regime.limits_of_labels(labels[position - 1 : position])

    @cached_property
    def goods(self) -> type[Record]:
        return goods_for(self.inspection.unit, self.uses, self.inspection.kind)

    @cached_property
    def kinds(self) -> dict[str, ReadingKind]:
        """The chosen method uses these kinds of reading."""
        return {kind.key: kind for kind in self.goods.kinds_in(self)}

    @property
    def pack_kind(self) -> str:
        return self.goods.packs.key

    @cached_property
    def steps(self) -> list[str]:
        """The goods are measured on these pages. One may have only figures to state."""
        used = {each.step for each in self.kinds.values()}
        used |= {figure.step for figure in self.goods.stated_in(self)}
        return [step for step in STEPS if step in used]

    def figures_at(self, step: str) -> list[Stated]:
        return [figure for figure in self.goods.stated_in(self) if figure.step == step]

    def kind_at(self, step: str) -> str | None:
        return next((key for key, kind in self.kinds.items() if kind.step == step), None)

    @property
    def has_instruments(self) -> bool:
        return is_equipped(self.goods, self.uses)

    def takes(self, kind: str) -> bool:
        return self.has_instruments and kind in self.kinds and not self.misfit()

    @property
    def balances(self) -> dict[int, Used]:
        """These are the balances that the chosen method uses, by their instrument."""
        used = (self.balance_for(kind) for kind in self.kinds)
        return {balance.instrument_id: balance for balance in used if balance}

    def balance_for(self, kind: str) -> Used | None:
        return self.uses.get(reading_kinds()[kind].balance)

    def misfit(self) -> BadInput | None:
        """The rows may make no record, or one that the law has come to refuse meanwhile."""
        try:
            self.terms  # noqa: B018
        except BadInput as refusal:
            return refusal
        return None

    @cached_property
    def record(self) -> Record | None:
        """There is none until the instruments are chosen. Rows that do not fit raise `BadInput`."""
        return parse(self.goods, self.data()) if self.has_instruments else None

    @cached_property
    def terms(self) -> Terms | None:
        return terms_of(self.record) if self.record else None

    @cached_property
    def evaluation(self) -> Evaluation | None:
        return None if self.misfit() or not self.record else evaluate(self.record)

    @property
    def unmended(self) -> list[Finding]:
        """Goods that the rules leave out are measured all the same, and nothing mends that."""
        findings = self.evaluation.findings if self.evaluation else ()
        return [
            finding
            for finding in findings
            if finding.severity in ("error", "pending")
            and not (finding.code == "not-covered" and self.regime.is_left_out)
        ]

    def data(self) -> dict[str, Any]:
        inspection, settings, balances = self.inspection, self.settings, self.balances
        return {
            "format": 1,
            "edition": newest().number,
            "date": inspection.measured_on,
            "rules": rule_sets.for_record(inspection.rules, self.rules),
            "in_progress": True,
            "product": {
                "name": inspection.product_name,
                "nominal": inspection.nominal,
                "unit": inspection.unit,
                "kind": _product_kind(inspection),
                "category": inspection.category or None,
                "e_mark": inspection.e_mark,
                "frozen": inspection.frozen or None,
            },
            "batch": {
                "size": inspection.batch_size,
                "test": inspection.test,
                "end_of_line": inspection.end_of_line,
                "site": inspection.site or None,
                "why_opened": (inspection.test == "destructive" and inspection.why_opened) or None,
                "sample": inspection.sample,
                "plan": "single" if inspection.single_plan else None,
                "small_batch_share": settings["small_batch_share"],
            },
            "balances": {used.name: used.specification for used in balances.values()},
            "checks": list(self.checks_part(balances).values()),
            "checks_required": settings["checks_required"],
            "details": {"net_weight": inspection.net_weight},
            **self.goods.parts_of(self),
        }

    def checks_part(self, balances: dict[int, Used]) -> dict[int, dict[str, Any]]:
        """The checks of these balances are given by their keys, as a record has them."""
        part = {}
        for check in self.checks:
            if balance := balances.get(check.balance_id):
                overtaken = check.moment == "after" and check.entries_before < self.entry_count
                moment = "during" if overtaken else check.moment
                figures = {n: getattr(check, n) for n in ("mass", "u", "reading", "weights")}
                part[check.pk] = {"balance": balance.name, "moment": moment, **figures}
        return part

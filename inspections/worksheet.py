"""An open inspection's rows, read once and turned into a record."""

from collections import defaultdict
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import Any

from accounts.models import Department
from inspections.models import Inspection, InstrumentUse, Reading
from inspections.worksheet_queries import Checked, Entry, Used, checks_of, entries_of, uses_of
from metrology.evaluation import Evaluation, evaluate
from metrology.law.rules import rule_set
from metrology.law.sampling import Plan
from metrology.messages import BadInput
from metrology.record import Record, parse_record

Kind = Reading.Kind
Use = InstrumentUse.Use

DEPARTMENT_SETTINGS = ("tare_limit", "small_batch_share", "buoyancy", "checks_required")
KINDS_MEASURED_WITH: dict[str, tuple[str, ...]] = {
    Use.GROSS: (Kind.GROSS,),
    Use.TARE: (Kind.TARE, Kind.OWN_TARE),
    Use.DENSITY_BALANCE: (Kind.DENSITY,),
    Use.DENSITY: (Kind.DENSITY,),
    Use.GLASSWARE: (Kind.VOLUME,),
    Use.THERMOMETER: (),
}
_BALANCE_USE = {
    kind: use
    for use in (Use.GROSS, Use.TARE, Use.DENSITY_BALANCE)
    for kind in KINDS_MEASURED_WITH[use]
}


def plan_of(inspection: Inspection, share: Decimal = Decimal(0)) -> Plan | None:
    """`share` is the department's, and sets only a small batch's acceptance number."""
    return rule_set(inspection.rules).plan(
        size=inspection.batch_size,
        test=inspection.test,  # type: ignore[arg-type]
        single=inspection.single_plan,
        e_mark=inspection.e_mark,
        end_of_line=inspection.end_of_line,
        department_share=share,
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
        """The newest versions by kind and entry number, in order, the struck ones included."""
        entries: dict[str, dict[int, Entry]] = defaultdict(dict)
        for version in self._versions:
            entries[version.kind][version.entry] = version
        return entries

    def entry_with_key(self, key: str) -> int | None:
        return next((version.entry for version in self._versions if version.key == key), None)

    def values(self, kind: str) -> list[Decimal]:
        return [e.value for e in self.entries[kind].values() if e.value is not None]

    def latest_values(self, kind: str, most: int) -> list[Decimal]:
        values = (e.value for e in reversed(self.entries[kind].values()) if e.value is not None)
        return list(islice(values, most))

    def position(self, kind: str, entry: int) -> int:
        """Its number among those that are not struck out."""
        return sum(e.entry <= entry and e.value is not None for e in self.entries[kind].values())

    def positions(self, kind: str) -> dict[int, int]:
        """By entry, of all that are not struck out."""
        standing = (e.entry for e in self.entries[kind].values() if e.value is not None)
        return {entry: position for position, entry in enumerate(standing, start=1)}

    def put(self, reading: Reading) -> None:
        """Take in a reading that is about to be saved."""
        self.entries[reading.kind][reading.entry] = Entry(
            reading.kind, reading.entry, reading.version, reading.value, reading.key
        )
        for derived in ("record", "evaluation"):
            vars(self).pop(derived, None)

    @cached_property
    def checks(self) -> list[Checked]:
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
    def poured(self) -> bool:
        """Volumes are read directly in glassware."""
        return self.inspection.unit == "ml" and Use.GLASSWARE in self.uses

    @property
    def needs_density(self) -> bool:
        return self.inspection.unit == "ml" and not self.poured

    @property
    def pack_kind(self) -> Kind:
        return Kind.VOLUME if self.poured else Kind.GROSS

    @property
    def tare_kind(self) -> Kind:
        return Kind.TARE if self.inspection.tare_method == "average" else Kind.OWN_TARE

    @property
    def kinds(self) -> list[Kind]:
        """The kinds of reading that the chosen method uses."""
        if self.poured:
            return [Kind.VOLUME]
        return [self.tare_kind, *([Kind.DENSITY] if self.needs_density else []), Kind.GROSS]

    @property
    def has_instruments(self) -> bool:
        return self.poured or (
            Use.GROSS in self.uses and (Use.DENSITY in self.uses or not self.needs_density)
        )

    def takes(self, kind: str) -> bool:
        return self.has_instruments and kind in self.kinds

    @property
    def balances(self) -> dict[int, Used]:
        """Those that the chosen method uses, by their instrument."""
        used = (self.balance_for(kind) for kind in self.kinds)
        return {balance.instrument_id: balance for balance in used if balance}

    def balance_for(self, kind: str) -> Used | None:
        return self.uses.get(_BALANCE_USE.get(kind, ""))

    @property
    def vessel_volume(self) -> Decimal | None:
        """Of the pycnometer or sphere; a density meter has none."""
        volume = self.uses[Use.DENSITY].specification.get("volume")
        return Decimal(volume) if volume else None

    def misfit(self) -> BadInput | None:
        """Why the rows make no record, if they do not."""
        try:
            self.record  # noqa: B018
        except BadInput as refusal:
            return refusal
        return None

    @cached_property
    def record(self) -> Record | None:
        """None until the instruments are chosen. Raises `BadInput` if the rows do not fit."""
        return parse_record(self.data()) if self.has_instruments else None

    @cached_property
    def evaluation(self) -> Evaluation | None:
        return evaluate(self.record) if self.record else None

    def data(self) -> dict[str, Any]:
        inspection, settings, balances = self.inspection, self.settings, self.balances
        return {
            "format": 1,
            "rules": inspection.rules,
            "in_progress": True,
            "product": {
                "name": inspection.product_name,
                "nominal": inspection.nominal,
                "unit": inspection.unit,
                "e_mark": inspection.e_mark,
            },
            "batch": {
                "size": inspection.batch_size,
                "test": inspection.test,
                "end_of_line": inspection.end_of_line,
                "plan": "single" if inspection.single_plan else None,
                "small_batch_share": settings["small_batch_share"],
            },
            "balances": {used.name: used.specification for used in balances.values()},
            "checks": self._checks_part(balances),
            "checks_required": settings["checks_required"],
            **({"volume": self.poured_part()} if self.poured else self._weighed_parts()),
        }

    def _checks_part(self, balances: dict[int, Used]) -> list[dict[str, Any]]:
        part = []
        for check in self.checks:
            if balance := balances.get(check.balance_id):
                overtaken = check.moment == "after" and check.entries_before < self.entry_count
                moment = "during" if overtaken else check.moment
                figures = {n: getattr(check, n) for n in ("mass", "u", "reading", "weights")}
                part.append({"balance": balance.name, "moment": moment, **figures})
        return part

    def _sample(self) -> dict[str, Any]:
        marks = self.inspection.draw.get("mean_sample") or None
        return {"readings": self.values(self.pack_kind), "mean_sample": marks}

    def poured_part(self) -> dict[str, Any]:
        inspection = self.inspection
        stated = {
            name: getattr(inspection, name) or 0
            for name in ("temperature_bound", "expansion", "residue")
        }
        glassware = self.uses[Use.GLASSWARE].specification
        return glassware | stated | self._sample() | {"temperature": inspection.temperature}

    def _weighed_parts(self) -> dict[str, Any]:
        parts = {
            "gross": {"balance": self.uses[Use.GROSS].name, **self._sample()},
            "tare": {
                "method": self.inspection.tare_method,
                "balance": self.uses[Use.TARE].name,
                "readings": self.values(self.tare_kind),
                "limit": self.settings["tare_limit"],
            },
        }
        if self.needs_density:
            instrument, balance = self.uses[Use.DENSITY], self.balance_for(Kind.DENSITY)
            parts["density"] = instrument.specification | {
                "method": instrument.kind,
                "balance": balance.name if balance else None,
                "temperature": self.inspection.temperature,
                "buoyancy": self.settings["buoyancy"],
                "readings": self.values(Kind.DENSITY),
            }
        return parts

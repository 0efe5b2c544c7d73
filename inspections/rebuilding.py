"""The rows of an inspection, made again from the record that its signed report carries."""

from collections.abc import Iterator
from datetime import datetime, time
from typing import Any

from accounts.models import Department, User
from budgets.rule_sets import OWN
from inspections.check_weights import weight_name
from inspections.differences import value_at
from inspections.models import BalanceCheck, Inspection, InstrumentUse, Reading
from instruments.models import Certificate
from metrology.evaluation import Evaluation
from metrology.record.base import Record
from metrology.record.details import InstrumentUsed


def fields_of(record: Record) -> dict[str, Any]:
    """These are the inspection's own fields and stated figures."""
    product, batch, details = record.product, record.batch, record.details
    stated = {figure.name: value_at(record, figure.place) for figure in record.stated}
    return {
        "place": details.place,
        "measured_on": details.measured_on,
        "language": details.language,
        "product_name": product.name,
        "gtin": details.gtin,
        "nominal": product.nominal,
        "unit": product.unit,
        "label_unit": details.piece_name or details.label_unit or "",
        "kind": record.product_kind,
        "category": product.category or "",
        "net_weight": details.net_weight,
        "sample": batch.sample,
        "e_mark": record.e_mark,
        "frozen": bool(product.frozen),
        "lot": details.lot,
        "date_mark": details.date_mark,
        "batch_size": batch.size,
        "end_of_line": batch.end_of_line,
        "site": batch.site or "",
        "rules": record.rules if isinstance(record.rules, str) else OWN + record.rules.key,
        "test": batch.test,
        "why_opened": batch.why_opened or "",
        "single_plan": batch.plan == "single",
        "tare_method": record.tare_method,
        "conditions": details.conditions,
        "remarks": details.remarks,
        **{name: value for name, value in stated.items() if value is not None},
    }


def draw_of(record: Record) -> dict[str, Any]:
    """A report names only the packs that were taken, so of the draw just the marks come back."""
    return {"mean_sample": marks} if (marks := record.sample.mean_sample) else {}


def readings_of(record: Record, inspection: Inspection) -> Iterator[Reading]:
    """The corrections stay in the report. The rows have the values that stood."""
    taken_at, set_aside = _day_of(record), record.details.set_aside
    own = record.readings_by_kind() | {part.kind: part.readings for part in set_aside}
    for kind, values in own.items():
        confirmed = record.sample.confirmed or [] if kind == record.packs.key else []
        for entry, value in enumerate(values, start=1):
            yield Reading(
                inspection=inspection,
                kind=kind,
                entry=entry,
                value=value,
                key=f"{kind}:{entry}:1",
                source=Reading.Source.IMPORTED,
                confirmed=entry in confirmed,
                author=inspection.inspector,
                taken_at=taken_at[entry > 1],
            )


def uses_of(record: Record, inspection: Inspection) -> list[InstrumentUse]:
    """There are none unless the registry has the certificate of every instrument."""
    found = [
        (use, _certificate(used, record))
        for used in record.details.instruments
        for use in used.uses
        if use != "weights"
    ]
    uses = [InstrumentUse(inspection=inspection, use=u, certificate=c) for u, c in found if c]
    return uses if len(uses) == len(found) else []


def checks_of(
    evaluation: Evaluation, inspection: Inspection, uses: list[InstrumentUse]
) -> list[BalanceCheck]:
    """There are none unless the registry has the balance and the weights of every check."""
    record = evaluation.record
    by_use = {each.use: each.certificate for each in uses}
    parts = {kind.part: by_use.get(kind.balance) for kind in record.reading_kinds}
    balances = {key: parts[part] for part, _readings, key in record.weighings}
    named = (used for used in record.details.instruments if "weights" in used.uses)
    sets = list(filter(None, (_certificate(used, record) for used in named)))
    checks = []
    for result in evaluation.checks:
        check = result.check
        pieces = set(check.weights.split(" + "))
        weights = next((c for c in sets if pieces <= set(map(weight_name, c.stated.weights))), None)
        if not (weights and (balance := balances.get(check.balance))):
            return []
        checks.append(
            BalanceCheck(
                inspection=inspection,
                moment="before" if check.moment == "before" else "after",
                entries_before=inspection.readings.count() if check.moment == "after" else 0,
                balance_certificate=balance,
                weights_certificate=weights,
                passed=result.passed,
                weights_suitable=result.weights_suitable,
                author=inspection.inspector,
                at=check.at or _day_of(record)[check.moment != "before"],
                **check.model_dump(include={"weights", "mass", "u", "reading"}),
            )
        )
    return checks


def user_named(name: str) -> User | None:
    return User.objects.filter(name=name).order_by("pk").first()


def _day_of(record: Record) -> tuple[datetime, datetime]:
    """The work lay between these times. A report of release 1.0.0 tells only its day."""
    if during := record.details.measured_during:
        return during.first, during.last
    assert record.details.measured_on
    day, zone = record.details.measured_on, Department.current().zone
    return datetime.combine(day, time.min, zone), datetime.combine(day, time.max, zone)


def _certificate(used: InstrumentUsed, record: Record) -> Certificate | None:
    """Each figure that it states must be one that the record has."""
    same = Certificate.objects.filter(
        number=used.certificate_number,
        instrument__serial_number=used.serial_number,
        **used.model_dump(include={"issuer", "valid_from", "valid_until"}),
    )
    data = record.as_json()
    parts = [*data["balances"].values(), *(data[kind.part] for kind in record.reading_kinds)]
    for each in same.select_related("instrument").order_by("-pk"):
        unrecorded = each.instrument.kind in ("weights", "thermometer")
        if unrecorded or any(each.specification.items() <= part.items() for part in parts):
            return each
    return None

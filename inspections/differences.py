"""What differs between two records, in the current language."""

from collections.abc import Iterator
from decimal import Decimal
from difflib import SequenceMatcher
from itertools import zip_longest

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from common.localising import number, say
from inspections.models import Inspection
from metrology.evaluation import Evaluation
from metrology.goods import instrument_uses, reading_kinds
from metrology.goods.mass import Mass
from metrology.record.base import Record
from metrology.record.details import Change, InstrumentUsed
from metrology.verdicts import VERDICT_NAMES
from metrology.weighed_liquid import WeighedLiquid

NOTHING = "–"


def differences(old: Evaluation, new: Evaluation) -> list[Change]:
    before, after = _facts(old), _facts(new)
    changes = [
        Change(what=what, before=_text(before.get(what)), after=_text(after.get(what)))
        for what in before | after
        if _text(before.get(what)) != _text(after.get(what))
    ]
    for part in dict.fromkeys(kind.part for kind in reading_kinds().values()):
        changes += _changed_readings(part, old.record, new.record)
    return changes


def _changed_readings(name: str, *records: Record) -> Iterator[Change]:
    """The series are aligned, lest one struck reading show as a change of all that follow."""
    old, new = (getattr(getattr(record, name, None), "readings", None) or [] for record in records)
    for tag, i, i_end, j, j_end in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if tag == "equal":
            continue
        for position, (was, now) in enumerate(zip_longest(old[i:i_end], new[j:j_end]), start=i + 1):
            what = f"{say(reading_kinds()[name].name)} {position}"
            yield Change(what=what, before=_text(was), after=_text(now))


def _at(record: Record, place: str) -> object:
    found: object = record
    for name in place.split("."):
        found = getattr(found, name, None)
    return found


def edition_label() -> str:
    return _label("edition")


def _text(value: object) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, Decimal):
        return number(value)
    return str(value or NOTHING)[:3000]


def _label(field: str) -> str:
    return str(capfirst(Inspection._meta.get_field(field).verbose_name))  # type: ignore[union-attr]


def _instrument(used: InstrumentUsed) -> str:
    uses = instrument_uses()
    purposes = ", ".join(say(uses[use].label) for use in used.uses if use in uses)
    dates = f"{used.valid_from} – {used.valid_until}"
    parts = (used.name, used.serial_number, purposes, used.certificate_number, used.issuer, dates)
    return ", ".join(filter(None, parts))


def _facts(evaluation: Evaluation) -> dict[str, object]:
    record = evaluation.record
    details, product, batch = record.details, record.product, record.batch
    tare = record.tare if isinstance(record, Mass) else None
    stated = {say(figure.label): _at(record, figure.place) for figure in record.stated}
    if isinstance(record, WeighedLiquid):
        stated[_("Corrected for air buoyancy")] = record.buoyancy
    fields = {
        "verdict": say(VERDICT_NAMES[evaluation.verdict]),
        "trader_name": details.trader and f"{details.trader.name} {details.trader.address}".strip(),
        "place": details.place,
        "measured_on": details.measured_on,
        "language": details.language,
        "product_name": product.name,
        "gtin": details.gtin,
        "nominal": f"{number(product.nominal)} {product.unit}",
        "e_mark": record.e_mark,
        "frozen": bool(product.frozen),
        "site": batch.site and Inspection.Site(batch.site).label,
        "why_opened": batch.why_opened,
        "lot": details.lot,
        "batch_size": batch.size,
        "end_of_line": batch.end_of_line,
        "rules": f"{say(evaluation.law.name)}, {say(evaluation.law.version)}",
        "test": Inspection.Test(batch.test).label,
        "single_plan": batch.plan == "single",
        "tare_method": tare and Inspection.TareMethod(tare.method).label,
        "conditions": details.conditions,
        "remarks": details.remarks,
    }
    return (
        {_label(field): value for field, value in fields.items()}
        | stated
        | {
            edition_label(): evaluation.edition,
            _("Expanded uncertainty"): evaluation.budget and evaluation.budget.U_reported,
            _("Department"): details.department and details.department.name,
            _("Measured by"): ", ".join(details.measured_by),
            _("Instruments"): "; ".join(map(_instrument, details.instruments)),
            _("Findings"): " ".join([*record.objections, *record.cautions]),
            _("Confirmed packs"): ", ".join(map(str, record.sample.confirmed or ())),
            _("Balance checks"): len(record.checks),
            _("Photos"): "; ".join(f"{p.caption} ({p.sha256[:8]})" for p in details.photos),
        }
    )

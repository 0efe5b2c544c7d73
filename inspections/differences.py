"""What differs between two records. They are compared as the current language words them."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import NamedTuple

from django.utils.text import capfirst

from common.localising import say
from inspections.models import Inspection
from metrology.evaluation import Evaluation
from metrology.goods import instrument_uses, reading_kinds
from metrology.goods.mass import Mass
from metrology.instruments.balance_words import balance_in_words
from metrology.messages import Message, joined, verbatim
from metrology.record.base import Record
from metrology.record.details import InstrumentUsed
from metrology.verdicts import VERDICT_NAMES
from metrology.weighed_liquid import WeighedLiquid

NOTHING = "–"
EDITION = Message("Edition of the method")
# These fields of a part come from the certificate of an instrument that is no balance.
_CERTIFIED = ("volume", "capacity", "division", "U", "k")

Fact = tuple[Message, object]


class Difference(NamedTuple):
    what: Message
    before: Message
    after: Message


def differences(old: Evaluation, new: Evaluation) -> list[Difference]:
    facts = list(_facts(old)), list(_facts(new))
    labels = {say(label): label for each in facts for label, _value in each}
    before, after = ({say(label): value for label, value in each} for each in facts)
    found = [Difference(labels[n], _text(before.get(n)), _text(after.get(n))) for n in labels]
    changes = [each for each in found if say(each.before) != say(each.after)]
    for part in dict.fromkeys(kind.part for kind in reading_kinds().values()):
        changes += _changed_readings(part, old.record, new.record)
    return changes


def _changed_readings(name: str, *records: Record) -> Iterator[Difference]:
    """The series are aligned, lest one struck reading show as a change of all that follow."""
    old, new = (getattr(getattr(record, name, None), "readings", None) or [] for record in records)
    for tag, i, i_end, j, j_end in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if tag == "equal":
            continue
        for position, (was, now) in enumerate(zip_longest(old[i:i_end], new[j:j_end]), start=i + 1):
            what = joined([reading_kinds()[name].name, position], " ")
            yield Difference(what, _text(was), _text(now))


def value_at(record: Record, place: str) -> object:
    found: object = record
    for name in place.split("."):
        found = getattr(found, name, None)
    return found


def _text(value: object) -> Message:
    if isinstance(value, bool):
        return Message("yes") if value else Message("no")
    return verbatim(NOTHING if value in (None, "") else value)


def _listed(parts: list[Message], separator: str) -> Message | None:
    return joined(parts, separator) if parts else None


def _label(field: str) -> Message:
    return verbatim(capfirst(Inspection._meta.get_field(field).verbose_name))  # type: ignore[union-attr]


def _instrument(used: InstrumentUsed) -> Message:
    uses = instrument_uses()
    purposes = (uses[use].label for use in used.uses if use in uses)
    dates = joined([used.valid_from or "", used.valid_until or ""], " – ")
    parts = (used.name, used.serial_number, *purposes, used.certificate_number, used.issuer, dates)
    return joined(filter(None, parts), ", ")


def _facts(evaluation: Evaluation) -> Iterator[Fact]:
    record = evaluation.record
    yield from ((_label(field), value) for field, value in _fields(evaluation).items())
    yield from ((figure.label, value_at(record, figure.place)) for figure in record.stated)
    if isinstance(record, WeighedLiquid):
        yield Message("Corrected for air buoyancy"), record.buoyancy
    yield from _certified(record)
    details, stated = record.details, [*record.objections, *record.cautions]
    checks = [joined([check.mass, check.reading], " → ") for check in record.checks]
    yield from (
        (EDITION, evaluation.edition),
        (Message("Expanded uncertainty"), evaluation.budget and evaluation.budget.U_reported),
        (Message("Department"), details.department and details.department.name),
        (Message("Measured by"), ", ".join(details.measured_by)),
        (Message("Instruments"), _listed(list(map(_instrument, details.instruments)), "; ")),
        (Message("Findings"), _listed(list(map(details.in_each_language, stated)), " ")),
        (Message("Confirmed packs"), ", ".join(map(str, record.sample.confirmed or ()))),
        (Message("Balance checks"), _listed(checks, "; ")),
        (Message("Photos"), "; ".join(f"{p.caption} ({p.sha256[:8]})" for p in details.photos)),
    )


def _certified(record: Record) -> Iterator[Fact]:
    """These are the figures that the record takes from certificates, a formula among them."""
    for name, balance in record.balances.items():
        yield Message("Data of balance %(name)s", name=name), balance_in_words(balance)
    for kind in record.reading_kinds:
        stated = {figure.place for figure in record.stated}
        places = {name: f"{kind.part}.{name}" for name in _CERTIFIED}
        figures = [
            joined([value] if name in _CERTIFIED[:3] else [name, value], " = ")
            for name, place in places.items()
            if place not in stated and (value := value_at(record, place))
        ]
        if figures:
            yield Message("%(kind)s: certified figures", kind=kind.name), joined(figures, "; ")


def _fields(evaluation: Evaluation) -> dict[str, object]:
    record = evaluation.record
    details, product, batch = record.details, record.product, record.batch
    tare = record.tare if isinstance(record, Mass) else None
    return {
        "verdict": VERDICT_NAMES[evaluation.verdict],
        "trader_name": details.trader and f"{details.trader.name} {details.trader.address}".strip(),
        "place": details.place,
        "measured_on": details.measured_on,
        "language": details.language,
        "product_name": product.name,
        "gtin": details.gtin,
        "nominal": record.labelled,
        "category": evaluation.law.category,
        "e_mark": record.e_mark,
        "frozen": bool(product.frozen),
        "site": batch.site and Inspection.Site(batch.site).label,
        "why_opened": batch.why_opened,
        "lot": details.lot,
        "date_mark": details.date_mark,
        "batch_size": batch.size,
        "sample": batch.sample,
        "end_of_line": batch.end_of_line,
        "rules": joined([evaluation.law.name, evaluation.law.version], ", "),
        "test": Inspection.Test(batch.test).label,
        "single_plan": batch.plan == "single",
        "tare_method": tare
        and record.tare_methods.get(record.tare_method, Inspection.TareMethod(tare.method).label),
        "conditions": details.conditions,
        "remarks": details.remarks,
    }

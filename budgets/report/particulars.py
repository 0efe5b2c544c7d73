"""What a record says of the inspection and its rules, as labelled facts."""

from datetime import datetime
from decimal import Decimal
from functools import cache
from importlib.metadata import version
from typing import NamedTuple

from django.utils.translation import gettext as _

from budgets.report.approval import Approval
from common.localising import day, number, say
from metrology.evaluation import Evaluation
from metrology.goods import instrument_uses
from metrology.law.rule_set import RuleSet
from metrology.messages import Message
from metrology.record.base import Record
from metrology.record.details import Details, InstrumentUsed

TESTS = {
    "non-destructive": Message("Non-destructive test"),
    "destructive": Message("Destructive test"),
    "screening": Message("Screening"),
    "single-packs": Message("Test of single packs"),
}

SITES = {"filling": Message("The filling site"), "elsewhere": Message("Not the filling site")}

NOT_CHECKED: dict[tuple[str, ...], Message] = {
    ("before",): Message("No check confirmed balance %(balance)s before the weighings."),
    ("after",): Message("No check confirmed balance %(balance)s after the weighings."),
    ("before", "after"): Message(
        "No check confirmed balance %(balance)s, either before or after the weighings."
    ),
}


class Fact(NamedTuple):
    label: str
    text: str


def _given(*facts: tuple[str, object]) -> list[Fact]:
    return [Fact(label, str(text)) for label, text in facts if text]


def _amount(value: Decimal | None, unit: str) -> str:
    return "" if value is None else f"{number(value)} {unit}"


def _joined(*texts: object) -> str:
    return ", ".join(str(text) for text in texts if text)


def moment(at: datetime) -> str:
    offset = f"{at:%z}"
    return f"{day(at.date())} {at:%H:%M} UTC{offset[:3]}:{offset[3:5]}".removesuffix("+00:00")


def period(details: Details) -> Fact | None:
    during = details.measured_during
    if during is None:
        return None
    first, last = moment(during.first), moment(during.last)
    label = _("Readings entered") if during.entered_later else _("Readings taken")
    if during.first.date() != during.last.date():
        return Fact(label, f"{first} – {last}")
    the_day, times = f"{day(during.last.date())} ", last.split(" ", 1)[1]
    if first != last:
        times = f"{during.first:%H:%M}–{times}"
    return Fact(label, times if during.last.date() == details.measured_on else the_day + times)


def checks_not_made(evaluation: Evaluation) -> list[Message]:
    missing, sentences = evaluation.missing_checks, []
    for balance in dict.fromkeys(key for key, _moment in missing):
        moments = tuple(moment for key, moment in missing if key == balance)
        sentences.append(Message(NOT_CHECKED[moments].template, balance=balance))
    return sentences


def _checks(evaluation: Evaluation) -> str:
    moments = tuple(sorted({moment for _key, moment in evaluation.missing_checks}, reverse=True))
    return {
        (): _("Made before and after"),
        ("before",): _("Not made before the weighings"),
        ("after",): _("Not made after the weighings"),
        ("before", "after"): _("Not made before, nor after"),
    }[moments]


def _nominal(record: Record) -> str:
    """Where the label's own unit is not known, the unit of the figures stands beside it."""
    text, nominal, unit = say(record.labelled), record.product.nominal, record.product.unit
    if nominal and unit != "pieces" and not record.details.label_unit and text.split()[-1] != unit:
        text += f" ({_amount(nominal, unit)})"
    return f"{text} ℮" if record.e_mark else text


def goods(evaluation: Evaluation) -> list[Fact]:
    record = evaluation.record
    product, details, unit = record.product, record.details, record.product.unit
    size = record.batch.size
    has_one_tne = product.nominal and unit != "pieces" and not evaluation.is_uncovered
    return _given(
        (_("Product"), product.name),
        (_("Nominal quantity"), _nominal(record)),
        (_("Condition"), product.frozen and _("Frozen")),
        (_("Category"), evaluation.law.category and say(evaluation.law.category)),
        (
            _("Tolerable negative error"),
            has_one_tne and f"TNE = {_amount(evaluation.limits.tne, unit)}",
        ),
        (_("Lot"), details.lot),
        (_("Date on the label"), details.date_mark and day(details.date_mark)),
        ("GTIN", details.gtin),
        (_("Batch size"), _joined(size, record.batch.end_of_line and _("at the end of the line"))),
        (_("Test"), say(TESTS[record.batch.test])),
        (_("Why the packs were opened"), record.batch.why_opened),
        (_("Rules"), say(evaluation.law.name)),
        (_("Balance checks"), record.weighings and _checks(evaluation)),
    )


def occasion(record: Record, approval: Approval | None) -> list[Fact]:
    details, trader = record.details, record.details.trader
    return _given(
        (_("Trader"), trader and trader.name),
        (_("Address"), trader and _joined(*trader.address.splitlines())),
        (_("Packer"), details.packer),
        (_("Place"), details.place),
        (_("Measured on"), details.measured_on and day(details.measured_on)),
        period(details) or ("", ""),
        (_("Measured by"), _joined(*details.measured_by)),
        (_("Approved by"), approval and approval.signer),
        (_("Issued on"), approval and day(approval.signed_at.date())),
        (_("Case reference"), details.reference),
        (_("Follows up"), details.follows),
    )


def issuer(record: Record) -> list[Fact]:
    department = record.details.department
    return _given((_("Issued by"), department and _joined(department.name, department.address)))


def method(evaluation: Evaluation) -> list[Fact]:
    record, rules = evaluation.record, evaluation.law
    own = _("The department wrote this rule set. It stands in full in the report's record.")
    return _given(
        (_("Edition of the method"), edition_and_release(evaluation)),
        (_("Rule set"), isinstance(record.rules, RuleSet) and own),
        (_("Source of the rules"), say(rules.source)),
        (_("Version"), say(rules.version)),
        (_("Sampling plan"), say(rules.plan)),
        (
            _("Decision rule"),
            f"{say(rules.decision_rule)} {_guard() if record.is_measured else ''}",
        ),
        *((_("Reading of an unclear clause"), say(reading)) for reading in rules.readings),
        (_("Site"), record.batch.site and say(SITES[record.batch.site])),
        (_("Uncertainty"), record.is_measured and say(record.budget_origin)),
        (_("Conditions"), record.details.conditions),
        (_("Remarks"), record.details.remarks),
    )


def _guard() -> str:
    return _(
        "Values are compared unrounded, and one exactly on a limit meets it. No limit is moved by "
        "the uncertainty U, which must not exceed a fifth of the TNE."
    )


def edition_and_release(evaluation: Evaluation) -> str:
    figures = {"edition": evaluation.edition, "release": release()}
    return _("Edition %(edition)s, in Fillcheck release %(release)s") % figures


@cache
def release() -> str:
    return version("fillcheck")


def _purpose(use: str) -> str:
    return _("Balance checks") if use == "weights" else say(instrument_uses()[use].purpose)


def instrument(used: InstrumentUsed, details: Details) -> list[Fact]:
    verified = used.certificate_kind == "verification"
    kind = _("Verification certificate") if verified else _("Calibration certificate")
    validity = _joined(
        used.valid_from and _("valid from %(date)s") % {"date": day(used.valid_from)},
        used.valid_until and _("valid until %(date)s") % {"date": day(used.valid_until)},
    )
    return _given(
        (_("Used for"), _joined(*(_purpose(use) for use in used.uses))),
        (_("Serial number"), used.serial_number),
        (kind, _joined(used.certificate_number, used.issuer, validity)),
        (_("Formula derived"), say(details.in_each_language(used.derivation))),
    )

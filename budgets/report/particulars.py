"""What a record says of the inspection and its method, as labelled facts."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from budgets.report.approval import Approval
from budgets.tables import plan_sentence
from common.localising import number, say
from metrology.evaluation import Evaluation
from metrology.messages import Message
from metrology.record import Record
from metrology.record.details import InstrumentUsed
from metrology.record.parts import Density, Measured, Volume
from metrology.rounding import plain, significant, to_places
from metrology.uncertainty.model import exact_density

DENSITY_PLACES = 6

TESTS = {
    "non-destructive": Message("Non-destructive test"),
    "destructive": Message("Destructive test"),
    "screening": Message("Screening"),
}
DENSITY_METHODS = {
    "pycnometer": Message("Pycnometer"),
    "sphere": Message("Displacement sphere"),
    "meter": Message("Density meter"),
}
USES = {
    "gross": Message("Gross weighings"),
    "tare": Message("Tare weighings"),
    "density-balance": Message("Weighings for the density"),
    "density": Message("Density"),
    "glassware": Message("Volume"),
    "thermometer": Message("Temperature"),
    "weights": Message("Balance checks"),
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
    """ISO 8601's order, which reads the same in every language, with the offset from UTC."""
    offset = f"{at:%z}"
    return f"{at:%Y-%m-%d %H:%M} UTC{offset[:3]}:{offset[3:5]}".removesuffix("+00:00")


def goods(record: Record) -> list[Fact]:
    product, details, unit = record.product, record.details, record.product.unit
    size = record.batch.size
    return _given(
        (_("Product"), product.name),
        (_("Nominal quantity"), _amount(product.nominal, unit) + (" ℮" if product.e_mark else "")),
        (_("Tolerable negative error"), f"TNE = {_amount(record.limits.tne, unit)}"),
        (_("Lot"), details.lot),
        ("GTIN", details.gtin),
        (_("Batch size"), _joined(size, record.batch.end_of_line and _("at the end of the line"))),
        (_("Test"), say(TESTS[record.batch.test])),
        (_("Rules"), say(record.rule_set.name)),
    )


def occasion(record: Record, approval: Approval | None) -> list[Fact]:
    details, trader = record.details, record.details.trader
    return _given(
        (_("Trader"), trader and trader.name),
        (_("Address"), trader and _joined(*trader.address.splitlines())),
        (_("Place"), details.place),
        (_("Measured on"), details.measured_on),
        (_("Measured by"), _joined(*details.measured_by)),
        (_("Approved by"), approval and approval.signer),
        (_("Issued on"), approval and approval.signed_at.date()),
        (_("Reference"), details.reference),
        (_("Follows up"), details.follows),
    )


def issuer(record: Record) -> list[Fact]:
    department = record.details.department
    return _given((_("Issued by"), department and _joined(department.name, department.address)))


def method(record: Record) -> list[Fact]:
    rules = record.rule_set
    return _given(
        (_("Source of the rules"), say(rules.source)),
        (_("Version"), say(rules.text_date)),
        (_("Sampling plan"), say(plan_sentence(record))),
        (_("Decision rule"), f"{_criteria(record)} {_guard()}"),
        (_("Uncertainty"), _origin_of_budget(record)),
        (_("Conditions"), record.details.conditions),
        (_("Remarks"), record.details.remarks),
    )


def _criteria(record: Record) -> str:
    if record.plan is None:
        return _(
            "A reference test is advised if a pack is short by more than twice the tolerable "
            "negative error (TNE), or if the mean is lower or the defective packs are more than "
            "chance explains."
        )
    return _(
        "A pack is defective if it holds less than the nominal quantity Qn less the tolerable "
        "negative error (TNE). The batch is accepted if both the number of defective packs and the "
        "mean meet the plan. A pack short by more than twice the TNE counts as one defective "
        "and is a finding of its own."
    )


def _guard() -> str:
    return _(
        "Values are compared unrounded, and one exactly on a limit meets it. No limit is moved by "
        "the uncertainty U, which must not exceed a fifth of the TNE."
    )


def _origin_of_budget(record: Record) -> str:
    if record.volume:
        return _("By the GUM. WELMEC guide 6.9 has no budget for glassware; this is Fillcheck's.")
    return _("By WELMEC guide 6.9, issue 1, and the GUM, for the quantity in one pack.")


def instrument(used: InstrumentUsed) -> list[Fact]:
    verified = used.certificate_kind == "verification"
    kind = _("Verification certificate") if verified else _("Calibration certificate")
    validity = _joined(
        used.valid_from and _("valid from %(date)s") % {"date": used.valid_from},
        used.valid_until and _("valid until %(date)s") % {"date": used.valid_until},
    )
    return _given(
        (_("Used for"), _joined(*(say(USES[use]) for use in used.uses))),
        (_("Serial number"), used.serial_number),
        (kind, _joined(used.certificate_number, used.issuer, validity)),
        (_("Formula derived"), used.derivation),
    )


def _summary(part: Measured, unit: str, *, unit_of_s: str | None = None) -> str:
    """Where a record states a summary in place of the readings."""
    if part.mean is None:
        return ""
    return "; ".join(
        text
        for text in (
            _("mean %(mean)s") % {"mean": _amount(part.mean, unit)},
            part.s is not None and f"s = {_amount(part.s, unit_of_s or unit)}",
            part.n and f"n = {part.n}",
        )
        if text
    )


def tare(evaluation: Evaluation) -> list[Fact]:
    part, average = evaluation.record.tare, evaluation.average_tare
    if part is None:
        return []
    name = _("Average tare") if part.method == "average" else _("Each pack's own tare")
    facts = _given(
        (_("Method"), name),
        (_("Balance"), part.balance),
        (_("Stated summary"), _summary(part, "g")),
    )
    if average is None:
        return facts
    unit = evaluation.record.product.unit
    figures = {
        "s": _amount(significant(average.s, 4), unit),
        "limit": _amount(plain(average.s_limit), unit),
    }
    if not average.allowed:
        scatter = _("s = %(s)s, above the limit of %(limit)s: an average is not allowed.")
    elif significant(average.s, 4) > average.s_limit:
        scatter = _(
            "s = %(s)s, above %(limit)s, but the rules allow an average of so light a tare."
        )
    else:
        scatter = _("s = %(s)s, within the limit of %(limit)s for an average.")
    mean = part.readings and _amount(to_places(average.mean, evaluation.places + 1), "g")
    return facts + _given((_("Mean"), mean), (_("Scatter"), scatter % figures))


def _certificate(part: Density | Volume, unit: str) -> str:
    return f"U = {_amount(part.U, unit)} (k = {number(part.k)})"


def density(part: Density | None) -> list[Fact]:
    if part is None:
        return []
    rho, weighed = exact_density(part), part.volume is not None
    shown = rho and _amount(to_places(rho, DENSITY_PLACES), "g/ml")
    return _given(
        (_("Method"), say(DENSITY_METHODS[part.method])),
        (_("Balance"), part.balance),
        (_("Volume"), _amount(part.volume, "ml")),
        (_("Certificate"), _certificate(part, "ml" if weighed else "g/ml")),
        (_("Temperature"), _amount(part.temperature, "°C")),
        (_("Stated summary"), _summary(part, "g" if weighed else "g/ml", unit_of_s="g/ml")),
        (_("Stated density") if part.value else _("Mean density"), shown),
    )


def sample(record: Record) -> list[Fact]:
    if record.gross:
        return _given(
            (_("Balance"), record.gross.balance),
            (_("Stated summary"), _summary(record.gross, "g")),
        )
    part = record.volume
    assert part
    return _given(
        (_("Method"), _("Volume read directly in calibrated glassware")),
        (_("Capacity"), _amount(part.capacity, "ml")),
        (_("Scale division"), _amount(part.division, "ml")),
        (_("Certificate"), _certificate(part, "ml")),
        (_("Temperature"), _amount(part.temperature, "°C")),
        (_("Bound of the temperature"), "±" + _amount(part.temperature_bound, "K")),
        (_("Expansion of the liquid"), _amount(part.expansion, "/K")),
        (_("Bound of the residue"), _amount(part.residue, "ml")),
        (_("Stated summary"), _summary(part, "ml")),
    )

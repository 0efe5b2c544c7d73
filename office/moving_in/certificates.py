"""A certificate as lines of a list: one for each interval of a balance, or each weight of a set."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from common.forms.number_fields import FormulaField, MassField, NumberField
from common.localising import decimal_mark
from instruments.forms.certificate import CertificateForm
from instruments.forms.entry_ways import FORMS
from instruments.forms.weights import ConventionalMassField, WeightListField
from instruments.models import Certificate, Instrument
from metrology.instruments.balances import MAX_INTERVALS
from metrology.instruments.weight_list import name_of
from metrology.instruments.weights import WeightSet
from metrology.reading.formula import Formula
from metrology.reading.notation import write
from metrology.schema import parse
from office.moving_in.lines import Line, keys_by_spelling
from office.moving_in.lists import yes_or_no
from office.tables import Cell

OF_AN_INTERVAL = ("max", "e", "d", "formula")
OF_THE_WHOLE = ("min", "k", "U", "volume", "capacity", "division")


def certificate_in(lines: list[Line], instrument: Instrument) -> dict[str, Any]:
    """The figures pass the checks of the certificate's own form. The answer is its arguments."""
    first = lines[0]
    told: dict[str, Any] = {"number": first.words("number", 100)}
    told |= {"issuer": first.words("issuer", 200, required=True)}
    told |= {name: first.day(name) for name in ("valid_from", "valid_until")}
    told["kind"] = first.choice("certificate", keys_by_spelling(Certificate.Kind.choices))
    if instrument.kind == "balance" and not told["kind"]:
        told["kind"] = "calibration" if first.text("formula") else "verification"
    if not told["kind"]:
        raise first.refusal("certificate", _("Write verification or calibration."))
    if instrument.kind == "weights":
        return told | {"instrument": instrument, "specification": _weights(lines).as_json()}
    is_balance = instrument.kind == "balance"
    if len(lines) > (MAX_INTERVALS if is_balance else 1):
        raise ValidationError(_("This certificate has too many lines."), code="lines-disagree")
    data = told | {name: first.typed(name) for name in OF_THE_WHOLE}
    data["accuracy_class"] = first.text("class").upper()
    for n, line in enumerate(lines, start=1):
        data |= {f"{name}_{n}": line.typed(name) for name in OF_AN_INTERVAL}
    way = {"verification": "verified", "calibration": "formula"}[told["kind"]]
    return _checked(FORMS[way if is_balance else instrument.kind](data, instrument=instrument))


def _checked(form: CertificateForm) -> dict[str, Any]:
    if not form.is_valid():
        faults = (
            f"{form[name].label}: {errors[0]}" if name in form.fields else str(errors[0])
            for name, errors in form.errors.items()
        )
        raise ValidationError(" ".join(faults), code="bad-entry")
    return form.certificate()


def _weights(lines: list[Line]) -> WeightSet:
    weights = []
    for line in lines:
        pieces = line.read("weights", WeightListField())
        calibrated = {
            "conventional_mass": line.read("mass", ConventionalMassField(required=False)),
            "U": line.read("U", MassField(precise=True, required=False)),
        }
        calibrated["k"] = line.read("k", NumberField(required=calibrated["U"] is not None))
        if calibrated["conventional_mass"] and len(pieces) > 1:
            raise line.refusal("weights", _("A calibrated weight needs a line of its own."))
        for piece in pieces:
            stated = {name: value for name, value in calibrated.items() if value is not None}
            stated |= {"class": line.text("class").upper(), "mark": line.text("mark") or piece.mark}
            weights.append(stated | {"nominal": piece.nominal})
    is_separate = bool(lines[0].flag("separate"))
    return parse(WeightSet, {"weights": weights, "separate_standards": is_separate})


def rows_of(certificate: Certificate) -> Iterator[dict[str, Cell]]:
    stated = certificate.stated
    whole: dict[str, Cell] = {"number": certificate.number, "issuer": certificate.issuer}
    whole |= {"valid_from": certificate.valid_from, "valid_until": certificate.valid_until}
    whole |= {"certificate": certificate.get_kind_display()}
    whole |= _figures(stated, OF_THE_WHOLE) | {"class": getattr(stated, "accuracy_class", None)}
    for interval in getattr(stated, "intervals", ()):
        formula = hasattr(interval, "a") and FormulaField().show(Formula(interval.a, interval.b))
        yield whole | _figures(interval, OF_AN_INTERVAL) | {"formula": formula or None}
    for weight in getattr(stated, "weights", ()):
        named = {"weights": name_of(weight.nominal), "class": weight.accuracy_class}
        named |= {"mark": weight.mark, "separate": yes_or_no(stated.separate_standards)}
        mass = weight.conventional_mass and f"{_text(weight.conventional_mass)} g"
        yield whole | named | _figures(weight, ("U", "k")) | {"mass": mass}
    if not (hasattr(stated, "intervals") or hasattr(stated, "weights")):
        yield whole


def _figures(stated: Any, names: tuple[str, ...]) -> dict[str, Cell]:
    given = {name: getattr(stated, name) for name in names if name in type(stated).model_fields}
    return {name: _text(value) for name, value in given.items() if value is not None}


def _text(value: Decimal) -> str:
    """It is written so that no reader takes its decimal mark for a grouping mark."""
    return write(value, decimal_mark())

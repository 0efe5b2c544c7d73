from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms.number_fields import MassField, TypedField
from instruments.forms.certificate import CertificateForm, coverage_field
from instruments.models import Certificate
from metrology.instruments.weight_list import (
    Piece,
    name_of,
    read_conventional_mass,
    read_weight_list,
    write_weight_list,
)
from metrology.instruments.weights import CLASSES, MAX_MARK_LENGTH, Weight, WeightSet
from metrology.messages import BadInput
from metrology.rounding import plain
from metrology.schema import parse

COLUMNS = ("mark", "conventional_mass", "U")


class WeightListField(TypedField):
    inputmode = "text"

    def read(self, text: str) -> list[Piece]:
        return read_weight_list(text)


class ConventionalMassField(MassField):
    def read(self, text: str) -> Decimal:
        return read_conventional_mass(text)


def _keys(nominals: Iterable[Decimal]) -> Iterator[str]:
    """A weight keeps its fields, and what was typed in them, when the list around it changes."""
    seen: Counter[Decimal] = Counter()
    for nominal in nominals:
        seen[nominal] += 1
        yield f"{plain(nominal * 1000)}mg_{seen[nominal]}"


class WeightsForm(CertificateForm):
    fields_template = "instruments/forms/weights.html"
    preview_template = "instruments/previews/stated.html"

    pieces = WeightListField(
        label=_("Weights"),
        widget=forms.Textarea({"rows": 2}),
        help_text=_("Such as “1 kg, 500 g, 2×200 g, 100 g”."),
    )
    accuracy_class = forms.ChoiceField(
        label=_("Accuracy class"), choices=[("", ""), *((name, name) for name in CLASSES)]
    )
    separate_standards = forms.BooleanField(
        label=_("Weights of the same value were verified against separate standards"),
        required=False,
        help_text=_("Leave this off unless the certificate says so."),
    )
    k = coverage_field()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["kind"].initial = "verification"
        self.listed: dict[str, Piece] = {}
        with suppress(BadInput):  # the field will say why
            pieces = read_weight_list(self["pieces"].value() or "")
            self.listed = dict(zip(_keys(piece.nominal for piece in pieces), pieces, strict=True))
        for key in self.listed:
            self.fields |= {
                f"mark_{key}": forms.CharField(
                    label=_("Mark"), max_length=MAX_MARK_LENGTH, required=False
                ),
                f"conventional_mass_{key}": ConventionalMassField(
                    label=_("Conventional mass (g)"), required=False, signed=True, precise=True
                ),
                f"U_{key}": MassField(label="U (mg)", unit="mg", required=False, precise=True),
            }

    def initial_of(self, earlier: Certificate) -> dict[str, Any]:
        weights = earlier.stated.weights
        nominals = [weight.nominal for weight in weights]
        initial = {
            "pieces": write_weight_list(nominals),
            "separate_standards": earlier.stated.separate_standards,
        }
        classes = {weight.accuracy_class for weight in weights}
        factors = {weight.k for weight in weights if weight.U} or {Decimal(2)}
        for name, values in (("accuracy_class", classes), ("k", factors)):
            initial[name] = values.pop() if len(values) == 1 else None
        for key, weight in zip(_keys(nominals), weights, strict=True):
            initial |= {f"{column}_{key}": getattr(weight, column) for column in COLUMNS}
        return initial

    @property
    def rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [
            (name_of(piece.nominal) + piece.mark, [self[f"{c}_{key}"] for c in COLUMNS])
            for key, piece in self.listed.items()
        ]

    def shown(self) -> object:
        return list(self.listed)

    def specify(self) -> WeightSet:
        weights = [self._weight(key, piece) for key, piece in self.listed.items()]
        separate = self.cleaned_data["separate_standards"]
        return parse(WeightSet, {"weights": weights, "separate_standards": separate})

    def _weight(self, key: str, piece: Piece) -> Weight:
        data = self.cleaned_data
        mass, expanded = f"conventional_mass_{key}", f"U_{key}"
        stated = {
            "nominal": piece.nominal,
            "class": data["accuracy_class"],
            "mark": data[f"mark_{key}"] or piece.mark,
        }
        with self.blaming("pieces"):
            verified = parse(Weight, stated)
        if (data[mass], data[expanded]) == (None, None):
            return verified
        self.require(mass, expanded)
        calibration = {"conventional_mass": data[mass], "U": data[expanded], "k": data["k"]}
        with self.blaming(mass):
            return parse(Weight, stated | calibration)


class CombinationForm(forms.Form):
    weights = forms.TypedMultipleChoiceField(
        label=_("Weights on the pan"), coerce=int, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, data: Any, weight_set: WeightSet) -> None:
        super().__init__(data if "weights" in data else None)
        self.fields["weights"].choices = [  # type: ignore[attr-defined]
            (n, f"{name_of(weight.nominal)} {weight.mark}".strip())
            for n, weight in enumerate(weight_set.weights)
        ]

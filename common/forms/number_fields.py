"""Form fields that read numbers as people type them, whatever the interface language."""

from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.translation import gettext as _

from common.localising import as_validation_error, decimal_mark
from metrology.labels import in_label_unit
from metrology.messages import BadInput
from metrology.reading import numbers
from metrology.reading.declared import read_declared
from metrology.reading.formula import Formula, read_formula, write_formula
from metrology.reading.notation import write
from metrology.reading.numbers import Nominal
from metrology.reading.units import MASS, scaled


class TypedField(forms.Field):
    """This text input turns what was typed into a value with `read`.

    An initial value is shown so that it reads back the same. A `str` is always taken for somebody's
    typing and is shown untouched, so initial values must be numbers.
    """

    widget = forms.TextInput
    inputmode = "decimal"

    def __init__(
        self,
        *,
        min_value: Decimal | int | None = None,
        max_value: Decimal | int | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        if min_value is not None:
            self.validators.append(MinValueValidator(min_value))
        if max_value is not None:
            self.validators.append(MaxValueValidator(max_value))

    def read(self, text: str) -> object:
        raise NotImplementedError

    def show(self, value: Any) -> str:
        return write(Decimal(str(value)), decimal_mark(), precise=True)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        defaults = {"inputmode": self.inputmode, "autocomplete": "off", "spellcheck": "false"}
        return defaults | widget.attrs

    def prepare_value(self, value: Any) -> str | None:
        return value if value is None or isinstance(value, str) else self.show(value)

    def to_python(self, value: Any) -> Any:
        text = self.prepare_value(value)
        if not text or text.isspace():
            return None
        with as_validation_error():
            return self.read(text)

    def has_changed(self, initial: Any, data: Any) -> bool:
        try:
            return not self.disabled and self.to_python(initial) != self.to_python(data)
        except ValidationError:
            return True


class SignedField(TypedField):
    def __init__(self, *, signed: bool = False, zero: bool = False, **kwargs: Any) -> None:
        self.signed, self.zero = signed, zero
        if signed:
            self.inputmode = "text"  # a tablet's decimal keypad has no minus
        super().__init__(**kwargs)


class MassField(SignedField):
    """The value is in grams. A number without a unit is typed, and shown, in `unit`."""

    def __init__(
        self, *, step: Decimal | None = None, unit: str = "g", precise: bool = False, **kwargs: Any
    ) -> None:
        self.step, self.unit, self.precise = step, unit, precise
        super().__init__(**kwargs)

    def read(self, text: str) -> Decimal:
        return numbers.read_mass(
            text,
            step=self.step,
            unit=self.unit,
            signed=self.signed,
            zero=self.zero,
            precise=self.precise,
        )

    def show(self, value: Decimal) -> str:
        in_unit = scaled(Decimal(str(value)), -MASS[self.unit.casefold()])
        return write(in_unit, decimal_mark(), precise=self.precise)


class VolumeField(TypedField):
    """The value is in millilitres."""

    def __init__(self, *, zero: bool = False, precise: bool = False, **kwargs: Any) -> None:
        self.zero, self.precise = zero, precise
        super().__init__(**kwargs)

    def read(self, text: str) -> Decimal:
        return numbers.read_volume(text, zero=self.zero, precise=self.precise)

    def show(self, value: Decimal) -> str:
        return write(Decimal(str(value)), decimal_mark(), precise=self.precise)


class DensityField(TypedField):
    """The value is in grams per millilitre."""

    def __init__(self, *, zero: bool = False, **kwargs: Any) -> None:
        self.zero = zero
        super().__init__(**kwargs)

    def read(self, text: str) -> Decimal:
        return numbers.read_density(text, zero=self.zero)


class TemperatureField(TypedField):
    """The value is in degrees Celsius."""

    inputmode = "text"  # a cold store needs the minus

    def read(self, text: str) -> Decimal:
        return numbers.read_temperature(text)


class NumberField(SignedField):
    def read(self, text: str) -> Decimal:
        return numbers.read_number(text, signed=self.signed, zero=self.zero)


class CountField(TypedField):
    inputmode = "numeric"

    def __init__(self, *, zero: bool = False, **kwargs: Any) -> None:
        self.zero = zero
        super().__init__(**kwargs)

    def read(self, text: str) -> int:
        return numbers.read_count(text, zero=self.zero)


class NominalField(TypedField):
    inputmode = "text"

    def read(self, text: str) -> Nominal:
        return _with_unit(numbers.read_nominal(text))

    def show(self, value: Nominal) -> str:
        return _quantity(value.quantity, value.unit or "g", value.label_unit) + " ℮" * value.e_mark


class DeclaredField(NominalField):
    """It also takes a drained weight, a count, or the word that the packs are unequal."""

    def read(self, text: str) -> Nominal:
        return _with_unit(read_declared(text))

    def show(self, value: Nominal) -> str:
        if value.kind == "unequal":
            return _("unequal")
        if value.unit == "pieces":
            return f"{value.quantity:f} {value.label_unit or _('pieces')}"
        shown = super().show(value)
        if value.kind != "fixed":
            words = {"drained": _("drained %(quantity)s"), "deglazed": _("deglazed %(quantity)s")}
            shown = words[value.kind] % {"quantity": shown}
        return f"{_quantity(value.net_weight, 'g')}, {shown}" if value.net_weight else shown


def _with_unit(nominal: Nominal) -> Nominal:
    if nominal.unit is None:
        raise BadInput("Add the unit, such as g or ml.", code="unit-missing")
    return nominal


def _quantity(value: Decimal | None, unit: str, label_unit: str | None = None) -> str:
    assert value is not None
    quantity, unit = in_label_unit(value, unit, label_unit)
    return f"{write(quantity, decimal_mark())} {unit}"


class FormulaField(TypedField):
    inputmode = "text"

    def read(self, text: str) -> Formula:
        return read_formula(text)

    def show(self, value: Formula) -> str:
        return write_formula(value, decimal_mark())

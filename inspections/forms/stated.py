"""The form for the figures that a kind of goods asks for beside its readings."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from common.forms.number_fields import (
    DensityField,
    MassField,
    NumberField,
    TemperatureField,
    VolumeField,
)
from common.localising import say
from inspections.forms.conditions import FieldsForm, Group
from inspections.models import Inspection
from inspections.suggested_figures import suggested_figures
from metrology.bench import Stated
from metrology.liquids import COLDEST, WARMEST
from metrology.messages import Message

MAX_TEXT = 300


class StatedForm(FieldsForm):
    def __init__(
        self, *args: Any, inspection: Inspection, figures: Sequence[Stated], **kwargs: Any
    ) -> None:
        self.figures, self.watched = figures, tuple(figure.name for figure in figures)
        super().__init__(*args, inspection=inspection, **kwargs)
        self.fields |= {figure.name: _field_for(figure) for figure in figures}
        self.suggested_by = [] if self.is_bound else self._suggest()
        measured = (self.shown[figure.name] for figure in figures if figure.measured)
        if any(value is not None for value in measured) and not inspection.amends_id:
            self.offer_reason(_("Needed to correct a figure that is saved. The report shows it."))

    def _suggest(self) -> list[Message]:
        """Each source that suggests figures is returned. One that comes later has the last word."""
        wanted = [
            figure.name for figure in self.figures if figure.remembered or figure.of_equipment
        ]
        if not wanted or any(self.shown[name] is not None for name in wanted):
            return []
        sources: dict[str, Message] = {}
        for source, figures in suggested_figures(self.inspection, self.figures):
            self.initial.update(figures)
            sources |= dict.fromkeys(figures, source)
        return list(dict.fromkeys(sources.values()))

    def clean(self) -> dict[str, Any]:
        """A figure that belongs to a choice is needed with that choice, and dropped without it."""
        data = super().clean()
        for figure in self.figures:
            if not figure.applies(data):
                data[figure.name] = None
            elif (
                figure.only_if
                and figure.name not in self.errors
                and data[figure.name] in (None, "")
            ):
                required = self.fields[figure.name].error_messages["required"]
                self.add_error(figure.name, ValidationError(required, code="required"))
        return data

    @property
    def is_due(self) -> bool:
        needed = (each for each in self.figures if each.required and each.applies(self.shown))
        return bool(self.errors) or any(self.shown[each.name] is None for each in needed)

    def groups(self) -> list[Group]:
        headings = {figure.name: say(figure.group) for figure in self.figures if figure.group}
        groups: list[Group] = []
        for field in self.visible_fields():
            heading = headings.get(field.name, "")
            if not groups or groups[-1].heading != heading:
                groups.append(Group(heading, [], self._unfolded()))
            groups[-1].fields.append(field)
        return groups

    def _unfolded(self) -> bool:
        """The rare figures show once one is saved, or the liquid's temperature calls for them."""
        temperature: Decimal | None = self.shown.get("temperature")
        called_for = temperature is not None and not COLDEST <= temperature <= WARMEST
        saved = any(self.shown[figure.name] for figure in self.figures if figure.group)
        return bool(self.errors) or saved or called_for


def _field_for(figure: Stated) -> forms.Field:
    options: dict[str, Any] = {
        "label": say(figure.label),
        "help_text": say(figure.help) if figure.help else "",
        "required": figure.required and not figure.only_if,
    }
    if figure.kind == "choice":
        choices = [(key, say(name)) for key, name in figure.choices]
        return forms.ChoiceField(choices=choices, **options)
    if figure.kind == "text":
        return forms.CharField(max_length=MAX_TEXT, **options)
    options |= {"min_value": figure.least, "max_value": figure.most}
    if figure.kind == "temperature":
        return TemperatureField(**options)
    if figure.kind in ("mass", "volume"):
        field = MassField if figure.kind == "mass" else VolumeField
        return field(zero=figure.least == 0, precise=True, **options)
    return (DensityField if figure.kind == "density" else NumberField)(
        zero=figure.least == 0, **options
    )

"""The small forms that stand beside a step's readings."""

from typing import Any

from inspections.forms.conditions import FieldsForm, TareMethodForm
from inspections.forms.stated import StatedForm
from inspections.worksheet import Worksheet


def side_forms(sheet: Worksheet, step: str, data: Any = None) -> list[FieldsForm]:
    """Only the form whose fields were posted is bound."""
    forms: list[FieldsForm] = []
    for_method = data is not None and "tare_method" in data
    if figures := sheet.figures_at(step):
        own = None if for_method else data
        forms.append(StatedForm(own, inspection=sheet.inspection, figures=figures))
    if step == "tare":
        own = data if for_method or not figures else None
        forms.append(TareMethodForm(own, inspection=sheet.inspection))
    return forms


def offers_buoyancy(sheet: Worksheet, step: str) -> bool:
    return step == "density" and not sheet.settings["buoyancy"]

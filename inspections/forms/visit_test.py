"""A product and its test within a visit, which supplies the trader, the day and the rules."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.forms.fields import DayInput
from common.forms.number_fields import MassField
from inspections.barcodes import Barcode
from inspections.draws import has_packs
from inspections.forms.goods import PRODUCT_FIELDS, GoodsForm
from inspections.forms.inspection_form import model_field
from inspections.forms.plan import RARE_FIELDS
from inspections.forms.product import initial_values
from inspections.forms.traders import TraderFields
from inspections.models import Inspection, Trader, Visit
from inspections.services.drafts import PLAN_FIELDS

_OF_THE_VISIT = ("rules", "site")
FIELDS = tuple(
    name
    for name in (*PLAN_FIELDS, *PRODUCT_FIELDS, *RARE_FIELDS, "date_mark")
    if name not in _OF_THE_VISIT
)


class VisitTestForm(GoodsForm, TraderFields):
    """`scanned` is a shop's own code as it is printed, and `gtin` is what a code was read as."""

    watched = FIELDS

    date_mark = model_field("date_mark", widget=DayInput)
    labelled = MassField(
        label=_("Weight on this pack's label, g"),
        required=False,
        help_text=_(
            "For unequal packs. It shows whether this shop's codes hold the weight, and is asked "
            "once. If the price has the same digits, scan another pack instead."
        ),
    )

    def __init__(
        self,
        *args: Any,
        inspection: Inspection,
        visit: Visit,
        gtin: str = "",
        scanned: Barcode | None = None,
        packer: Trader | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, inspection=inspection, **kwargs)
        self.visit, self.scanned = visit, scanned
        self.initial.update(initial_values(inspection, (*FIELDS, *_OF_THE_VISIT)))
        self.initial["gtin"] = gtin or inspection.gtin
        self.offers_barcode = self.initial["gtin"] != inspection.gtin
        for name in _OF_THE_VISIT:
            self.fields[name].disabled = True
        self.fields["gtin"].help_text = gettext("Optional.")
        self.offer_traders(packer)
        self.as_packer()
        if scanned is None:
            del self.fields["labelled"]
        if inspection.pk and has_packs(inspection):
            self.offer_reason(gettext("Needed once packs are measured. The report shows it."))

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data | {"measured_on": self.visit.day}
        self.cleaned_data = data
        self.check_goods()
        if self.scanned and data.get("gtin") in (self.scanned.gtin, self.initial["gtin"]):
            self._read_own_code(self.scanned)
        self.check_barcode(self.visit.trader)
        return super().clean()

    def _read_own_code(self, scanned: Barcode) -> None:
        data = self.cleaned_data
        if data.get("kind") != Inspection.Kind.UNEQUAL:
            data |= {"gtin": scanned.gtin, "labelled": None}
            return
        is_confirmed = self.initial["gtin"] != scanned.gtin
        data["gtin"] = scanned.as_varying(holds_weight=False).gtin
        if not (is_confirmed or data.get("labelled") or "labelled" in self.errors):
            required = self.fields["labelled"].error_messages["required"]
            self.add_error("labelled", ValidationError(required, code="required"))

    @property
    def labelled_weight(self) -> Decimal | None:
        is_unequal = self.cleaned_data["kind"] == Inspection.Kind.UNEQUAL
        return self.cleaned_data.get("labelled") if is_unequal else None

    def values(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in FIELDS}

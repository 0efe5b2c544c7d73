"""The fields of a product and its test, with the question of what its barcode means."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common import on_site
from common.localising import say
from inspections.barcodes import read_gtin
from inspections.forms.inspection_form import InspectionForm, model_field
from inspections.forms.plan import PlanForm, rare_fields
from inspections.models import Trader
from inspections.product_register import has_same_quantity, is_same, meaning_of
from inspections.services.products import Meaning

PRODUCT_FIELDS = ("product_name", "product_group", "gtin", "label_unit", "lot")
_LEFT_OFF = "left-off"


class GoodsForm(InspectionForm, PlanForm):
    gtin = forms.CharField(
        label=_("Barcode (GTIN)"),
        max_length=40,
        required=False,
        help_text=_("Optional. A known product fills itself in."),
        widget=forms.TextInput(attrs={"inputmode": "numeric", "autocomplete": "off"}),
    )
    meaning = forms.ChoiceField(
        label=_("What does the barcode stand for?"), required=False, widget=forms.RadioSelect
    )
    product_name = model_field("product_name")
    product_group = model_field("product_group", help_text=_("Optional, for the statistics."))
    lot = model_field("lot", help_text=_("Optional."))
    frozen = model_field("frozen", help_text=_("Their volume is then not corrected to 20 °C."))
    why_opened = model_field(
        "why_opened",
        help_text=_(
            "The plan for opened packs is weaker, so the law allows it only where the packs "
            "cannot be tested closed. A volume that is read directly needs no reason."
        ),
    )

    asks_meaning = False

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._offer_meanings(same_quantity=True)

    def _offer_meanings(self, *, same_quantity: bool) -> None:
        renamed = [("renamed", gettext("The same product, whose name is corrected"))]
        self.fields["meaning"].choices = [  # type: ignore[attr-defined]
            (_LEFT_OFF, gettext("It does not belong to this product: leave it off")),
            ("replaced", gettext("It now stands for this other product")),
            *renamed * same_quantity,
        ]

    def clean_gtin(self) -> str:
        return self.cleaned_data["gtin"] and read_gtin(self.cleaned_data["gtin"])

    def check_goods(self) -> None:
        """A liquid's method is not chosen yet, so its reason is asked for at the bench."""
        PlanForm.clean(self)
        data, applying = self.cleaned_data, rare_fields(self.planned())
        data["frozen"] = data["frozen"] and "frozen" in applying
        if "why_opened" not in applying:
            data["why_opened"] = ""
        elif data.get("unit") == "g" and data.get("why_opened") == "":
            text = gettext("Say why these packs cannot be tested closed.")
            self.add_error("why_opened", ValidationError(text, code="reason-for-opening-needed"))

    def check_barcode(self, trader: Trader | None) -> None:
        """An answer counts only while the barcode is known as something else."""
        data, saved = self.cleaned_data, self.inspection
        answer, data["meaning"] = data.get("meaning"), ""
        if not {"product_name", "nominal", "unit"} <= data.keys() or not data.get("gtin"):
            return
        typed = self.planned()
        typed.product_name = data["product_name"]
        if saved.pk and saved.gtin == data["gtin"] and is_same(saved, typed):
            return
        known = meaning_of(data["gtin"], trader, beside=saved)
        if known is None or is_same(known, typed):
            return
        self.asks_meaning, same_quantity = True, has_same_quantity(known, typed)
        self._offer_meanings(same_quantity=same_quantity)
        if answer == _LEFT_OFF:
            data["gtin"] = ""
        elif answer == "replaced" or (answer and same_quantity):
            data["meaning"] = answer
        elif not on_site.scene().is_replay:  # nobody was asked, so the register stays as it is
            text = gettext("This barcode is known as “%(name)s, %(quantity)s”. Choose one answer.")
            names = {"name": known.product_name, "quantity": say(known.labelled)}
            self.add_error("meaning", ValidationError(text % names, code="barcode-known"))

    @property
    def new_meaning(self) -> Meaning:
        return self.cleaned_data["meaning"]

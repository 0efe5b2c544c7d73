"""The fields that name a trader, and ask before one with a similar name is added."""

from typing import Any
from uuid import UUID

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common import on_site
from inspections.forms.inspection_form import model_field
from inspections.models import Trader
from inspections.services.traders import similar_traders, trader_named


class TraderFields(forms.Form):
    trader_name = model_field("trader_name")
    trader_address = forms.CharField(
        label=_("Address of a new trader"), max_length=500, required=False
    )
    same_trader = forms.ChoiceField(
        label=_("Is it one of these?"), required=False, widget=forms.RadioSelect
    )

    def offer_traders(self, present: Trader | None) -> None:
        """`present` is the one that the form starts with, which may have a namesake."""
        self.initial["trader_name"] = present.name if present else ""
        self.fields["trader_name"].widget.attrs |= suggested("trader_name")
        typed = self.data.get("trader_name", "").replace("\0", "").strip()[:200]
        address = self.data.get("trader_address", "").strip()
        is_present = present and present.name == typed and not address
        self.known_trader = present if is_present else trader_named(typed, address)
        self.meant = _meant_on_site()
        if self.meant:  # it may have been renamed or merged since, or entered by a colleague too
            meant = Trader.objects.filter(uuid=self.meant).first()
            self.known_trader = meant.standing if meant else self.known_trader
        is_open = typed and not (self.known_trader or self.meant)
        self.likely = similar_traders(typed) if is_open else []
        self.fields["same_trader"].choices = [  # type: ignore[attr-defined]
            *((str(t.pk), t.in_full) for t in self.likely),
            ("new", gettext("No, it is a new trader")),
        ]
        if not self.likely:
            del self.fields["same_trader"]

    @property
    def asks_address(self) -> bool:
        is_unknown = self.is_bound and self["trader_name"].value() and not self.known_trader
        return bool(is_unknown or self["trader_address"].value())

    def as_packer(self) -> None:
        field = self.fields["trader_name"]
        field.label, field.required = gettext("Packer"), False
        field.help_text = gettext("As the label names it. A follow-up goes there.")

    def clean_same_trader(self) -> str:
        if not self.cleaned_data["same_trader"]:
            raise ValidationError(
                gettext("A trader of a similar name is known. Choose one answer."),
                code="similar-trader",
            )
        return self.cleaned_data["same_trader"]

    def trader(self) -> Trader | None:
        """A new trader is not yet saved."""
        data = self.cleaned_data
        chosen = (t for t in self.likely if str(t.pk) == data["same_trader"])
        new = Trader(name=data["trader_name"], address=data["trader_address"])
        new.uuid = self.meant or new.uuid
        trader = self.known_trader or next(chosen, new if new.name else None)
        on_site.note("trader", trader and str(trader.uuid))
        return trader


def _meant_on_site() -> UUID | None:
    try:
        return UUID(str(on_site.recalled("trader")))
    except ValueError:
        return None


def suggested(name: str) -> dict[str, Any]:
    return {"list": f"known-{name}", "autocomplete": "off"}

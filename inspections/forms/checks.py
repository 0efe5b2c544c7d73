from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.forms.confirmation import ConfirmableForm
from common.forms.number_fields import MassField
from inspections.check_weights import weight_name
from metrology.instruments.balances import Balance
from metrology.instruments.weights import WeightSet, suggest


class CheckForm(ConfirmableForm):
    queried_fields = ("pieces", "reading")

    pieces = forms.TypedMultipleChoiceField(
        label=_("Weights on the pan"),
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Those ticked are suggested for this product's load."),
    )

    def __init__(
        self, *args: Any, balance: Balance, weight_set: WeightSet, load: Decimal, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        weights = weight_set.weights
        self.fields["pieces"].choices = list(enumerate(map(weight_name, weights)))  # type: ignore[attr-defined]
        self.fields["reading"] = MassField(
            label=gettext("The balance reads, g"), step=balance.finest_step
        )
        suggested = suggest(weights, load, maximum=balance.capacity)
        self.initial["pieces"] = []
        for index, weight in enumerate(weights):
            if weight in suggested:  # twins are equal, so each is ticked off once
                suggested.remove(weight)
                self.initial["pieces"].append(index)


class AnswerForm(forms.Form):
    """A queried value is named by its kind and its value, which are the same on any machine."""

    kind = forms.CharField(max_length=10)
    value = forms.DecimalField()
    keep = forms.BooleanField(required=False)
    reason = forms.CharField(max_length=500, required=False)

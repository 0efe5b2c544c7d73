from typing import Any

from django import forms
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from common.forms.fields import DayInput, LinesField, revision_field
from common.forms.reasons import optional_reason_field, reason_field
from inspections.forms.traders import TraderFields
from inspections.models import Fact, Outcome, OwnItem, Product, Trade, Trader
from inspections.services.traders import similar_traders
from office.search import SearchField


class PeriodForm(forms.Form):
    since = forms.DateField(label=_("From"), required=False, widget=DayInput)
    until = forms.DateField(label=_("Until"), required=False, widget=DayInput)

    def clean(self) -> dict[str, Any]:
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and until < since:
            message = gettext("The period ends before it begins.")
            self.add_error("until", forms.ValidationError(message, code="ends-before-start"))
        return self.cleaned_data


class TraderSearchForm(forms.Form):
    q = SearchField(label=_("Name or registration number"), required=False)


def _kind_field() -> forms.ChoiceField:
    return forms.ChoiceField(label=_("Kind"), choices=[("", "–"), *Trade.choices], required=False)


class _TraderDetails(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=200)
    address = LinesField(label=_("Address"), max_length=500, required=False)
    number = forms.CharField(label=_("Registration number"), max_length=50, required=False)
    kind = _kind_field()


class TraderForm(_TraderDetails):
    reason = optional_reason_field()
    seen_revision = revision_field()

    def values(self) -> dict[str, Any]:
        """A form of release 1.0.0 has neither a number nor a kind, and must not erase them."""
        unsent = {"number", "kind"} - self.data.keys()
        return {name: value for name, value in self.cleaned_data.items() if name not in unsent}


class NewTraderForm(_TraderDetails):
    place = forms.CharField(
        label=pgettext_lazy("of a trader", "Site"),
        max_length=300,
        required=False,
        help_text=_("Where it is inspected. Further sites can be added later."),
    )
    unlike = forms.BooleanField(label=_("It is none of these, but a new trader"), required=False)

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        typed = self.data.get("name", "").strip()[:200]
        self.likely = similar_traders(typed) if typed else []
        if self.likely:
            self.fields["unlike"].required = True
        else:
            del self.fields["unlike"]

    def values(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name != "unlike"}


class SiteForm(forms.Form):
    place = forms.CharField(label=_("Place"), max_length=300)
    kind = _kind_field()
    closed = forms.BooleanField(label=_("It is closed, and is no longer offered"), required=False)
    seen_revision = revision_field()


class MergeForm(forms.Form):
    into: Any = forms.ModelChoiceField(
        None, label=_("The one that stays"), widget=forms.RadioSelect
    )
    reason = reason_field()

    def __init__(self, data: Any, offered: list[Trader]) -> None:
        super().__init__(data)
        field: Any = self.fields["into"]
        field.label_from_instance = lambda trader: trader.in_full
        field.queryset = Trader.objects.filter(pk__in=[each.pk for each in offered])


class OutcomeForm(forms.Form):
    measure = forms.ChoiceField(
        label=_("Measure taken"), choices=Outcome.Measure.choices, widget=forms.RadioSelect
    )
    note = LinesField(label=_("Note"), max_length=3000, required=False)
    follow_up_on = forms.DateField(
        label=_("Follow-up due on"),
        required=False,
        widget=DayInput,
        help_text=_("Optional. The inspectors' start page shows it when the day comes near."),
    )
    reason = optional_reason_field()
    seen_revision = revision_field()


class ProductSearchForm(forms.Form):
    q = SearchField(label=_("Name or barcode"), required=False)


class ProductRevisionForm(TraderFields):
    seen_revision = revision_field()
    forgotten = forms.MultipleChoiceField(
        label=_("Forget"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("For a figure that no longer holds, as after a change of the packaging."),
    )

    def __init__(self, *args: Any, product: Product, topics: list[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offer_traders(product.packer)
        self.as_packer()
        self.fields["forgotten"].choices = [(each, Fact.Topic(each).label) for each in topics]  # type: ignore[attr-defined]
        if not topics:
            del self.fields["forgotten"]

    def values(self) -> dict[str, Any]:
        data = self.cleaned_data
        return {
            "seen_revision": data["seen_revision"],
            "packer": self.trader(),
            "forgotten": data.get("forgotten", []),
        }


class OwnItemForm(forms.Form):
    checklist = forms.ChoiceField(
        label=_("Checklist"), choices=OwnItem.Checklist.choices, widget=forms.RadioSelect
    )
    text = forms.CharField(
        label=_("What must hold"),
        max_length=300,
        help_text=_("One sentence, as the trader will read it."),
    )
    clause = forms.CharField(
        label=_("Clause"), max_length=200, required=False, help_text=_("Optional.")
    )

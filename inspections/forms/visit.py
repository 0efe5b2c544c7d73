"""A visit's trader, site and instruments. It starts as the inspector's last one was."""

from datetime import date
from typing import Any

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts import audit
from accounts.models import Department, User
from budgets import rule_sets
from common.forms.fields import DayInput
from common.localising import say
from common.staleness import stale
from inspections.actions import Action
from inspections.forms.instruments import InstrumentFields, describe, instrument_field
from inspections.forms.product import possible_day
from inspections.forms.traders import TraderFields, suggested
from inspections.models import InstrumentUse, Visit
from inspections.services.instruments import LIKE_THE_PACKS, unusable
from inspections.services.visits import has_begun
from instruments.models import Instrument
from instruments.validity import why_unusable
from metrology.goods import instrument_uses
from metrology.messages import BadInput

FIELDS = ("place", "premises", "day", "representative", "rules", "language", "conditions")
INSTRUMENTS = ("balance", "weights", "liquid", *LIKE_THE_PACKS, "thermometer")


def _field(name: str, **options: Any) -> Any:
    return Visit._meta.get_field(name).formfield(**options)  # type: ignore[union-attr]


class VisitForm(InstrumentFields, TraderFields):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)
    place = _field("place")
    premises = forms.ChoiceField(
        label=_("Premises"), choices=Visit.Premises.choices, widget=forms.RadioSelect
    )
    day = _field("day", widget=DayInput)
    representative = _field("representative", help_text=_("It can also be given at the end."))
    colleagues: Any = forms.ModelMultipleChoiceField(
        None, label=_("Colleagues"), required=False, widget=forms.CheckboxSelectMultiple
    )
    rules = forms.ChoiceField(label=_("Rule set"), choices=rule_sets.choices)
    language = forms.ChoiceField(label=_("Language of the report"), choices=settings.LANGUAGES)
    conditions = _field("conditions", help_text=_("Room temperature, draught, vibration."))

    weights = instrument_field(_("Set of test weights"))
    liquid = instrument_field(_("Way to the volume"), _("For liquids whose density is measured."))

    reason = forms.CharField(
        label=_("Reason for a change"),
        max_length=500,
        required=False,
        help_text=_("Needed for another trader or rule set once packs are measured."),
    )

    def __init__(
        self, *args: Any, user: User, department: Department, visit: Visit | None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.department, self.visit = department, visit
        fresh = Visit(day=department.today(), rules=department.rules, language=department.language)
        self.initial.update(audit.snapshot(visit or fresh, FIELDS))
        self.offer_traders(visit.trader if visit else None)
        self.fields["place"].widget.attrs |= suggested("place")
        present = visit.inspectors.all() if visit else [user]
        active = User.objects.filter(is_inspector=True, is_active=True)
        self.fields["colleagues"].queryset = active.exclude(pk__in=[each.pk for each in present])  # type: ignore[attr-defined]
        self._offer_instruments(visit.instruments if visit else _used_last(user))
        if visit:
            self.initial["seen"] = str(_changes_to(visit))
        if visit and has_begun(visit):
            self.fields["day"].disabled = True
        else:
            del self.fields["reason"]

    def _offer_instruments(self, earlier: dict[str, int]) -> None:
        self.registered = Instrument.objects.prefetch_related("certificates").in_bulk()
        day = self._day_as_typed()
        why_not = {pk: why_unusable(each, day) for pk, each in self.registered.items()}
        for name in INSTRUMENTS:
            uses = [use for use in instrument_uses().values() if use.field == name]
            kinds = {kind for use in uses for kind in use.instruments} or {name}
            offered = {pk: each for pk, each in self.registered.items() if each.kind in kinds}
            usable = [pk for pk in offered if not why_not[pk]]
            blank = gettext("The same balance") if name in LIKE_THE_PACKS else "–"
            field = self.fields[name]
            field.choices = [("", blank)] + [  # type: ignore[attr-defined]
                (str(pk), f"{each} – {why_not[pk] or describe(each, day)}")
                for pk, each in offered.items()
            ]
            field.widget.disabled_values = {str(pk) for pk in offered if why_not[pk]}
            field.required = name == "balance" and bool(usable)
            is_plain = len(usable) == 1 and name not in LIKE_THE_PACKS and self.visit is None
            first = earlier.get(name) if earlier.get(name) in usable else is_plain and usable[0]
            self.initial[name] = str(first or "")
        self.why_not = why_not

    def _day_as_typed(self) -> date:
        try:
            return self.fields["day"].clean(self.data.get("day"))
        except ValidationError:
            return self.initial["day"]

    @property
    def needs_instruments(self) -> bool:
        return not self["balance"].value() or any(name in self.errors for name in INSTRUMENTS)

    @property
    def instruments_in_words(self) -> str:
        keys = (self[name].value() for name in INSTRUMENTS)
        named = {str(pk): str(each) for pk, each in self.registered.items()}
        return ", ".join(dict.fromkeys(named[key] for key in keys if key in named))

    def clean_day(self) -> date:
        return possible_day(self.cleaned_data["day"], self.department)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for name, instrument in self._chosen().items():
            if why := self.why_not[instrument.pk]:
                self.add_error(name, unusable(instrument, why))
        if "rules" in data and "day" in data:
            try:
                rule_sets.rules_on(data["rules"], data["day"])
            except BadInput as refusal:
                self.add_error("rules", ValidationError(say(refusal.cause), code=refusal.code))
        if self.visit and data.get("seen") != self.initial["seen"]:
            raise stale()
        return data

    def _chosen(self) -> dict[str, Instrument]:
        keys = {name: self.cleaned_data.get(name) for name in INSTRUMENTS}
        return {name: self.registered[int(key)] for name, key in keys.items() if key}

    def values(self) -> dict[str, Any]:
        names = (*FIELDS, "colleagues", *(["reason"] if "reason" in self.fields else []))
        values = {name: self.cleaned_data[name] for name in names}
        return values | {"trader": self.trader(), "instruments": self._chosen()}


def _changes_to(visit: Visit) -> int:
    return audit.history(visit, Action.VISIT_CHANGED).count()


def _used_last(user: User) -> dict[str, int]:
    """Before a first visit, the inspector's last inspection tells the balance."""
    if last := user.visits.order_by("pk").last():
        return last.instruments
    uses = InstrumentUse.objects.filter(use="gross", inspection__inspector=user).order_by("pk")
    balance = uses.values_list("certificate__instrument", flat=True).last()
    return {"balance": balance} if balance else {}

"""The register's filters, orders and pages. Nothing here evaluates a record."""

from dataclasses import dataclass
from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Exists, F, Func, OuterRef, Q, QuerySet
from django.db.models.expressions import Value
from django.db.models.functions import Lower, NullIf
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from budgets import rule_sets
from common.forms.fields import DayInput
from common.localising import say
from inspections.lineage import is_superseded, without_superseded
from inspections.models import BalanceCheck, Inspection, InstrumentUse, Report, Trader
from instruments.models import Instrument
from metrology.verdicts import VERDICT_NAMES
from office.forms import PeriodForm
from office.search import SearchField, having_words

Inspections = QuerySet[Inspection]

PAGE_SIZE = 25
COUNTED_AHEAD = 1000  # counting every match would take longer the larger the register grows
LAST_PAGE = 1_000_000

NEWEST_FIRST = "-day"
SORTED_BY: dict[str, F | Func] = {
    "day": F("measured_on"),
    "number": NullIf("number", Value("")),
    "trader": F("trader__search_text"),
    "product": Lower("product_name"),
    "fill": F("mean_fill"),
}
MAY_BE_EMPTY = ("number", "fill")


class SearchFilter(filters.Filter):
    field_class = SearchField

    def filter(self, qs: QuerySet[Any], value: str) -> QuerySet[Any]:
        return qs.filter(having_words(value or ""))


def _verdicts() -> list[tuple[str, str]]:
    return [(key, say(name)) for key, name in VERDICT_NAMES.items() if key != "incomplete"]


def _inspectors(request: object) -> QuerySet[User]:
    has_inspected = Exists(Inspection.objects.filter(inspector=OuterRef("pk")))
    return User.objects.filter(Q(is_inspector=True, is_active=True) | has_inspected)


def _signers(request: object) -> QuerySet[User]:
    has_signed = Exists(Report.objects.filter(signed_by=OuterRef("pk")))
    return User.objects.filter(Q(is_supervisor=True, is_active=True) | has_signed)


def _rule_sets() -> list[tuple[str, str]]:
    return list(rule_sets.names().items())


class RegisterForm(PeriodForm):
    sort = forms.ChoiceField(
        label=_("Order"),
        choices=[(sign + name, name) for name in SORTED_BY for sign in ("", "-")],
        required=False,
        widget=forms.HiddenInput,
    )
    page = forms.IntegerField(label=_("Page"), min_value=1, max_value=LAST_PAGE, required=False)


class Register(filters.FilterSet):
    q = SearchFilter(label=_("Trader, product, barcode, lot or report number"))
    since = filters.DateFilter("measured_on", "gte", label=_("From"), widget=DayInput)
    until = filters.DateFilter("measured_on", "lte", label=_("Until"), widget=DayInput)
    verdict = filters.ChoiceFilter(label=_("Verdict"), choices=_verdicts, empty_label=_("Any"))
    state = filters.ChoiceFilter(
        label=_("State"), choices=Inspection.State.choices, empty_label=_("Any")
    )
    inspector = filters.ModelChoiceFilter(
        label=_("Inspector"), queryset=_inspectors, empty_label=_("Any")
    )
    signer = filters.ModelChoiceFilter(
        "report__signed_by", label=_("Signed by"), queryset=_signers, empty_label=_("Any")
    )
    rules = filters.ChoiceFilter(label=_("Rule set"), choices=_rule_sets, empty_label=_("Any"))
    instrument = filters.ModelChoiceFilter(
        label=_("Instrument"),
        queryset=Instrument.objects.all(),
        empty_label=_("Any"),
        method="relying_on",
    )
    trader = filters.ModelChoiceFilter(
        label=_("Trader"), queryset=Trader.objects.all(), widget=forms.HiddenInput, method="of_firm"
    )
    current = filters.BooleanFilter(
        label=_("Leave out superseded reports"), widget=forms.CheckboxInput, method="only_current"
    )
    label_breach = filters.BooleanFilter(
        label=_("Only with a breach on the label"), widget=forms.CheckboxInput, method="only_if"
    )

    class Meta:
        form = RegisterForm

    def __init__(self, data: Any) -> None:
        super().__init__(data, Inspection.objects.all())

    def relying_on(self, found: Inspections, name: str, instrument: Instrument) -> Inspections:
        relied: QuerySet[Any] = InstrumentUse.objects.filter(certificate__instrument=instrument)
        if instrument.kind == Instrument.Kind.WEIGHTS:
            relied = BalanceCheck.objects.filter(weights_certificate__instrument=instrument)
        return found.filter(pk__in=relied.values("inspection"))

    def only_current(self, found: Inspections, name: str, wanted: bool) -> Inspections:
        return without_superseded(found) if wanted else found

    def of_firm(self, found: Inspections, name: str, trader: Trader) -> Inspections:
        return found.filter(trader__in=list(trader.with_merged))

    def only_if(self, found: Inspections, name: str, wanted: bool) -> Inspections:
        return found.filter(**{name: True}) if wanted else found

    def filter_queryset(self, queryset: Inspections) -> Inspections:
        for name, each in self.filters.items():  # the form has more fields than these
            queryset = each.filter(queryset, self.form.cleaned_data.get(name))
        return in_order(queryset, self.order)

    @property
    def order(self) -> str:
        return self.form.cleaned_data.get("sort") or NEWEST_FIRST


def in_order(inspections: Inspections, order: str) -> Inspections:
    name = order.removeprefix("-")
    empty_last = True if name in MAY_BE_EMPTY else None  # elsewhere it would forgo the index
    if order == name:
        return inspections.order_by(SORTED_BY[name].asc(nulls_last=empty_last), "pk")
    return inspections.order_by(SORTED_BY[name].desc(nulls_last=empty_last), "-pk")


@dataclass(frozen=True)
class Page:
    rows: list[Any]
    number: int
    total: int  # or, if not `exact`, a number that the total exceeds
    exact: bool

    @property
    def first(self) -> int:
        return (self.number - 1) * PAGE_SIZE + 1

    @property
    def last(self) -> int:
        return self.first + len(self.rows) - 1

    @property
    def has_next(self) -> bool:
        return bool(self.rows) and self.last < self.total


def page_of(inspections: Inspections, number: int = 1) -> Page:
    """One pass over an index both counts the matches and finds the page."""
    skipped = (number - 1) * PAGE_SIZE
    ahead = list(inspections.values_list("pk", flat=True)[skipped : skipped + COUNTED_AHEAD + 1])
    shown = ahead[:PAGE_SIZE]
    listed = Inspection.objects.select_related("inspector").annotate(superseded=is_superseded())
    rows = listed.in_bulk(shown)
    return Page(
        rows=[rows[pk] for pk in shown],
        number=number,
        total=skipped + min(len(ahead), COUNTED_AHEAD),
        exact=len(ahead) <= COUNTED_AHEAD,
    )

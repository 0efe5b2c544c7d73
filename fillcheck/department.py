"""The department's settings. The page is here since it offers the rule sets of `budgets`."""

from decimal import Decimal
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.core.validators import URLValidator
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from accounts import audit, stored_files
from accounts.access import Request, role_required
from accounts.audit.revisions import revision_of
from accounts.department import change_department
from accounts.forms.fields import time_zones
from accounts.models import Department, StoredFile
from budgets import rule_sets
from common import locks
from common.forms import posted, refusal_shown_on
from common.forms.fields import LinesField, revision_field
from common.forms.number_fields import NumberField
from common.forms.reasons import optional_reason_field
from common.localising import as_validation_error
from metrology.record.parts import LARGEST_SMALL_BATCH_SHARE
from metrology.rounding import plain

LOGO_PIXELS = 800


class PercentField(NumberField):
    """A share is typed and shown in per cent."""

    def read(self, text: str) -> Decimal:
        percent = super().read(text.strip().removesuffix("%"))
        largest = plain(LARGEST_SMALL_BATCH_SHARE * 100)
        if percent > largest or percent != round(percent, 2):
            raise forms.ValidationError(
                _("Give at most %(largest)s per cent, with at most two decimals."),
                params={"largest": f"{largest:f}"},
                code="number-out-of-range",
            )
        return round(percent / 100, 4)

    def show(self, value: Decimal) -> str:
        return super().show(value * 100)


class DepartmentForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=200, help_text=_("As reports print it."))
    address = LinesField(
        label=_("Address"),
        max_length=500,
        required=False,
        help_text=_("It stands under the name at the head of a report."),
    )
    logo = forms.FileField(
        label=_("Logo"),
        required=False,
        widget=forms.FileInput({"accept": "image/png,image/jpeg,image/webp"}),
        help_text=_("A PNG, JPEG or WebP picture for the head of a report."),
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)
    time_zone = forms.ChoiceField(
        label=_("Time zone"),
        choices=time_zones,
        help_text=_("For the times on pages and reports, and for the day that a certificate ends."),
    )
    language = forms.ChoiceField(
        label=_("Language of reports"),
        choices=settings.LANGUAGES,
        help_text=_("A new inspection starts with it. The inspector can choose another."),
    )
    rules = forms.ChoiceField(
        label=_("Rule set"),
        choices=rule_sets.choices,
        help_text=_("The law whose tolerances and sampling plans a new inspection starts with."),
    )
    tare_limit = forms.TypedChoiceField(
        label=_("Limit for an average tare"),
        choices=[
            ("0.10", _("1/10 of the TNE (WELMEC guide 6.9)")),
            ("0.20", _("1/5 of the TNE")),
            ("0.25", _("1/4 of the TNE")),
        ],
        coerce=Decimal,
        help_text=_(
            "If the standard deviation of the empty packs exceeds this share of the tolerable "
            "negative error (TNE), each pack needs its own tare. A rule set may fix its own."
        ),
    )
    small_batch_share = PercentField(
        label=_("Defectives accepted in a small batch, in per cent"),
        zero=True,
        help_text=_(
            "A batch of fewer than 100 packs is weighed whole. This share of it may be short by "
            "more than the TNE. A rule set may fix its own."
        ),
    )
    buoyancy = forms.BooleanField(
        label=_("Correct volumes for air buoyancy"),
        required=False,
        help_text=_(
            "Leave this on. The guide's model finds about 1 ml per litre too little, which would "
            "condemn a packer who fills exactly; where that decides, it gives no verdict."
        ),
    )
    checks_required = forms.BooleanField(
        label=_("Balance checks are compulsory"),
        required=False,
        help_text=_(
            "An inspection cannot be submitted unless its balance was checked with a test weight."
        ),
    )
    timestamp_url = forms.CharField(
        label=_("Time-stamp service"),
        max_length=200,
        required=False,
        validators=[URLValidator(["http", "https"])],
        widget=forms.URLInput,
        help_text=_(
            "Optional: the address of an RFC 3161 service that attests the time of each signature. "
            "While it cannot be reached, nothing can be signed."
        ),
    )
    reason = optional_reason_field()
    seen_revision = revision_field()

    def clean_logo(self) -> StoredFile | None:
        upload: UploadedFile | None = self.cleaned_data["logo"]
        return stored_files.read_picture(upload, longest_side=LOGO_PIXELS) if upload else None

    def clean_timestamp_url(self) -> str:
        if "@" in self.cleaned_data["timestamp_url"]:
            raise forms.ValidationError(
                _("The address must not hold a name or a password: the audit trail would keep it."),
                code="credentials-in-address",
            )
        return self.cleaned_data["timestamp_url"]

    def changes(self) -> dict[str, Any]:
        changes = {name: self.cleaned_data[name] for name in SETTINGS}
        if self.cleaned_data["logo"] or self.cleaned_data["remove_logo"]:
            changes["logo"] = self.cleaned_data["logo"]
        return changes


SETTINGS = [field.name for field in Department._meta.fields if field.name not in ("id", "logo")]


@role_required("admin")
def department(request: Request) -> HttpResponse:
    revision = revision_of(request.department)  # first, so it is never newer than what is shown
    initial = audit.snapshot(Department.current(), SETTINGS) | {"seen_revision": revision}
    form = DepartmentForm(posted(request), request.FILES or None, initial=initial)
    if form.is_valid():
        with refusal_shown_on(form), as_validation_error(), transaction.atomic():
            locks.hold(locks.ACCOUNTS)
            rule_sets.texts_of(form.cleaned_data["rules"])  # it may have just been withdrawn
            change_department(
                by=request.user,
                seen_revision=form.cleaned_data["seen_revision"],
                changes=form.changes(),
                reason=form.cleaned_data["reason"],
            )
            messages.success(request, _("The settings are saved."))
            return redirect("department")
    return render(request, "accounts/department.html", {"form": form})


@role_required("admin")
def logo(request: Request) -> HttpResponse:
    if request.department.logo is None:
        raise Http404
    return stored_files.serve(request.department.logo)

"""The department's seal and a supervisor's own."""

from collections.abc import Callable

from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_safe

from accounts.access import Request, role_required
from accounts.models import User
from budgets.forms.seals import LoadSealForm, RetireSealForm
from budgets.models import Seal
from budgets.sealing import seals
from budgets.sealing.keys import fingerprint
from common.localising import say
from common.uploads import download
from metrology.messages import BadInput


@sensitive_post_parameters()
@role_required("admin")
def department_seal(request: Request) -> HttpResponse:
    return _seal_page(
        request,
        "seals/department.html",
        owner=None,
        load=seals.load_department_seal,
        retire=seals.issue_department_seal,
        retired=_("Reports are now signed with a new self-issued seal."),
    )


@sensitive_post_parameters()
@role_required("supervisor")
def personal_seal(request: Request) -> HttpResponse:
    return _seal_page(
        request,
        "seals/personal.html",
        owner=request.user,
        load=seals.load_personal_seal,
        retire=seals.retire_personal_seal,
        retired=_("Your seal is retired. You now sign with the department's."),
    )


@require_safe
def certificate(request: Request, pk: int) -> HttpResponse:
    return certificate_download(seals.certificate_of(get_object_or_404(Seal, pk=pk)))


def certificate_download(certificate: x509.Certificate) -> HttpResponse:
    """The file leaves out the issuers, whom `verify --trust` would then trust too."""
    return download(
        certificate.public_bytes(Encoding.PEM),
        name=f"seal-{fingerprint(certificate)[:8]}.pem",
        content_type="application/x-pem-file",
        attachment=True,
    )


def _seal_page(
    request: Request,
    template: str,
    *,
    owner: User | None,
    load: Callable[..., object],
    retire: Callable[..., object],
    retired: str,
) -> HttpResponse:
    current = seals.current_seal(owner)
    load_form, retire_form = LoadSealForm(), RetireSealForm()
    try:
        if "retire" in request.POST:
            retire_form = RetireSealForm(request.POST)
            if current is None or retire_form.is_valid():
                retire(by=request.user)
                messages.success(request, retired)
                return redirect(request.path)
        elif request.method == "POST":
            load_form = LoadSealForm(request.POST, request.FILES)
            if load_form.is_valid():
                given = load_form.cleaned_data
                load(by=request.user, content=given["file"], passphrase=given["passphrase"])
                messages.success(request, _("The seal is loaded, and signs from now on."))
                return redirect(request.path)
    except BadInput as refusal:
        error = ValidationError(say(refusal.message), code=refusal.code)
        (retire_form if retire_form.is_bound else load_form).add_error(None, error)
    context = {
        "seal": current,
        "locked_out": current and not seals.opens_with_secret(current),
        "earlier": Seal.objects.filter(owner=owner).exclude(retired_at=None),
        "personal": Seal.objects.exclude(owner=None).select_related("owner"),
        "load_form": load_form,
        "retire_form": retire_form,
    }
    return render(request, template, context)

"""The items that a department adds to the checklists."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import Request, role_required
from common.forms import posted, refusal_shown_on
from inspections.models import OwnItem
from inspections.services.checklists import add_own_item, withdraw_own_item
from office.forms import OwnItemForm


@role_required("admin")
def index(request: Request) -> HttpResponse:
    form = OwnItemForm(posted(request))
    if form.is_valid():
        with refusal_shown_on(form):
            add_own_item(by=request.user, **form.cleaned_data)
            messages.success(request, _("The item is added."))
            return redirect("checklists")
    items = OwnItem.objects.filter(withdrawn=False).order_by("-checklist", "pk")
    return render(request, "office/checklists.html", {"form": form, "items": items})


@role_required("admin")
@require_POST
def withdraw(request: Request, pk: int) -> HttpResponse:
    withdraw_own_item(item=get_object_or_404(OwnItem, pk=pk), by=request.user)
    messages.success(request, _("The item is withdrawn. Checklists that were filled in keep it."))
    return redirect("checklists")

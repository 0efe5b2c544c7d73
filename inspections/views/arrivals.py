"""Where a device delivers its entries, and where people decide on those that were kept."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.db.models import Min
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt, csrf_protect
from django.views.decorators.http import require_POST

from accounts.access import Request, role_required
from accounts.models import User
from common.forms import posted, refusal_shown_on
from common.forms.reasons import ReasonForm
from common.uploads import download
from inspections.device.deciding import open_for, release, set_aside
from inspections.device.listing import Listed
from inspections.device.receiving import Delivery, has_room, receive
from inspections.device.stamps import Stamp
from inspections.field.work import Work
from inspections.models import Arrival, ArrivedFile, Visit

MOST_LISTED = 100  # visits


@login_not_required
@csrf_exempt
@require_POST
def deliver(request: Request) -> HttpResponse:
    """The stamp stands in for the login, so that nothing waits for one."""
    stamp = Stamp.read(request.headers.get("Fillcheck-Stamp", ""))
    user = User.objects.filter(pk=stamp.user).first() if stamp else None
    if stamp and user:
        return _take(request, user, is_vouched_for=stamp.vouches_for(user))
    is_theirs = request.user.is_authenticated and request.POST.get("user") == str(request.user.pk)
    if not is_theirs:
        return JsonResponse({"error": _("Please give your password first.")}, status=401)
    return csrf_protect(_take)(request, request.user, is_vouched_for=True)


def _take(request: Request, user: User, *, is_vouched_for: bool) -> HttpResponse:
    try:
        delivery = Delivery.model_validate_json(request.POST.get("delivery", ""))
    except ValueError:
        return JsonResponse({"error": _("This request cannot be read")}, status=400)
    if not has_room(user):
        return JsonResponse({"error": _("Too many entries wait for a decision.")}, status=429)
    is_vouched_for = (is_vouched_for or request.user == user) and user.has_role("inspector")
    receive(by=user, is_vouched_for=is_vouched_for, parcels=delivery.entries, files=request.FILES)
    is_kept = Arrival.objects.filter(by=user, state__in=Arrival.OPEN).exists()
    return JsonResponse({"status": "received", "kept": is_kept})


@role_required("inspector", "supervisor")
@never_cache
def listed(request: Request) -> HttpResponse:
    firsts = open_for(request.user).values("visit").annotate(first=Min("pk")).values("first")
    heads = Arrival.objects.filter(pk__in=firsts.order_by()).select_related("by")[:MOST_LISTED]
    visits = Visit.objects.select_related("trader")
    named = visits.in_bulk([each.visit for each in heads], field_name="uuid")
    rows = [(Listed(each, request.department, {}), named.get(each.visit)) for each in heads]
    return render(request, "visits/arrivals.html", {"rows": rows})


@role_required("inspector", "supervisor")
@never_cache
def arrival(request: Request, pk: int) -> HttpResponse:
    """The page has all of that entry's visit which is not applied. The first needs an answer."""
    visit = get_object_or_404(Arrival, pk=pk).visit
    unapplied = Arrival.objects.filter(visit=visit).exclude(state=Arrival.State.APPLIED)
    works: dict[str, Work] = {}
    rows = [
        Listed(each, request.department, works)
        for each in unapplied.select_related("by").prefetch_related("files")
    ]
    line = [each for each in rows if each.arrival.state in Arrival.OPEN]
    form = ReasonForm(posted(request) if "aside" in request.POST else None)
    if request.method == "POST" and line and _decided(request, pk, line[0], form):
        is_done = not unapplied.filter(state__in=Arrival.OPEN).exists()
        if is_done:
            messages.success(request, _("Nothing of this visit waits any longer."))
        done = Visit.objects.filter(uuid=visit).first() if is_done else None
        if done:
            return redirect(done.work_url if request.user.is_inspector else done)
        return redirect("arrivals") if is_done else redirect("arrival", pk)
    context = {
        "visit": Visit.objects.filter(uuid=visit).first(),
        "rows": rows,
        "line": line,
        "form": form,
    }
    return render(request, "visits/arrival.html", context)


def _decided(request: Request, pk: int, first: Listed, form: ReasonForm) -> bool:
    seen: dict[str, Any] = {
        "arrival": get_object_or_404(Arrival, pk=pk),
        "seen": request.POST.get("seen", ""),
    }
    if form.is_bound:
        up_to = request.POST["aside"]
        with refusal_shown_on(form):
            if form.is_valid():
                last = int(up_to) if up_to.isdecimal() and len(up_to) < 18 else 0
                set_aside(by=request.user, up_to=last, **seen, **form.cleaned_data)
        return form.is_valid()
    names = (field.html_name for field in first.mendable if request.POST.get(field.html_name))
    mended = {name: request.POST.getlist(name) for name in names}
    try:
        release(by=request.user, mended=mended, **seen)
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
    return True


@role_required("inspector", "supervisor")
def file(request: Request, pk: int, file_pk: int) -> HttpResponse:
    """Nobody has looked into it, so it is only ever a download."""
    found = get_object_or_404(ArrivedFile, arrival=pk, pk=file_pk)
    kind = "application/octet-stream"
    return download(bytes(found.content), name=found.name, content_type=kind, attachment=True)

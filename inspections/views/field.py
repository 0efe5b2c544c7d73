"""The field page, and where it sends its operations."""

from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_safe

from accounts.access import Request, role_required
from common import on_site
from inspections.barcodes import LOOKS_LIKE_ONE
from inspections.exchange import answered, other_user
from inspections.field.answers import answer
from inspections.field.page import draw
from inspections.field.work import Place, Work

PAGE, FRAME = "field/page.html", {"barcode": LOOKS_LIKE_ONE}


def work_of(request: Request) -> Work:
    place = Place.after(request.GET["after"]) if "after" in request.GET else None
    return Work(request.user, request.department, place or Place.of(request.GET.dict()))


@role_required("inspector")
@require_safe
@never_cache
@ensure_csrf_cookie
def page(request: Request) -> HttpResponse:
    drawn = draw(work_of(request))
    if request.headers.get("Accept") == "application/json":
        return JsonResponse(drawn)
    return render(request, PAGE, FRAME | {"page": drawn})


@role_required("inspector")
@never_cache
def operations(request: Request) -> HttpResponse:
    """The query names the operation and its place. A GET leads to where it waits.

    With the `notes` of the answer, a device repeats the operation on its copy.
    """
    work, name = work_of(request), request.GET.get("do", "")
    if request.method != "POST" and name != "live":
        return redirect(work.place.to().url)
    if stranger := other_user(request):
        return stranger
    data = request.POST if request.method == "POST" else request.GET
    with on_site.acting(on_site.Scene()) as scene:
        return answered(answer(work, name, data, request.FILES) | {"notes": scene.notes})

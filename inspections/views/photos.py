from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.access import Request, require_role, role_required
from accounts.stored_files import serve
from common.forms import refusal_shown_on
from common.uploads import MAX_UPLOAD_BYTES
from inspections.forms.photos import CaptionForm, PhotoForm
from inspections.models import Photo
from inspections.services.photos import MOST_IN_REPORT, add_photo, change_caption, show_in_report
from inspections.views.frame import render_step, sheet_of


@role_required("inspector", "supervisor")
def photos(request: Request, pk: int) -> HttpResponse:
    sheet, form = sheet_of(request, pk), PhotoForm()
    if request.method == "POST":
        require_role(request.user, "inspector")
        form = PhotoForm(request.POST, request.FILES)
    if form.is_valid():
        with refusal_shown_on(form):
            picture, caption = form.cleaned_data["picture"], form.cleaned_data["caption"]
            add_photo(inspection=sheet.inspection, by=request.user, file=picture, caption=caption)
            messages.success(request, _("The photo is added."))
            return redirect("inspection-photos", pk)
    return render_step(
        request,
        sheet,
        "result",
        "inspections/photos.html",
        form=form,
        photos=sheet.inspection.photos.all(),
        editable=sheet.inspection.is_open and request.user.is_inspector,
        most=MOST_IN_REPORT,
        megabytes=MAX_UPLOAD_BYTES // 10**6,
    )


@role_required("inspector", "supervisor")
def photo(request: Request, pk: int, photo_pk: int) -> HttpResponse:
    return serve(get_object_or_404(Photo, inspection=pk, pk=photo_pk).file)


@role_required("inspector")
@require_POST
def change(request: Request, pk: int, photo_pk: int) -> HttpResponse:
    photo = get_object_or_404(Photo, inspection=pk, pk=photo_pk)
    form = CaptionForm(request.POST)
    try:
        if "in_report" in request.POST:
            show_in_report(photo=photo, by=request.user, shown=request.POST["in_report"] == "yes")
        elif form.is_valid():
            change_caption(photo=photo, by=request.user, caption=form.cleaned_data["caption"])
            messages.success(request, _("The caption is saved."))
        else:
            messages.error(request, f"{form['caption'].label}: {form['caption'].errors[0]}")
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
    return redirect("inspection-photos", pk)

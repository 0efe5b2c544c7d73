"""The answers to a failed request: a page for people, or `{"error": …}` for a script."""

import sys

from django.conf import settings
from django.core import exceptions
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from fillcheck.outages import Outage, outage_behind

RETRY_AFTER_SECONDS = 5


def bad_request(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    if outage := outage_behind(exception):
        return unavailable(request, outage)
    if isinstance(exception, exceptions.RequestDataTooBig):
        return too_large(request)
    if isinstance(exception, exceptions.DisallowedHost):
        explanation = _(
            "Fillcheck is not set up for this address. Whoever runs the server can name it in "
            "FILLCHECK_URL."
        )
    else:
        explanation = _("The address or the form holds something that Fillcheck cannot read.")
    return _answer(request, 400, _("This request cannot be read"), explanation)


def too_large(request: HttpRequest) -> HttpResponse:
    explanation = _("Fillcheck takes %(files)s MB of files and %(text)s MB of text at a time.") % {
        "files": settings.MAX_REQUEST_BYTES // 10**6,
        "text": settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 10**6,
    }
    return _answer(request, 413, _("This is too much to send"), explanation, template="400.html")


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    explanation = str(exception) or _("Your account may not open this page or make this change.")
    return _answer(request, 403, _("You may not do this"), explanation)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    explanation = _("Nothing was saved. This happens when the page was opened before a new login.")
    return _answer(request, 403, _("This page has expired"), explanation, template="403_csrf.html")


def not_found(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    return _answer(request, 404, _("Page not found"), _("There is nothing at this address."))


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this while it handles the exception, in a view or in any middleware."""
    if outage := outage_behind(sys.exception()):
        return unavailable(request, outage)
    explanation = _("This is a fault in Fillcheck. What was shown as saved is safe.")
    return _answer(request, 500, _("Something went wrong"), explanation)


def unavailable(request: HttpRequest, outage: Outage) -> HttpResponse:
    if outage == "disk":
        explanation = _("The server's disk is full or failing. What was shown as saved is safe.")
    else:
        explanation = _("The database does not answer. What was shown as saved is safe.")
    response = _answer(request, 503, _("Fillcheck cannot work just now"), explanation)
    response["Retry-After"] = RETRY_AFTER_SECONDS
    return response


def _answer(
    request: HttpRequest, status: int, title: str, explanation: str, *, template: str = ""
) -> HttpResponse:
    if request.get_preferred_type(["text/html", "application/json"]) == "application/json":
        return JsonResponse({"error": explanation}, status=status)
    context = {"title": title, "explanation": explanation, "demo": settings.DEMO}
    # With the request the page shows the user's navigation, which needs the database.
    whole = status < 500 and hasattr(request, "department")
    page = render_to_string(template or f"{status}.html", context, request if whole else None)
    return HttpResponse(page, status=status)

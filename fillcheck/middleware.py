from collections.abc import Callable

from django.conf import settings
from django.db import DataError
from django.http import HttpRequest, HttpResponse
from django.utils.log import log_response

from fillcheck import errors
from fillcheck.device import kit

Handler = Callable[[HttpRequest], HttpResponse]

MAX_QUERY_VALUE = 2000  # characters; Python refuses to read a number of twice as many digits

# Bootstrap draws its ticks and arrows as data: images.
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "font-src 'self'; connect-src 'self'; worker-src 'self'; form-action 'self'; "
    "manifest-src 'self'; base-uri 'none'; frame-ancestors 'none'"
)


def content_security_policy(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return middleware


def release_header(get_response: Handler) -> Handler:
    """The field page stays open for days, and so must be told of an upgrade."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if request.path.startswith("/field/"):
            response["Fillcheck-Kit"] = kit.address()
        return response

    return middleware


class RequestLimitsMiddleware:
    """A request that no view could use is refused, in the same way on SQLite and PostgreSQL."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > settings.MAX_REQUEST_BYTES:
            return errors.too_large(request)
        query = [text for name, values in request.GET.lists() for text in (name, *values)]
        session = request.COOKIES.get(settings.SESSION_COOKIE_NAME, "")
        if any(
            "\0" in text or len(text) > MAX_QUERY_VALUE for text in (request.path, session, *query)
        ):
            return errors.bad_request(request)
        return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, OverflowError) and "SQLite INTEGER" in str(error):
            return errors.not_found(request)  # as on PostgreSQL, where no row has such a number
        if isinstance(error, DataError):
            response = errors.bad_request(request)
            log_response(
                "The database refused a value: %s",
                request.path,
                response=response,
                request=request,
                level="error",
                exception=error,
            )
            return response
        return None

"""The lock on an account after repeated failures. django-axes does the counting."""

import copy
import unicodedata
from typing import Any

from axes.handlers.proxy import AxesProxyHandler
from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth import authenticate
from django.contrib.auth.signals import user_login_failed
from django.db.models import Sum
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.utils import timezone

from accounts.models import User


def folded(username: str) -> str:
    """User names are stored and compared in this form, since a tablet capitalises by itself."""
    return unicodedata.normalize("NFKC", username).strip().lower()


def counted_name(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    return folded((credentials or {}).get("username") or "")


def try_password(request: HttpRequest, username: str, password: str) -> User | None:
    """The user is returned if the password is right and the account is not locked.

    A wrong password counts towards the lock-out.
    """
    attempt = _without_form(request)
    user = authenticate(attempt, username=folded(username), password=password)
    _pass_on_lock(attempt, request)
    return user if isinstance(user, User) else None


def count_failure(request: HttpRequest, user: User) -> None:
    attempt = _without_form(request)
    user_login_failed.send(__name__, credentials={"username": user.username}, request=attempt)
    _pass_on_lock(attempt, request)


def locked_names() -> set[str]:
    recent = AccessAttempt.objects.filter(
        attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME
    )
    totals = recent.values("username").annotate(failures=Sum("failures_since_start"))
    locked = totals.filter(failures__gte=settings.AXES_FAILURE_LIMIT)
    return {str(total["username"]) for total in locked}


def is_locked(user: User) -> bool:
    return folded(user.username) in locked_names()


def forget_failures(user: User) -> None:
    AxesProxyHandler.reset_attempts(username=folded(user.username))


def locked_page(request: HttpRequest, *details: object) -> HttpResponse:
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    context = {"failures": settings.AXES_FAILURE_LIMIT, "minutes": seconds // 60}
    response = render(request, "accounts/locked.html", context, status=429)
    response["Retry-After"] = seconds
    return response


def _without_form(request: HttpRequest) -> HttpRequest:
    """django-axes gets a copy of the request without its form fields.

    It stores the fields of a failed attempt, and those may hold other secrets.
    """
    attempt = copy.copy(request)
    attempt.GET = attempt.POST = QueryDict()
    return attempt


def _pass_on_lock(attempt: HttpRequest, request: HttpRequest) -> None:
    """The real request takes over the mark of a lock-out from its copy.

    The middleware of django-axes answers a marked request with `locked_page`.
    """
    request.axes_locked_out = getattr(attempt, "axes_locked_out", False)  # type: ignore[attr-defined]

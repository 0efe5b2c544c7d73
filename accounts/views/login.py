"""The login pages. A user with two-step login is not logged in until the code is right."""

import time

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render, resolve_url
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from accounts import lockout, totp
from accounts.forms.login import CodeForm, LoginForm
from accounts.models import User
from accounts.users import has_admin
from common.forms import posted

SECONDS_FOR_THE_CODE = 300
_WAITING = "waiting_for_code"


@login_not_required
@never_cache
def login(request: HttpRequest) -> HttpResponse:
    form = LoginForm(posted(request))
    if form.is_valid():
        user = lockout.try_password(request, **form.cleaned_data)
        if user is None:
            message = _("The user name or the password is wrong.")
            form.add_error(None, ValidationError(message, code="wrong-credentials"))
        elif totp.is_on(user):
            return _ask_for_code(request, user)
        else:
            start_session(request, user)
            return redirect(_destination(request))
    context = {
        "form": form,
        "next": _destination(request),
        "languages": settings.LANGUAGES,
        "has_admin": has_admin(),
    }
    return render(request, "accounts/login.html", context)


@login_not_required
@never_cache
def login_code(request: HttpRequest) -> HttpResponse:
    user = _waiting_user(request)
    if user is None:
        messages.info(request, _("Please give your password first."))
        return redirect("login")
    if lockout.is_locked(user):
        return lockout.locked_page(request)
    form = CodeForm(posted(request))
    if form.is_valid():
        if totp.accepts(user, form.cleaned_data["code"]):
            destination = request.session.pop(_WAITING)["next"]
            start_session(request, user)
            return redirect(destination)
        lockout.count_failure(request, user)
        message = _("This code is wrong or was used before. Try the next one.")
        form.add_error("code", ValidationError(message, code="wrong-login-code"))
    context = {
        "form": form,
        "title": _("Two-step login"),
        "lead": _("Type the code that your authenticator app shows. If it is lost, ask an admin."),
        "button": _("Log in"),
        "back": resolve_url("login"),
    }
    return render(request, "form.html", context)


def start_session(request: HttpRequest, user: User) -> None:
    auth.login(request, user, backend="django.contrib.auth.backends.ModelBackend")


def _ask_for_code(request: HttpRequest, user: User) -> HttpResponse:
    auth.logout(request)
    request.session[_WAITING] = {
        "user": user.pk,
        "password": user.get_session_auth_hash(),
        "until": time.time() + SECONDS_FOR_THE_CODE,
        "next": _destination(request),
    }
    return redirect("login-code")


def _waiting_user(request: HttpRequest) -> User | None:
    waiting = request.session.get(_WAITING)
    if not waiting or time.time() > waiting["until"]:
        return None
    user = User.objects.filter(pk=waiting["user"], is_active=True).first()
    return user if user and user.get_session_auth_hash() == waiting["password"] else None


def _destination(request: HttpRequest) -> str:
    wanted = request.POST.get("next") or request.GET.get("next", "")
    ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, allowed_hosts=None)
    return wanted if ours else resolve_url(settings.LOGIN_REDIRECT_URL)

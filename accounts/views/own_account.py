"""The pages on which users look after their own account."""

from base64 import b32encode
from textwrap import wrap

import segno
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django_otp.util import random_hex

from accounts import totp
from accounts.access import Request
from accounts.forms.passwords import ChangePasswordForm, ConfirmationForm, TurnOnForm
from accounts.forms.users import LanguageForm
from accounts.passwords import change_password
from accounts.users import choose_language
from common.forms import posted, refusal_shown_on

_NEW_KEY = "new_totp_key"


def account(request: Request) -> HttpResponse:
    form = LanguageForm(posted(request), initial={"language": request.user.language})
    if not form.is_valid():
        context = {"form": form, "has_totp": totp.is_on(request.user)}
        return render(request, "accounts/account.html", context)
    language = form.cleaned_data["language"]
    choose_language(user=request.user, language=language)
    with translation.override(language or translation.get_language()):
        messages.success(request, _("Your language is saved."))
    response = redirect("account")
    if language:  # for the pages that do not know the user: the login, or a database that is down
        response.set_cookie(
            settings.LANGUAGE_COOKIE_NAME,
            language,
            max_age=settings.LANGUAGE_COOKIE_AGE,
            secure=settings.LANGUAGE_COOKIE_SECURE,
        )
    else:
        response.delete_cookie(settings.LANGUAGE_COOKIE_NAME)
    return response


def password(request: Request) -> HttpResponse:
    forced = request.user.must_change_password
    form = ChangePasswordForm(posted(request), request=request, owner=request.user)
    if form.is_valid():
        change_password(user=request.user, password=form.cleaned_data["password1"])
        update_session_auth_hash(request, request.user)
        messages.success(request, _("Your password is changed. Other devices are logged out."))
        return redirect("home" if forced else "account")
    context: dict[str, object] = {"form": form, "title": _("Change your password")}
    if forced:
        context["lead"] = _("An admin set your password. Choose one that only you know.")
    else:
        context["back"] = reverse("account")
    return render(request, "form.html", context)


@never_cache
def totp_on(request: Request) -> HttpResponse:
    if totp.is_on(request.user):
        return redirect("account")
    key = request.session.setdefault(_NEW_KEY, random_hex(20))
    form = TurnOnForm(posted(request), request=request)
    if form.is_valid():
        with refusal_shown_on(form):
            totp.turn_on(user=request.user, key=key, code=form.cleaned_data["code"])
            del request.session[_NEW_KEY]
            messages.success(request, _("Two-step login is on."))
            return redirect("account")
    device = totp.unsaved_device(request.user, key)
    context = {
        "form": form,
        "title": _("Turn on two-step login"),
        "button": _("Turn on"),
        "back": reverse("account"),
        "qr_code": segno.make_qr(device.config_url).svg_data_uri(scale=4, light="white"),
        "key": " ".join(wrap(b32encode(device.bin_key).decode(), 4)),
    }
    return render(request, "accounts/totp_on.html", context)


def totp_off(request: Request) -> HttpResponse:
    form = ConfirmationForm(posted(request), request=request)
    if form.is_valid():
        totp.turn_off(user=request.user, by=request.user)
        messages.success(request, _("Two-step login is off."))
        return redirect("account")
    context = {
        "form": form,
        "title": _("Turn off two-step login"),
        "button": _("Turn off"),
        "back": reverse("account"),
    }
    return render(request, "form.html", context)

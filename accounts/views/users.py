"""The admin's pages for users."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts import lockout, totp
from accounts.access import Request, base_url, role_required
from accounts.audit.revisions import revision_of
from accounts.forms.passwords import NewPasswordForm
from accounts.forms.users import ChangeUserForm, NewUserForm
from accounts.invitations import path_for
from accounts.models import User
from accounts.passwords import reset_password
from accounts.users import change_user, create_user, roles_of, unlock
from common.forms import posted, refusal_shown_on

USERS_ON_A_PAGE = 100


@role_required("admin")
def user_list(request: Request) -> HttpResponse:
    everybody = User.objects.order_by("-is_active", "username")
    context = {
        "page": Paginator(everybody, USERS_ON_A_PAGE).get_page(request.GET.get("page")),
        "locked": lockout.locked_names(),
        "with_totp": totp.users_with_it(),
    }
    return render(request, "accounts/users.html", context)


@role_required("admin")
def user_new(request: Request) -> HttpResponse:
    form = NewUserForm(posted(request))
    if form.is_valid():
        with refusal_shown_on(form):
            typed = form.cleaned_data
            person = create_user(
                by=request.user,
                username=typed["username"],
                name=typed["name"],
                roles=typed["roles"],
                password=typed["password1"],
            )
            messages.success(request, _("%(name)s can log in now.") % {"name": person})
            return redirect("users")
    context = {
        "form": form,
        "title": _("Add a user"),
        "lead": _("Tell the user this password. They replace it at their next login."),
        "back": reverse("users"),
    }
    return render(request, "form.html", context)


@role_required("admin")
def user_change(request: Request, pk: int) -> HttpResponse:
    revision = revision_of(User(pk=pk))  # first, so that it is never newer than what is shown
    person = get_object_or_404(User, pk=pk)
    initial = {
        "name": person.name,
        "roles": roles_of(person),
        "is_active": person.is_active,
        "seen_revision": revision,
    }
    form = ChangeUserForm(posted(request), initial=initial)
    if form.is_valid():
        with refusal_shown_on(form):
            change_user(by=request.user, user=person, **form.cleaned_data)
            messages.success(request, _("The user is saved."))
            request.user.refresh_from_db()
            return redirect("users" if request.user.has_role("admin") else "home")
    context = {
        "form": form,
        "title": f"{person} ({person.username})",
        "back": reverse("users"),
        "person": person,
        "locked": lockout.is_locked(person),
        "has_totp": totp.is_on(person),
        "invitation": not person.has_usable_password() and base_url(request) + path_for(person),
    }
    return render(request, "accounts/user.html", context)


@role_required("admin")
def user_password(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    if person == request.user:
        return redirect("password")
    form = NewPasswordForm(posted(request), owner=person)
    if form.is_valid():
        reset_password(user=person, password=form.cleaned_data["password1"], by=request.user)
        messages.success(request, _("The password is reset."))
        return redirect("user", pk)
    context = {
        "form": form,
        "title": _("Reset the password of %(name)s") % {"name": person},
        "lead": _("Tell the user this password. They replace it at their next login."),
        "back": reverse("user", args=[pk]),
    }
    return render(request, "form.html", context)


@role_required("admin")
@require_POST
def user_unlock(request: Request, pk: int) -> HttpResponse:
    unlock(by=request.user, user=get_object_or_404(User, pk=pk))
    messages.success(request, _("The account is unlocked."))
    return redirect("user", pk)


@role_required("admin")
@require_POST
def user_totp_off(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    if person == request.user:  # that asks for the password
        return redirect("totp-off")
    totp.turn_off(user=person, by=request.user)
    messages.success(request, _("Two-step login is off."))
    return redirect("user", pk)

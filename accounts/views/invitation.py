from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from accounts import invitations
from accounts.forms.passwords import NewPasswordForm
from common.forms import posted, refusal_shown_on


@login_not_required
@never_cache
@sensitive_post_parameters()
def invitation(request: HttpRequest, token: str) -> HttpResponse:
    if (person := invitations.invited_by(token)) is None:
        words = {
            "title": _("This link no longer works"),
            "explanation": _("It has been used, or is too old. An admin can give you a new one."),
        }
        return render(request, "accounts/notice.html", words, status=404)
    form = NewPasswordForm(posted(request), owner=person)
    if form.is_valid():
        with refusal_shown_on(form):
            invitations.accept(user=person, password=form.cleaned_data["password1"])
            messages.success(request, _("%(name)s can log in now.") % {"name": person.username})
            return redirect("login")
    lead = _("Your user name is %(name)s.") % {"name": person.username}
    return render(
        request, "form.html", {"form": form, "title": _("Choose a password"), "lead": lead}
    )

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from accounts.department import opens_setup, set_up
from accounts.forms.users import SetupForm
from accounts.views.login import start_session
from common.forms import posted, refusal_shown_on


@login_not_required
@never_cache
def setup(request: HttpRequest, token: str) -> HttpResponse:
    if not opens_setup(token):
        return render(request, "accounts/setup_over.html", status=404)
    form = SetupForm(posted(request))
    if form.is_valid():
        with refusal_shown_on(form):
            typed = form.cleaned_data
            admin = set_up(
                department_name=typed["department_name"],
                time_zone=typed["time_zone"],
                language=get_language() or settings.LANGUAGE_CODE,
                username=typed["username"],
                name=typed["name"],
                roles=typed["roles"],
                password=typed["password1"],
            )
            start_session(request, admin)
            messages.success(
                request, _("The department is set up. Add its instruments and its users next.")
            )
            return redirect("home")
    context = {
        "form": form,
        "title": _("Set up Fillcheck"),
        "lead": _("Name your department and create your own account, which is its first admin."),
        "button": _("Set up"),
        "languages": settings.LANGUAGES,
    }
    return render(request, "accounts/setup.html", context)

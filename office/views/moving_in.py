"""The pages that import a list after a preview, and hand out its template or its content."""

import json
from base64 import b64decode, b64encode
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache

from accounts.access import Request, base_url, require_role, role_required
from accounts.invitations import path_for
from common.forms import posted, refusal_shown_on
from common.localising import as_validation_error
from common.uploads import content_of
from office.moving_in import LISTS
from office.moving_in.lists import List, move_in
from office.spreadsheets import spreadsheet

MOST_SHOWN = 200  # lines of each kind


class ListForm(forms.Form):
    """After the preview, the file comes back in `kept`, with the counts that were `seen`."""

    file = forms.FileField(label=_("Spreadsheet or CSV file"), required=False)
    kept = forms.CharField(required=False)
    seen = forms.JSONField(required=False)

    def clean(self) -> dict[str, Any]:
        upload = self.cleaned_data.get("file")
        try:
            content = content_of(upload) if upload else b64decode(self.cleaned_data.get("kept", ""))
        except ValueError:
            content = b""
        if not (content or self.errors):
            required = self.fields["file"].error_messages["required"]
            self.add_error("file", ValidationError(required, code="required"))
        return {"content": content, "seen": None if upload else self.cleaned_data.get("seen")}


def _list(request: Request, key: str) -> type[List]:
    if key not in LISTS:
        raise Http404
    require_role(request.user, *LISTS[key].readers, "admin")
    return LISTS[key]


@role_required("supervisor", "admin")
@never_cache
def page(request: Request, key: str) -> HttpResponse:
    kind, user = _list(request, key), request.user
    form = ListForm(posted(request), request.FILES or None)
    context: dict[str, Any] = {
        "form": form,
        "kind": kind(user),
        "lists": [each(user) for each in LISTS.values() if user.has_role(*each.readers, "admin")],
        "may_export": user.has_role(*kind.readers),
        "most": f":{MOST_SHOWN}",
    }
    if form.is_valid():
        content, seen = form.cleaned_data["content"], form.cleaned_data["seen"]
        with refusal_shown_on(form), as_validation_error():
            done = move_in(kind=kind, content=content, by=user, only_if=seen, dry_run=seen is None)
            context |= {
                "outcome": done,
                "is_stored": seen == done.counts and not done.refused,
                "has_changed": seen not in (None, done.counts),
                "kept": b64encode(content).decode(),
                "seen": json.dumps(done.counts),
                "invitations": [(u, base_url(request) + path_for(u)) for u in done.new_users],
            }
    return render(request, "office/moving_in.html", context)


@role_required("supervisor", "admin")
def export(request: Request, key: str, extension: str) -> HttpResponseBase:
    """With `template` in the query, it has only the headings."""
    kind, is_template = _list(request, key), "template" in request.GET
    if not is_template:
        require_role(request.user, *kind.readers)
    name = f"{key}-{'template' if is_template else request.department.today()}"
    return spreadsheet([kind.table(empty=is_template)], name=name, extension=extension)

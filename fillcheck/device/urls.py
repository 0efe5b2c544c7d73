"""A device has the server's addresses, but answers only those that the field page asks."""

import json
from pathlib import Path

from django.http import Http404, HttpRequest, HttpResponse
from django.urls import re_path

from inspections.views import field, suggestions

VIEWS = {
    "field": field.page,
    "field-operations": field.operations,
    "plan-preview": suggestions.plan_preview,
    "suggestions": suggestions.suggestions,
}


def _on_the_server(request: HttpRequest, **_arguments: str) -> HttpResponse:
    raise Http404


_about = json.loads((Path(__file__).parents[2] / "installation.json").read_text())
urlpatterns = [
    re_path(f"^{pattern}", VIEWS.get(name, _on_the_server), name=name)
    for name, pattern in _about["routes"].items()
]

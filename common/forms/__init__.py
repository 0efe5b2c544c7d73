from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.forms import BaseForm
from django.http import HttpRequest


def posted(request: HttpRequest) -> Any:
    """The data for a form: None leaves it unbound, and an empty post still gets its errors."""
    return request.POST if request.method == "POST" else None


@contextmanager
def refusal_shown_on(form: BaseForm) -> Iterator[None]:
    """A service's refusal ends the block, and the form is shown again with what was typed."""
    try:
        yield
    except ValidationError as refusal:
        form.add_error(None, refusal)

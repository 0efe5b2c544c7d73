from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.forms import BaseForm
from django.http import HttpRequest


def posted(request: HttpRequest) -> Any:
    """A form gets the posted data, or None, which leaves it unbound, if nothing was posted.

    An empty post still binds the form, so that it shows its errors.
    """
    return request.POST if request.method == "POST" else None


@contextmanager
def refusal_shown_on(form: BaseForm) -> Iterator[None]:
    """A service's refusal ends the block, and the form is shown again with what was typed."""
    try:
        yield
    except ValidationError as refusal:
        form.add_error(None, refusal)

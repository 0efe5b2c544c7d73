"""A form that was opened before somebody else's change is refused, lest it undo that change."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _


def stale() -> ValidationError:
    return ValidationError(
        _(
            "Nothing was saved, because this was changed after you opened the page. "
            "Open the page anew to see how, and make your change again."
        ),
        code="stale",
    )

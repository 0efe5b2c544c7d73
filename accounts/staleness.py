"""A form that was opened before somebody else's change must not undo that change."""

from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils.translation import gettext as _

from accounts import audit


def revision_of(subject: Model) -> int:
    """The number of its latest audit entry."""
    return audit.history(subject).values_list("number", flat=True).last() or 0


def refuse_if_stale(subject: Model, seen_revision: int) -> None:
    if revision_of(subject) != seen_revision:
        raise stale()


def stale() -> ValidationError:
    return ValidationError(
        _(
            "Nothing was saved, because this was changed after you opened the page. "
            "Open the page anew to see how, and make your change again."
        ),
        code="stale",
    )

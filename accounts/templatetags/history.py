from collections.abc import Iterable

from django import template
from django.db.models import Model

from accounts import audit
from accounts.audit.descriptions import NOTHING, describe, subjects_named
from accounts.models import AuditEntry

register = template.Library()

SHOWN_AT_FIRST = 10


@register.inclusion_tag("accounts/entries.html")
def entries(found: Iterable[AuditEntry], whole_trail: bool = False) -> dict[str, object]:
    """The entries are shown in the given order.

    A long list is folded, unless it is a page of the whole trail.
    """
    lines = [describe(entry) for entry in found]
    fold = len(lines) if whole_trail else SHOWN_AT_FIRST
    names = subjects_named(line.entry for line in lines) if whole_trail else {}
    named = [(line, names.get(line.entry.subject, NOTHING)) for line in lines]
    return {"first": named[:fold], "rest": named[fold:], "whole_trail": whole_trail}


@register.inclusion_tag("accounts/entries.html")
def history(subject: Model) -> dict[str, object]:
    """The tag shows everything that happened to `subject`, newest first."""
    return entries(audit.history(subject).reverse())

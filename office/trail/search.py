"""The trail's filters find entries newest first, and never count them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property

from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts import audit
from accounts.audit.codes import all_actions
from accounts.models import AuditEntry, User
from common.search_text import fold
from office.forms import PeriodForm
from office.search import SearchField
from office.trail.words import Words

ENTRIES_ON_A_PAGE = 50
READ_FOR_A_PAGE = 50_000  # a rare word would otherwise keep a page waiting for the whole trail
ENTRIES_AT_ONCE = 500
SYSTEM = "system"

_LARGEST_NUMBER = 2**63 - 1
# No entry lies outside these days, and Python cannot move the calendar's own ends to UTC.
_EARLIEST, _LATEST = date(1970, 1, 1), date(9000, 1, 1)


def _actions() -> list[tuple[str, str]]:
    return [("", str(_("Any"))), *sorted(all_actions(), key=lambda action: fold(action[1]))]


def _users() -> list[tuple[str, str]]:
    people = [(str(user.pk), f"{user} ({user.username})") for user in User.objects.all()]
    return [("", str(_("Any"))), *people, (SYSTEM, str(_("the system")))]


class TrailForm(PeriodForm):
    q = SearchField(label=_("Words, report number or case reference"), required=False)
    user = forms.ChoiceField(label=_("User"), choices=_users, required=False)
    action = forms.ChoiceField(label=_("Action"), choices=_actions, required=False)
    before = forms.IntegerField(
        label=_("Page"), min_value=1, max_value=_LARGEST_NUMBER, required=False
    )


@dataclass(frozen=True)
class Found:
    entries: list[AuditEntry]
    goes_on_before: int | None = None  # the next page begins below this number
    stopped_early: bool = False  # older entries were not read, so they may or may not match


@dataclass(frozen=True)
class Search:
    """The fields are those of a valid `TrailForm`."""

    q: str
    since: date | None
    until: date | None
    user: str
    action: str
    before: int | None

    def page(self) -> Found:
        """One match more than a page holds tells that there is another page."""
        entries = self._candidates()
        if self.before:
            entries = entries.filter(number__lt=self.before)
        most = READ_FOR_A_PAGE if self._words else ENTRIES_ON_A_PAGE
        shown: list[AuditEntry] = []
        for read, entry in enumerate(entries[: most + 1].iterator(ENTRIES_AT_ONCE)):
            matches = self._words.are_in(entry)
            if read == most or (matches and len(shown) == ENTRIES_ON_A_PAGE):
                return Found(shown, entry.number + 1, len(shown) < ENTRIES_ON_A_PAGE)
            if matches:
                shown.append(entry)
        return Found(shown)

    def everything(self) -> Iterator[AuditEntry]:
        return filter(self._words.are_in, self._candidates().iterator(ENTRIES_AT_ONCE))

    @cached_property
    def _words(self) -> Words:
        return Words(self.q)

    def _candidates(self) -> QuerySet[AuditEntry]:
        found = AuditEntry.objects.filter(self._period(), self._words.narrowing())
        if self.user:
            found = found.filter(user=None if self.user == SYSTEM else int(self.user))
        if self.action:
            found = found.filter(action__in=audit.stored_as(self.action))
        return found.order_by("-number")

    def _period(self) -> Q:
        since = Q(at__gte=_midnight(self.since)) if self.since else Q()
        return since & Q(at__lt=_midnight(self.until, days_later=1)) if self.until else since


def _midnight(day: date, days_later: int = 0) -> datetime:
    day = min(max(day, _EARLIEST), _LATEST) + timedelta(days=days_later)
    return datetime.combine(day, time.min, timezone.get_current_timezone())

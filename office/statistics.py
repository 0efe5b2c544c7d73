"""The counts of a period's signed inspections. A batch counts once, by its newest report."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Count, Q
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from common.search_text import fold
from inspections.lineage import standing
from inspections.models import Trader
from metrology.rounding import to_places

_REJECTED = Q(verdict="rejected")
_UNJUDGED = Q(verdict="invalid", amends=None) & (~Q(category="") | Q(unit="pieces"))
COUNTED = {
    "tests": Q(verdict__in=("accepted", "rejected")),
    "mean_only": _REJECTED & Q(defectives_failed=False),
    "defectives_only": _REJECTED & Q(defectives_failed=True, mean_failed=False),
    "both": _REJECTED & Q(defectives_failed=True, mean_failed=True),
    "below_twice": Q(below_twice_tne__gt=0, verdict__in=("accepted", "rejected")),
    "screenings": Q(verdict__in=("no-concern", "follow-up", "inconclusive")),
    "advised": Q(verdict="follow-up"),
    "withdrawn": Q(verdict="invalid") & ~_UNJUDGED,
    "inconclusive": Q(verdict="inconclusive"),
    "single_packs": Q(verdict__in=("lawful", "unlawful")),
    "unlawful": Q(verdict="unlawful"),
    "label_breaches": Q(label_breach=True),
    "unjudged": _UNJUDGED,
}


class Tally(NamedTuple):
    tests: int = 0  # reference tests with a verdict
    mean_only: int = 0  # rejected for the mean alone
    defectives_only: int = 0
    both: int = 0
    below_twice: int = 0  # with a pack short by more than twice the TNE, whatever the verdict
    screenings: int = 0
    advised: int = 0  # screenings that advise a reference test
    withdrawn: int = 0  # an amendment says that there is no verdict
    inconclusive: int = 0  # screenings that neither raise a concern nor rule one out
    single_packs: int = 0  # tests of single packs, which judge no batch
    unlawful: int = 0  # those of them that found an unlawful pack
    label_breaches: int = 0  # in any kind of test
    unjudged: int = 0  # goods whose special rules Fillcheck does not apply

    @property
    def rejected(self) -> int:
        return self.mean_only + self.defectives_only + self.both

    @property
    def accepted(self) -> int:
        return self.tests - self.rejected

    @property
    def percent_rejected(self) -> Decimal | None:
        return to_places(Decimal(100 * self.rejected) / self.tests, 1) if self.tests else None


class Row(NamedTuple):
    label: str
    tally: Tally
    key: Any = None  # the month's first day, or the trader's id


@dataclass
class Statistics:
    since: date | None = None
    until: date | None = None

    @cached_property
    def total(self) -> Tally:
        return _sum(row.tally for row in self.months)

    @cached_property
    def months(self) -> list[Row]:
        """The months run from the first with an inspection to the last, with the empty ones."""
        tallies = defaultdict(list)
        for day, tally in self._by("measured_on"):  # SQLite finds a date's month slowly
            tallies[12 * day.year + day.month - 1].append(tally)
        rows = []
        for month in range(min(tallies, default=1), max(tallies, default=0) + 1):
            first = date(month // 12, month % 12 + 1, 1)
            rows.append(Row(date_format(first, "YEAR_MONTH_FORMAT"), _sum(tallies[month]), first))
        return rows

    @cached_property
    def groups(self) -> list[Row]:
        """Spellings that differ only in case or accents are one group, named by the commonest."""
        spellings = defaultdict(list)
        for name, tally in self._by("product_group"):
            spellings[fold(name)].append(Row(name or _("No group"), tally))
        return _worst_first(
            Row(min(rows, key=_commonest_first).label, _sum(row.tally for row in rows))
            for rows in spellings.values()
        )

    @cached_property
    def traders(self) -> list[Row]:
        counted = list(self._by("trader"))  # first, so that each of its traders is found
        rows = Trader.objects.order_by().values_list("pk", "name", "merged_into")
        names, firms = {pk: name for pk, name, _into in rows}, {r[0]: r[2] or r[0] for r in rows}
        tallies = defaultdict(list)
        for pk, tally in counted:
            tallies[firms[pk]].append(tally)
        return _worst_first(Row(names[pk], _sum(each), pk) for pk, each in tallies.items())

    def _by(self, field: str) -> Iterator[tuple[Any, Tally]]:
        signed = standing().filter(
            measured_on__range=(self.since or date.min, self.until or date.max)
        )
        counts = {name: Count("pk", filter=COUNTED[name]) for name in Tally._fields}
        for key, *figures in signed.values_list(field).annotate(**counts):
            yield key, Tally(*figures)


def _sum(tallies: Iterable[Tally]) -> Tally:
    return Tally(*map(sum, zip(*tallies, strict=True)))


def _commonest_first(row: Row) -> tuple[int, str]:
    inspections = row.tally.tests + row.tally.screenings + row.tally.single_packs
    return -inspections, row.label.casefold() + row.label


def _worst_first(rows: Iterable[Row]) -> list[Row]:
    return sorted(
        rows, key=lambda row: (-row.tally.rejected, -row.tally.unlawful, *_commonest_first(row))
    )

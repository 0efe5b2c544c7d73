"""Traders with their sites. A trader with several sites has a line for each."""

from collections import defaultdict
from collections.abc import Iterator

from django.core.exceptions import ValidationError
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from accounts import audit
from common import locks
from common.forms.fields import LinesField
from common.search_text import bare, fold, unaccented
from inspections.models import Inspection, Site, Trade, Trader
from inspections.services.traders import core_of, saved_trader
from office.moving_in.lines import Column, Line, keys_by_spelling
from office.moving_in.lists import List, Remark, yes_or_no
from office.tables import Cell
from office.trader_changes import write_details, write_site

MOST_ADDRESS_LINES = 8


class Traders(List):
    key, title, readers = "traders", _("Traders"), ("supervisor",)
    columns = (
        Column("name", _("Name"), "trader,company,firm,firma,betrieb,naziv,ime,privredni subjekt"),
        Column("address", _("Address"), "adresse,anschrift,adresa"),
        Column("number", _("Registration number"), "registration no,maticni broj,registernummer"),
        Column("kind", _("Kind"), "type,art,vrsta"),
        Column("site", pgettext_lazy("of a trader", "Site"), "betriebsstätte,objekat,pogon"),
        Column("site_kind", _("Kind of site")),
        Column("closed", _("Site closed")),
    )

    def lock(self) -> None:
        traders = list(Trader.objects.select_for_update(no_key=True).order_by("pk"))
        still_open = Inspection.objects.filter(state__in=Inspection.OPEN).order_by("pk")
        list(still_open.select_for_update(no_key=True).values_list("pk"))
        locks.hold(locks.AUDIT_CHAIN)
        self.kinds, self.by_key = keys_by_spelling(Trade.choices), {t.pk: t for t in traders}
        self.numbered: dict[str, Trader] = {}
        self.named: dict[str, list[Trader]] = defaultdict(list)
        self.alike: dict[str, Trader] = {}
        for trader in traders:
            self._index(trader)
        self.sites = {(site.trader_id, site.search_text): site for site in Site.objects.all()}

    def _index(self, trader: Trader) -> None:
        if trader.number:
            self.numbered[bare(trader.number)] = trader
        if trader not in (namesakes := self.named[unaccented(trader.name)]):
            namesakes.append(trader)
        self.alike.setdefault(core_of(trader.name), trader)

    def take_line(self, line: Line) -> None:
        told = {
            "name": line.words("name", 200, required=True),
            "address": line.read("address", LinesField(max_length=500, required=False)),
            "number": line.words("number", 50),
            "kind": line.choice("kind", self.kinds),
        }
        if told["address"].count("\n") >= MOST_ADDRESS_LINES:
            why = gettext("It has several lines. Is a quotation mark not closed?")
            raise line.refusal("address", why)
        site = {"place": line.words("site", 300), "kind": line.choice("site_kind", self.kinds)}
        closed, trader = line.flag("closed"), self._known(told)
        trader = self._updated(line, trader, told) if trader else self._added(line, told)
        if site["place"]:
            self._take_site(line, trader, site | ({} if closed is None else {"closed": closed}))

    def _known(self, told: dict[str, str]) -> Trader | None:
        """A number decides. Without one, a name with another address is another trader's."""
        if trader := self.numbered.get(bare(told["number"])):
            return trader
        named = self.named[unaccented(told["name"])]
        possible = [each for each in named if not (each.number and told["number"])]
        same = [each for each in possible if bare(each.address) == bare(told["address"])]
        unlisted = (t for t in possible if not t.address and t not in self.outcome.taken)
        found = same or (list(unlisted) if told["address"] else possible)
        found = [each for each in found if not each.number] or found
        if len({each.firm for each in found}) > 1:
            text = gettext("Several traders have this name. Give its address or its number.")
            raise ValidationError(text, code="trader-ambiguous")
        return min(found, key=lambda each: bool(each.merged_into_id), default=None)

    def _added(self, line: Line, told: dict[str, str]) -> Trader:
        trader = saved_trader(Trader(**told), self.by)
        if twin := self.alike.get(core_of(trader.name)):
            text = gettext("It is added, though it may be the same as %(trader)s.")
            self.outcome.remarks.append(Remark(line.number, text % {"trader": twin.in_full}))
        self.by_key[trader.pk] = trader
        self._index(trader)
        self.note(line, trader, "added")
        return trader

    def _updated(self, line: Line, known: Trader, told: dict[str, str]) -> Trader:
        """The line of one that was merged does not change the one that stands."""
        trader = self.by_key[known.firm]
        had = audit.snapshot(trader, told)
        changes = {
            n: v for n, v in told.items() if v and bare(v) != bare(had[n]) and known == trader
        }
        self.require_agreement(trader, [name for name in changes if had[name]])
        if changes:
            write_details(trader, by=self.by, **changes)
            self._index(trader)
        self.note(line, trader, "updated" if changes else "unchanged")
        return trader

    def _take_site(self, line: Line, trader: Trader, told: dict[str, str | bool]) -> None:
        key = trader.pk, fold(str(told["place"]))
        if site := self.sites.get(key):
            told = {name: value for name, value in told.items() if value != "" and name != "place"}
        else:
            site = self.sites[key] = Site(trader=trader)
        if write_site(site, by=self.by, **told):
            self.note(line, trader, "updated")

    @classmethod
    def rows(cls) -> Iterator[dict[str, Cell]]:
        for trader in Trader.objects.filter(merged_into=None).prefetch_related("sites"):
            row = audit.snapshot(trader, ("name", "address", "number"))
            row["kind"] = trader.get_kind_display()
            for site in trader.sites.all():
                of_site = {"site": site.place, "site_kind": site.get_kind_display()}
                yield row | of_site | {"closed": yes_or_no(site.closed)}
            if not trader.sites.all():
                yield row

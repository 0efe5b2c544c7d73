"""Adding, changing and merging traders, and keeping their sites."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts import audit
from accounts.access import require_role
from accounts.audit.revisions import refuse_if_stale
from accounts.models import User
from common import locks
from common.reasons import required_reason
from common.search_text import bare, fold
from common.staleness import stale
from inspections.actions import Action
from inspections.models import Inspection, Product, Site, Trader
from inspections.services.drafts import search_text
from inspections.services.locking import log
from inspections.services.traders import DETAILS, note_site, saved_trader, site_at

OF_A_SITE = ("place", "kind", "closed")


@transaction.atomic
def add_trader(*, by: User, place: str = "", **details: str) -> Trader:
    """`place` is its first site."""
    require_role(by, "inspector", "supervisor")
    locks.hold(locks.AUDIT_CHAIN)
    _require_own_number(new := Trader(**details))
    _require_own_name(new)
    trader = saved_trader(new, by)
    if place:
        note_site(trader, place, kind=trader.kind, by=by)
    return trader


@transaction.atomic
def change_trader(
    *, trader: Trader, by: User, seen_revision: int, reason: str = "", **details: str
) -> Trader:
    require_role(by, "inspector", "supervisor")
    current = _locked(trader)
    still_open = current.inspections.filter(state__in=Inspection.OPEN).order_by("pk")
    list(still_open.select_for_update(no_key=True).values_list("pk"))
    locks.hold(locks.AUDIT_CHAIN)
    refuse_if_stale(current, seen_revision)
    had = current.name, current.address
    write_details(current, by=by, reason=reason, **details)
    _require_own_number(current)
    if (current.name, current.address) != had:
        _require_own_name(current)
    return current


def write_details(trader: Trader, *, by: User | None, reason: str = "", **details: str) -> None:
    """Open inspections take over a new name or address, since their reports will print it.

    The other inspections keep those that they have. The caller holds the locks.
    """
    before = audit.snapshot(trader, DETAILS)
    for name, value in details.items():
        setattr(trader, name, value)
    trader.search_text = fold(trader.name)
    trader.save()
    action = Action.TRADER_CHANGED
    entry = audit.log_change(by=by, action=action, subject=trader, before=before, reason=reason)
    printed = [name for name in ("name", "address") if entry and name in entry.after]
    for inspection in trader.inspections.filter(state__in=Inspection.OPEN) if printed else ():
        inspection.trader_name = trader.name
        log(
            inspection,
            by=by,
            action=action,
            before={name: before[name] for name in printed},
            after=audit.snapshot(trader, printed),
            reason=reason,
            trader_name=trader.name,
            search_text=search_text(inspection),
        )


@transaction.atomic
def merge_traders(*, twin: Trader, into: Trader, by: User, reason: str) -> Trader:
    """The twin's sites and products move. Its inspections and visits stay as they are."""
    require_role(by, "supervisor")
    current = {each.pk: _locked(each) for each in sorted((twin, into), key=lambda t: t.pk)}
    twin, into, reason = current[twin.pk], current[into.pk], required_reason(reason)
    locks.hold(locks.AUDIT_CHAIN)
    if twin == into or (twin.number and into.number and not _same_number(twin, into)):
        text = _("Only two traders whose registration numbers do not differ can be merged.")
        raise ValidationError(text, code="traders-differ")
    for each in twin.with_merged:
        Trader.objects.filter(pk=each.pk).update(merged_into=into)
        after = {"merged_into": into.in_full, "into": into.uuid}
        audit.log(by=by, action=Action.TRADER_MERGED, subject=each, after=after, reason=reason)
    after = {"trader": twin.in_full}
    audit.log(by=by, action=Action.TRADER_MERGED, subject=into, after=after, reason=reason)
    _take_over(twin, into, by)
    return into


def _take_over(twin: Trader, into: Trader, by: User) -> None:
    """The name and address stay, since drafts would otherwise change unseen."""
    before = audit.snapshot(into, ("number", "kind"))
    into.number, into.kind = into.number or twin.number, into.kind or twin.kind
    into.save(update_fields=list(before))
    audit.log_change(by=by, action=Action.TRADER_CHANGED, subject=into, before=before)
    twin.sites.exclude(search_text__in=into.sites.values("search_text")).update(trader=into)
    Product.objects.filter(packer=twin).update(packer=into)
    # Where both have given one number of their own to a product, that of `into` holds.
    taken = Product.objects.filter(shop=into, retired=False).values("gtin")
    Product.objects.filter(shop=twin).exclude(gtin__in=taken).update(shop=into)


@transaction.atomic
def save_site(*, site: Site, by: User, seen_revision: int, **fields: object) -> Site:
    """`site` may be a new one. A site's changes are in the trail of its trader."""
    require_role(by, "inspector", "supervisor")
    trader = _locked(site.trader)
    locks.hold(locks.AUDIT_CHAIN)
    refuse_if_stale(trader, seen_revision)
    if site_at(trader, str(fields["place"])) not in (None, site):
        raise ValidationError(_("This trader has that site already."), code="site-known")
    write_site(site, by=by, **fields)
    return site


def write_site(site: Site, *, by: User | None, **fields: object) -> bool:
    """The answer says whether anything has changed. The caller holds the locks."""
    before = audit.snapshot(site, OF_A_SITE) if site.pk else {}
    for name, value in fields.items():
        setattr(site, name, value)
    if (after := audit.snapshot(site, OF_A_SITE)) == before:
        return False
    site.search_text = fold(site.place)
    site.save()
    action = Action.SITE_CHANGED if before else Action.SITE_ADDED
    audit.log(by=by, action=action, subject=site.trader, before=before, after=after)
    return True


def _locked(trader: Trader) -> Trader:
    # A full lock would deadlock with an inspection that is being started for this trader.
    current = Trader.objects.select_for_update(no_key=True).get(pk=trader.pk)
    if current.merged_into_id:
        raise stale()
    return current


def _same_number(one: Trader, other: Trader) -> bool:
    return bare(one.number) == bare(other.number)


def _others(trader: Trader) -> QuerySet[Trader]:
    return Trader.objects.filter(merged_into=None).exclude(pk=trader.pk or 0)


def _require_own_number(trader: Trader) -> None:
    for other in _others(trader).exclude(number="").only("name", "number") if trader.number else ():
        if _same_number(trader, other):
            text = _("%(trader)s has that registration number.") % {"trader": other}
            raise ValidationError(text, code="trader-number-taken")


def _require_own_name(trader: Trader) -> None:
    """Namesakes are allowed where an address or a number tells them apart."""
    for other in _others(trader).filter(search_text=fold(trader.name)):
        has_own_address = trader.address and bare(trader.address) != bare(other.address)
        if not (has_own_address or (trader.number and other.number)):
            raise ValidationError(
                _("Another trader has that name. Give an address that tells them apart."),
                code="trader-name-taken",
            )

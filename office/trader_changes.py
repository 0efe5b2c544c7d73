"""Adding, changing and merging traders, and keeping their sites."""

from django.db.models import QuerySet
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts import audit
from accounts.access import require_role
from accounts.audit.revisions import refuse_if_stale
from accounts.models import User
from common import locks
from common.reasons import required_reason
from common.search_text import fold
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
    """Open inspections take over a new name or address, since their reports will print it.

    The other inspections keep those that they have.
    """
    require_role(by, "inspector", "supervisor")
    current = _locked(trader)
    still_open = current.inspections.filter(state__in=Inspection.OPEN)
    following = list(still_open.select_for_update(no_key=True).order_by("pk"))
    locks.hold(locks.AUDIT_CHAIN)
    refuse_if_stale(current, seen_revision)
    before = audit.snapshot(current, DETAILS)
    for name, value in details.items():
        setattr(current, name, value)
    current.search_text = fold(current.name)
    _require_own_number(current)
    if (current.name, current.address) != (before["name"], before["address"]):
        _require_own_name(current)
    current.save()
    action = Action.TRADER_CHANGED
    entry = audit.log_change(by=by, action=action, subject=current, before=before, reason=reason)
    printed = [name for name in ("name", "address") if entry and name in entry.after]
    for inspection in following if printed else ():
        inspection.trader_name = current.name
        log(
            inspection,
            by=by,
            action=action,
            before={name: before[name] for name in printed},
            after=audit.snapshot(current, printed),
            reason=reason,
            trader_name=current.name,
            search_text=search_text(inspection),
        )
    return current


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
    before = audit.snapshot(site, OF_A_SITE) if site.pk else {}
    for name, value in fields.items():
        setattr(site, name, value)
    if site_at(trader, site.place) not in (None, site):
        raise ValidationError(_("This trader has that site already."), code="site-known")
    site.search_text = fold(site.place)
    site.save()
    if (after := audit.snapshot(site, OF_A_SITE)) != before:
        action = Action.SITE_CHANGED if before else Action.SITE_ADDED
        audit.log(by=by, action=action, subject=trader, before=before, after=after)
    return site


def _locked(trader: Trader) -> Trader:
    # A full lock would deadlock with an inspection that is being started for this trader.
    current = Trader.objects.select_for_update(no_key=True).get(pk=trader.pk)
    if current.merged_into_id:
        raise stale()
    return current


def _same_number(one: Trader, other: Trader) -> bool:
    return _bare(one.number) == _bare(other.number)


def _bare(text: str) -> str:
    return "".join(filter(str.isalnum, fold(text)))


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
        has_own_address = trader.address and _bare(trader.address) != _bare(other.address)
        if not (has_own_address or (trader.number and other.number)):
            raise ValidationError(
                _("Another trader has that name. Give an address that tells them apart."),
                code="trader-name-taken",
            )

"""Starting a test within a visit, with all that the visit and the product register know."""

from contextlib import suppress
from typing import Any
from uuid import UUID, uuid4

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import User
from inspections.lineage import standing
from inspections.models import Inspection, Product, Trader, Visit
from inspections.product_register import as_stated, standing_facts
from inspections.references import reference_from
from inspections.services.drafts import change_inspection, start_inspection
from inspections.services.instruments import choose_instruments, uses_filled
from inspections.services.locking import changing_visit
from inspections.services.outcomes import is_at_fault
from inspections.services.products import Meaning, register_product
from inspections.services.visit_checks import take_over_checks
from inspections.services.visits import shared_with_tests
from inspections.worksheet import Worksheet
from instruments.models import Instrument
from metrology.reusable import REMEMBERED

MOST_TESTS = 100
_ON_A_SIEVE = (Inspection.Kind.DRAINED, Inspection.Kind.DEGLAZED)


def start_test(
    *,
    visit: Visit,
    by: User,
    uuid: UUID | None = None,
    product: Product | None = None,
    packer: Trader | None = None,
    meaning: Meaning = "",
    **fields: Any,
) -> Inspection:
    """`product` is the one that was picked, if it has no barcode to be found by."""
    with changing_visit(visit, by=by) as current:
        if current.tests.count() >= MOST_TESTS:
            text = _("A visit takes at most %(limit)s tests.") % {"limit": MOST_TESTS}
            raise ValidationError(text, code="too-many-tests")
        uuid = uuid or uuid4()
        fields |= {"visit": current, "product": product, **shared_with_tests(current)}
        test = start_inspection(by=by, uuid=uuid, reference=reference_from(uuid), **fields)
        packer = current.trader if current.at_packer else packer
        known = register_product(inspection=test, by=by, meaning=meaning, packer=packer)
        stated = _remembered(test, known) if known else {}
        if stated:
            test = change_inspection(inspection=test, by=by, **stated)
        if known and (earlier := to_follow_up(known, current)):
            test = change_inspection(inspection=test, by=by, follows=earlier)
        _equip(test, current, by, has_density="stated_density" in stated)
    return Inspection.objects.get(pk=test.pk)


def change_test(
    *,
    inspection: Inspection,
    by: User,
    packer: Trader | None = None,
    meaning: Meaning = "",
    **changes: Any,
) -> Inspection:
    """A test that turns out to be of another product gives up what was remembered of the first."""
    assert inspection.visit
    with changing_visit(inspection.visit, by=by) as visit:
        test = change_inspection(inspection=inspection, by=by, **changes)
        packer = visit.trader if visit.at_packer else packer
        known = register_product(inspection=test, by=by, meaning=meaning, packer=packer)
        if known != inspection.product:
            stated = dict.fromkeys(REMEMBERED) | (_remembered(test, known) if known else {})
            test = change_inspection(
                inspection=test, by=by, reason=changes.get("reason", ""), **stated
            )
        if not Worksheet(test).has_instruments:
            _equip(test, visit, by, has_density=False)
    return test


def to_follow_up(product: Product, visit: Visit) -> Inspection | None:
    """At its packer, a product's test follows up the last report on it, if that calls for one."""
    if not (visit.at_packer and product.packer_id == visit.trader.firm):
        return None
    reports = standing().filter(product=product, measured_on__lte=visit.day)
    last = reports.order_by("measured_on", "pk").last()
    if last is None or last.follow_ups.exclude(state=Inspection.State.ABANDONED).exists():
        return None
    return last if last.verdict == "follow-up" or is_at_fault(last) else None


def _remembered(test: Inspection, product: Product) -> dict[str, Any]:
    """Only a screening rests on the register. A legal test measures for itself."""
    if test.test != Inspection.Test.SCREENING or test.kind in _ON_A_SIEVE:
        return {}
    facts, stated = standing_facts(product), dict[str, Any]()
    if "tare" in facts:
        stated |= as_stated(facts["tare"], test.language) | {"tare_method": "stated"}
    if "density" in facts:
        stated |= as_stated(facts["density"], test.language)
    return stated


def _equip(test: Inspection, visit: Visit, by: User, *, has_density: bool) -> None:
    """If the visit's instruments do not suit this product, the test asks for others."""
    registered = Instrument.objects.in_bulk(visit.instruments.values())
    picked = {name: registered[pk] for name, pk in visit.instruments.items()}
    if has_density:
        picked.pop("liquid", None)
    with suppress(ValidationError):
        choose_instruments(inspection=test, by=by, chosen=uses_filled(test, picked))
    take_over_checks(Inspection.objects.get(pk=test.pk), by=by)

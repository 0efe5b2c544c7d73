"""Keeping the product register. Its writers queue at the audit trail, and lock no row before."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Literal
from uuid import uuid5

from django.db import transaction

from accounts import audit
from accounts.access import require_role
from accounts.audit.chain import storable
from accounts.audit.revisions import refuse_if_stale
from accounts.models import Department, User
from common import locks
from common.search_text import fold
from inspections.actions import Action
from inspections.barcodes import Barcode, is_in_store
from inspections.differences import value_at
from inspections.models import Fact, Inspection, Product, ShopCode, Submission, Trader
from inspections.product_register import (
    HANDED_IN,
    LABEL,
    as_stated,
    inspections_with,
    is_only_of,
    is_same,
    product_with,
    standing_facts,
)
from inspections.records import submitted_evaluation
from inspections.services.traders import saved_trader
from metrology.evaluation import Evaluation
from metrology.messages import Message, verbatim
from metrology.reusable import TOPICS, measured_figures

Topic = Fact.Topic
# The barcode's product has only been renamed, or the barcode now stands for another.
Meaning = Literal["", "renamed", "replaced"]
EARLIER_REPORTS_READ = 5


@transaction.atomic
def register_product(
    *, inspection: Inspection, by: User, meaning: Meaning = "", packer: Trader | None = None
) -> Product | None:
    """The inspection is linked to its product. A barcode changes its meaning only if told to."""
    locks.hold(locks.AUDIT_CHAIN)
    linked, gtin = inspection.product, inspection.gtin
    if gtin:
        product = adopt(gtin, inspection.trader, by=by, beside=inspection)
        product = product or _with_first_barcode(inspection, by)
    else:
        product = linked if linked and not linked.gtin else None
    if product and not is_same(product, inspection) and not is_only_of(product, inspection):
        if gtin and not meaning:
            return _link(inspection, None)
        if gtin and meaning == "replaced":
            _change(product, {"retired": True}, by=by)
        product = product if meaning == "renamed" else None
    product = _relabelled(product, inspection, by) if product else _add(inspection, by)
    if packer:
        source = _named_in(inspection)
        _set_packer(product, saved_trader(packer, by), source, day=inspection.measured_on, by=by)
    return _link(inspection, product)


@transaction.atomic
def adopt(
    gtin: str, trader: Trader, *, by: User, beside: Inspection | None = None
) -> Product | None:
    """A product that is known only by its earlier inspections comes into the register."""
    locks.hold(locks.AUDIT_CHAIN)
    if product := product_with(gtin, trader):
        return product
    earlier = inspections_with(gtin, trader).exclude(pk=beside.pk if beside else 0)
    if (latest := earlier.first()) is None:
        return None
    product = _add(latest, by)
    for inspection in reversed(earlier.filter(state__in=HANDED_IN)[:EARLIER_REPORTS_READ]):
        if is_same(inspection, product):
            submission = inspection.submissions.latest()
            _learn(product, submission, submitted_evaluation(submission), by)
    return product


def learn_from(submission: Submission, evaluation: Evaluation, *, by: User) -> None:
    """This runs in the transaction that submits the inspection."""
    inspection = submission.inspection
    is_known = inspection.gtin or inspection.product_id
    if is_known and (product := register_product(inspection=inspection, by=by)):
        _learn(product, submission, evaluation, by)


@transaction.atomic
def confirm_shop_code(*, shop: Trader, by: User, code: Barcode, labelled: Decimal) -> Barcode:
    """The code holds the weight if it ends in the grams that the label states."""
    holds_weight = code.as_varying(holds_weight=True).grams == labelled
    ShopCode.objects.create(shop=shop, prefix=code.prefix, holds_weight=holds_weight, by=by)
    after = {"gtin": code.gtin, "net_weight": labelled if holds_weight else None}
    audit.log(by=by, action=Action.SHOP_CODE_CONFIRMED, subject=shop, after=after)
    return code.as_varying(holds_weight=holds_weight)


@transaction.atomic
def revise_product(
    *, product: Product, by: User, seen_revision: int, packer: Trader | None, forgotten: list[str]
) -> None:
    """A figure that is forgotten is measured or stated anew at the product's next test."""
    require_role(by, "inspector")
    locks.hold(locks.AUDIT_CHAIN)
    refuse_if_stale(product, seen_revision)
    today, source = Department.current().today(), Message("Entered by %(name)s", name=by)
    if packer != product.packer:
        _set_packer(product, packer and saved_trader(packer, by), source, day=today, by=by)
    for topic in forgotten:
        _note(product, topic, {}, source, day=today, by=by)


def enter_listed(
    product: Product, *, by: User | None, packer: Trader | None, **label: object
) -> bool:
    """A list's line is taken for a new or a known product. The answer says whether it had news."""
    today, source = Department.current().today(), Message("From an imported list")
    if is_new := product.pk is None:
        for name, value in label.items():
            setattr(product, name, value)
        _save_new(product, by)
    changes = {name: value for name, value in label.items() if getattr(product, name) != value}
    if changes:
        _change(product, changes, by=by)
    if is_new or changes:
        _note(product, Topic.LABEL, {"product_name": str(product)}, source, day=today, by=by)
    if has_moved := packer is not None and packer != product.packer:
        _set_packer(product, packer, source, day=today, by=by)
    return is_new or bool(changes) or has_moved


def logged_fact(fact: Fact) -> dict[str, object]:
    return storable({"topic": fact.topic, "day": fact.day, "figures": fact.figures})


def _with_first_barcode(inspection: Inspection, by: User) -> Product | None:
    """A product that only this inspection has named gets the barcode, instead of a double."""
    product, gtin = inspection.product, inspection.gtin
    if product is None or product.gtin or not is_only_of(product, inspection):
        return None
    product.shop = inspection.trader.standing if is_in_store(gtin) else None
    _change(product, {"gtin": gtin}, by=by)
    return product


def _link(inspection: Inspection, product: Product | None) -> Product | None:
    inspection.product = product
    Inspection.objects.filter(pk=inspection.pk).update(product=product)
    return product


def _add(inspection: Inspection, by: User) -> Product:
    """Its UUID follows from the inspection's, so that a repeat of the work gives the same one."""
    label = audit.snapshot(inspection, ("gtin", *LABEL))
    uuid = uuid5(inspection.uuid, "product")
    while Product.objects.filter(uuid=uuid).exists():
        uuid = uuid5(uuid, "product")
    shop = inspection.trader.standing if is_in_store(inspection.gtin) else None
    product = Product(uuid=uuid, shop=shop, **label)
    _save_new(product, by)
    _note_label(product, inspection, by)
    return product


def _save_new(product: Product, by: User | None) -> None:
    product.search_text = _search_text(product)
    product.save()
    label = audit.snapshot(product, ("gtin", *LABEL))
    audit.log(by=by, action=Action.PRODUCT_ADDED, subject=product, after=label)


def _relabelled(product: Product, inspection: Inspection, by: User) -> Product:
    """An older look at the label does not undo a newer one."""
    label = audit.snapshot(inspection, LABEL)
    is_newest = inspection.measured_on >= standing_facts(product)[Topic.LABEL].day
    if is_newest and label != audit.snapshot(product, LABEL):
        _change(product, label, by=by)
        _note_label(product, inspection, by)
    return product


def _note_label(product: Product, inspection: Inspection, by: User) -> None:
    name = {"product_name": product.product_name}
    _note(product, Topic.LABEL, name, _named_in(inspection), day=inspection.measured_on, by=by)


def _named_in(inspection: Inspection) -> Message:
    return Message("Entered in case %(case)s", case=inspection.reference)


def _set_packer(
    product: Product, packer: Trader | None, source: Message, *, day: date, by: User | None
) -> None:
    packer = packer and packer.standing
    if packer != product.packer:
        product.packer = packer
        product.save(update_fields=["packer"])
        figures = {"packer": packer.name} if packer else {}
        _note(product, Topic.PACKER, figures, source, day=day, by=by)


def _change(product: Product, values: Mapping[str, object], *, by: User | None) -> None:
    before = audit.snapshot(product, values)
    for name, value in values.items():
        setattr(product, name, value)
    product.search_text = _search_text(product)
    product.save()
    audit.log_change(by=by, action=Action.PRODUCT_CHANGED, subject=product, before=before)


def _search_text(product: Product) -> str:
    return fold(f"{product.product_name} {product.gtin}")


def _learn(product: Product, submission: Submission, evaluation: Evaluation, by: User) -> None:
    """Stated figures are no news if they came from the register."""
    inspection, record = submission.inspection, evaluation.record
    measured = Message("Measured in case %(case)s", case=inspection.reference)
    learnt = [(topic, figures, measured) for topic, figures in measured_figures(evaluation)]
    in_use = {each.name for each in record.stated if value_at(record, each.place) is not None}
    for topic, kept in TOPICS.items():
        if in_use.issuperset(kept.names):
            stated = inspection.values_of(kept.names)
            had = (fact for fact in product.facts.filter(topic=topic) if fact.figures)
            if all(as_stated(fact, inspection.language) != stated for fact in had):
                source = verbatim(stated.pop(kept.source))
                learnt.append((topic, stated, source))
    for topic, figures, source in learnt:
        day = inspection.measured_on
        _note(product, topic, figures, source, day=day, by=by, submission=submission)


def _note(
    product: Product,
    topic: str,
    figures: Mapping[str, object],
    source: Message,
    *,
    day: date,
    by: User | None,
    submission: Submission | None = None,
) -> None:
    fact = product.facts.create(
        topic=topic,
        figures=storable(figures),
        day=day,
        source=source.as_json(),
        submission=submission,
    )
    audit.log(by=by, action=Action.FACT_LEARNT, subject=product, after=logged_fact(fact))

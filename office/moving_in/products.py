"""Products with their labels and packers. What was measured of them does not travel."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts import audit
from budgets import rule_sets
from common import locks
from common.forms.number_fields import DeclaredField
from common.localising import say
from common.search_text import fold
from inspections.barcodes import is_in_store, read_gtin
from inspections.forms.plan import nominal_of
from inspections.models import Product, Trader
from inspections.product_register import is_same, product_with
from inspections.services.products import enter_listed
from inspections.services.traders import trader_named
from office.moving_in.lines import Column, Line, keys_by_spelling
from office.moving_in.lists import List, yes_or_no
from office.tables import Cell


class Products(List):
    key, title, readers = "products", _("Products"), ("supervisor",)
    columns = (
        Column("name", _("Product"), "name,product name,produkt,bezeichnung,naziv"),
        Column("gtin", _("Barcode (GTIN)"), "barcode,gtin,ean,strichcode,bar-kod"),
        Column("nominal", _("Nominal quantity"), "nominal,quantity,füllmenge,količina"),
        Column("e_mark", _("℮ mark"), "℮,e,e mark,e-zeichen"),
        Column("frozen", _("Frozen")),
        Column("group", _("Product group"), "group,gruppe,grupa"),
        Column("category", _("Category")),
        Column("packer", _("Packer")),
        Column("packer_address", _("Packer's address")),
        Column("shop", _("Shop whose own barcode it is")),
        Column("shop_address", _("Shop's address")),
    )

    def lock(self) -> None:
        locks.hold(locks.AUDIT_CHAIN)
        names = (each.categories.items() for each in rule_sets.offered().values())
        self.categories = keys_by_spelling((key, key) for each in names for key, _name in each)

    def take_line(self, line: Line) -> None:
        declared, gtin = line.read("nominal", DeclaredField()), self._barcode(line)
        shop, packer = self._trader(line, "shop"), self._trader(line, "packer")
        if is_in_store(gtin) and shop is None:
            raise line.refusal("shop", gettext("This barcode is a shop's own. Name the shop."))
        typed = Product(gtin=gtin, shop=shop if is_in_store(gtin) else None)
        typed.product_name, typed.nominal = (
            line.words("name", 200, required=True),
            declared.quantity,
        )
        typed.unit, typed.kind, typed.net_weight = declared.unit, declared.kind, declared.net_weight
        typed.label_unit = declared.label_unit or ""
        product = self._known(typed, packer) or typed
        told = self._optional(line, product, is_marked=declared.e_mark)
        differing = [name for name, value in told.items() if getattr(product, name) != value]
        is_new = product.pk is None
        if not is_new:
            self.require_agreement(product, differing or packer not in (None, product.packer))
        has_news = enter_listed(product, by=self.by, packer=packer, **told)
        self.note(line, product, "added" if is_new else "updated" if has_news else "unchanged")

    def _barcode(self, line: Line) -> str:
        try:
            return line.text("gtin") and read_gtin(line.text("gtin"))
        except ValidationError as error:
            raise line.refusal("gtin", error.messages[0], error.code) from error

    def _trader(self, line: Line, column: str) -> Trader | None:
        name = line.words(column, 200)
        trader = trader_named(name, line.text(f"{column}_address")) if name else None
        if name and trader is None:
            why = gettext(
                "No trader has this name and address, or several have. Import them first."
            )
            raise line.refusal(column, why)
        return trader

    def _known(self, typed: Product, packer: Trader | None) -> Product | None:
        if not typed.gtin:
            named = Product.objects.filter(search_text=fold(typed.product_name), retired=False)
            same = [each for each in named if is_same(each, typed)]
            its = (each for each in same if each.packer == packer)
            return next(its, next((each for each in same if not (each.packer and packer)), None))
        known = product_with(typed.gtin, typed.shop)
        if known and not is_same(known, typed):
            text = gettext("The register now has this barcode as “%(label)s”.")
            label = f"{known}, {say(known.labelled)}"
            raise ValidationError(text % {"label": label}, code="barcode-known")
        return known

    def _optional(self, line: Line, product: Product, *, is_marked: bool) -> dict[str, Any]:
        e_mark = True if is_marked else line.flag("e_mark")
        may_bear_it = product.unit != "pieces" and product.kind != "unequal"
        if e_mark is None and product.pk is None and may_bear_it:
            raise line.refusal("e_mark", gettext("Write yes or no."))
        told = {
            "e_mark": e_mark and may_bear_it,
            "frozen": line.flag("frozen"),
            "product_group": line.words("group", 100),
            "category": line.choice("category", self.categories),
        }
        return {name: value for name, value in told.items() if value not in (None, "")}

    @classmethod
    def rows(cls) -> Iterator[dict[str, Cell]]:
        for product in Product.objects.filter(retired=False).select_related("packer", "shop"):
            row: dict[str, Cell] = audit.snapshot(product, ("gtin", "category"))
            row |= {"name": product.product_name, "group": product.product_group}
            row |= {name: yes_or_no(getattr(product, name)) for name in ("e_mark", "frozen")}
            for column, trader in (("packer", product.packer), ("shop", product.shop)):
                if trader:
                    row[column] = trader.standing.name
                    row[f"{column}_address"] = trader.standing.address
            yield row | {"nominal": DeclaredField().show(nominal_of(product))}

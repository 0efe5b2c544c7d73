"""What a pack's barcode says (GS1 General Specifications)."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from metrology.rounding import plain

# No balance shows any of these. The field page's script gets this pattern too.
LOOKS_LIKE_ONE = r"^(\][A-Za-z]\d|\(0[12]\)|https?://|0[12]\d{14}|(?!000)\d{8}$|\d{12,14}$)"
_IN_STORE = re.compile(r"(2\d|02|04)\d{11}|[02]\d{7}")  # such a number holds only within one firm
_MAY_VARY = re.compile(r"(2\d|02)\d{11}")
# A date or a weight that has run into the lot before it.
_RUN_IN = re.compile(r".(1[13567]\d\d(0[1-9]|1[0-2])[0-3]\d|3[12]0[0-5]\d{6})", re.ASCII)
_ITEM_DIGITS = 7
_DATES = ("15", "17", "16", "13", "11")  # best before, use by, sell by, packed on, made on
_GRAMS = {"310": Decimal(1000), "320": Decimal("453.59237")}  # in a net kg, and in a net lb


@dataclass(frozen=True)
class Barcode:
    gtin: str
    lot: str = ""
    date_mark: date | None = None
    grams: Decimal | None = None

    @property
    def may_vary(self) -> bool:
        """A shop's own code may end in the pack's weight or price. Only its label tells which."""
        return _MAY_VARY.fullmatch(self.gtin) is not None

    @property
    def prefix(self) -> str:
        return self.gtin[:2]

    def as_varying(self, *, holds_weight: bool) -> "Barcode":
        """The product's number is the code with zeros in place of its weight or price."""
        item = self.gtin[:_ITEM_DIGITS].ljust(12, "0")
        grams = Decimal(self.gtin[-5:-1]) if holds_weight else None
        return replace(self, gtin=item + check_digit(item), grams=grams or None)


def looks_like_barcode(text: str) -> bool:
    return re.match(LOOKS_LIKE_ONE, text.strip(), re.ASCII) is not None


def is_in_store(gtin: str) -> bool:
    return _IN_STORE.fullmatch(gtin) is not None


def read_barcode(text: str) -> Barcode:
    """The text is a GTIN or a GS1 code, as a scanner sends it or as it is printed."""
    text = re.sub(r"^\]E[04]", "", text.strip())
    if re.fullmatch(r"[\d\s-]*", text) and len(re.sub(r"\D", "", text)) <= 14:
        return Barcode(read_gtin(_expanded(text)))
    fields = {each.ai.ai: each for each in _elements(text)}
    if "01" not in fields:
        raise ValidationError(_("This code holds no product's number (GTIN)."), code="not-a-gtin")
    lot = fields["10"].value if "10" in fields else ""
    if _RUN_IN.search(lot) and not re.search(r"^\(|^https?://|\x1d", text):
        raise ValidationError(
            _(
                "It is unclear where this code's lot ends, as the scanner sent no separator. "
                "Type the code as it is printed, with its brackets."
            ),
            code="not-a-gs1-code",
        )
    weights = (
        plain(each.decimal * _GRAMS[ai[:3]]) for ai, each in fields.items() if ai[:3] in _GRAMS
    )
    return Barcode(
        gtin=read_gtin(fields["01"].value),
        lot=lot,
        date_mark=next((fields[ai].date for ai in _DATES if ai in fields), None),
        grams=next(weights, None) or None,
    )


def _elements(text: str) -> list[Any]:
    import biip
    from biip.gs1_messages import GS1Message

    with suppress(biip.ParseError, ValueError):
        if text.startswith("("):
            return list(GS1Message.parse_hri(text).element_strings)
        parsed = biip.parse(text)
        if found := parsed.gs1_message or parsed.gs1_digital_link_uri:
            return list(found.element_strings)
    raise ValidationError(
        _("This is no whole GS1 code. Scan it again, or type the digits under the bars."),
        code="not-a-gs1-code",
    )


def _expanded(digits: str) -> str:
    """Eight digits that are no GTIN-8 may be the short form of a UPC."""
    if re.fullmatch(r"[01]\d{7}", digits, re.ASCII) and digits[-1] != check_digit(digits[:-1]):
        import biip.upc

        with suppress(biip.ParseError):
            return biip.upc.Upc.parse(digits).as_upc_a()
    return digits


def read_gtin(text: str) -> str:
    """The number gets 8, 13 or 14 digits, so that a product has one however it was scanned."""
    digits = re.sub(r"[\s-]", "", text)
    if not re.fullmatch(r"\d{8}|\d{12,14}", digits, re.ASCII):
        raise ValidationError(_("A GTIN has 8, 12, 13 or 14 digits."), code="not-a-gtin")
    if digits[-1] != check_digit(digits[:-1]):
        raise ValidationError(
            _("The check digit does not fit: one of the digits is wrong."), code="wrong-check-digit"
        )
    significant = digits.lstrip("0")
    return significant.zfill(8 if len(significant) <= 8 else 13)


def check_digit(digits: str) -> str:
    total = sum(int(d) * (1 if place % 2 else 3) for place, d in enumerate(reversed(digits)))
    return str(-total % 10)

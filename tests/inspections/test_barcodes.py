"""The check digits here were worked out by hand, by GS1's rule of threes and ones."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from hypothesis import given
from hypothesis import strategies as st

from inspections.barcodes import Barcode, looks_like_barcode, read_barcode

GTIN = "9520123456788"
WHOLE = Barcode(GTIN, "AB12", date(2027, 3, 31), Decimal(412))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (GTIN, Barcode(GTIN)),
        (f"]E0{GTIN}", Barcode(GTIN)),
        (f"0{GTIN}", Barcode(GTIN)),
        ("95201238", Barcode("95201238")),
        ("04252614", Barcode("0042100005264")),  # the short form of a UPC
        (f"(01)0{GTIN}(3103)000412(15)270331(10)AB12", WHOLE),
        (f"]C1010{GTIN}310300041210AB12\x1d15270300", WHOLE),  # day 00 is the month's last
        (f"010{GTIN}17270331310300041210AB12", WHOLE),
        (f"https://example.org/01/0{GTIN}/10/AB12?3103=000412&17=270331", WHOLE),
        (f"(01)0{GTIN}(3102)000125", Barcode(GTIN, grams=Decimal(1250))),
        (f"(01)0{GTIN}(3202)000100", Barcode(GTIN, grams=Decimal("453.59237"))),
        (f"(01)0{GTIN}(3303)000412", Barcode(GTIN)),  # a gross weight
    ],
)
def test_a_code_gives_its_number_lot_date_and_weight(text, said):
    assert looks_like_barcode(text) and read_barcode(text) == said


@pytest.mark.parametrize(
    "text",
    [
        GTIN[:-1] + "7",
        "123",
        f"(01)0{GTIN[:-1]}7",
        f"010{GTIN}3103004",
        f"(01)0{GTIN}(15)271332",
        "https://example.org/",
        "(10)AB12",
    ],
)
def test_a_code_that_is_not_whole_is_refused(text):
    with pytest.raises(ValidationError):
        read_barcode(text)


@pytest.mark.parametrize(
    "text", ["512.34", "25000", "00000512", "+0000512.3", "S S     512.34 g", "1 250,5"]
)
def test_no_reading_is_taken_for_a_barcode(text):
    assert not looks_like_barcode(text)


@given(
    st.sampled_from(["", "(01)", "]C101", f"010{GTIN}", f"(01)0{GTIN}(", "https://a.b/01/"]),
    st.text("0123456789()]\x1d/?=&%A٣ -", max_size=30),
)
def test_any_text_gives_a_code_or_a_refusal(start, rest):
    try:
        assert len(read_barcode(start + rest).gtin) in (8, 13, 14)
    except ValidationError as refusal:
        assert refusal.code in ("not-a-gtin", "wrong-check-digit", "not-a-gs1-code")


@pytest.mark.parametrize(("field", "value"), [("15", "270331"), ("3103", "000412")])
def test_a_lot_that_may_have_taken_in_the_next_field_is_not_guessed(field, value):
    with pytest.raises(ValidationError, match="where this code's lot ends"):
        read_barcode(f"010952012345678810L7{field}{value}")
    assert read_barcode(f"010952012345678810L7\x1d{field}{value}").lot == "L7"
    assert read_barcode(f"(01)09520123456788(10)L7{field}{value}").lot == f"L7{field}{value}"
    assert read_barcode("01095201234567881020261117").lot == "20261117"

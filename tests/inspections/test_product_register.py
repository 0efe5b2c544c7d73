"""What the register remembers, when it forgets, and what a barcode may come to mean."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from inspections.barcodes import check_digit
from inspections.integrity import faults
from inspections.models import Inspection, Product
from inspections.product_register import standing_facts
from inspections.records import evaluation_of
from inspections.services import review
from inspections.services.drafts import change_inspection
from tests.inspections.field_work import FULL, SHORT, TARES, Field, equip, gtin, known_product
from tests.inspections.making import approve, fresh, hand_in, pdf_of, submitted, weighed
from tests.support.forms import filled_in
from tests.support.pdf import pdf_text
from tests.support.people import client_of


@pytest.fixture
def balance(inspector):
    return equip(inspector)[0]


@pytest.fixture
def earlier(inspector, balance):
    return known_product(inspector, balance, 1)


@pytest.fixture
def field(inspector, earlier):
    return Field(inspector).start()


def own_code(item, last_five):
    digits = f"28{item:05}{last_five:05}"
    return digits + check_digit(digits)


def test_a_tare_is_remembered_with_its_bound_its_day_and_its_source(earlier):
    fact = standing_facts(fresh(earlier).product)["tare"]
    # s = √(0.12/9) = 0.1155 g, and the balance's tolerance is 2 · 0.5 e = 0.1 g: 0.331, rounded up.
    assert fact.figures == {"stated_tare": "12.00", "tare_bound": "0.34"}
    assert (fact.day, str(fact.origin)) == (
        earlier.measured_on,
        f"Measured in case {earlier.reference}",
    )


def test_a_liquid_is_screened_with_the_density_that_was_measured(inspector, balance):
    measured = evaluation_of(submitted(inspector, gtin=gtin(5), balance=balance))
    field = Field(inspector).start()
    field.scan(gtin(5))
    field.weigh(map(str, measured.record.gross.readings[:5]))
    assert evaluation_of(field.test).quantities == pytest.approx(measured.quantities[:5], abs=0.06)


@pytest.mark.parametrize("undo", ["take back", "forget"])
def test_a_tare_that_no_longer_stands_is_weighed_again(field, earlier, inspector, undo):
    if undo == "take back":
        review.take_back(inspection=earlier, by=inspector)
    else:
        url = fresh(earlier).product.get_absolute_url()
        assert "Measured in case" in field.client.get(url).text
        assert (
            field.client.post(
                url, filled_in(field.client, url, "forgotten") | {"forgotten": "tare"}
            ).status_code
            == 302
        )
    field.scan(gtin(1))
    assert (field.screen, field.test.tare_method) == ("tare", "average")
    assert list(faults()) == []


def test_a_stated_tare_is_remembered_once_with_its_own_source(field):
    field.scan(gtin(2))
    field.do("new", product_name="Rice", nominal="500 g").do("state", tare_method="stated")
    field.do("state", stated_tare="12", tare_bound="0.5", tare_source="Data sheet")
    field.show("weighing", of_test=True).weigh(FULL).hand_in()
    field.go("/field/").start().screen_product(2)
    assert field.test.stated["tare_source"].startswith("Data sheet (")
    field.hand_in()
    assert Product.objects.get(gtin=gtin(2)).facts.filter(topic="tare").count() == 1


def test_a_stated_tare_that_is_too_rough_leads_back_to_the_tare(field):
    field.screen_product(1).show("tare", of_test=True).do("state", tare_bound="9")
    assert "Next: Tare" in field.show("weighing", of_test=True).text


def test_a_product_from_before_the_register_is_known_by_its_inspections(
    inspector, balance, monkeypatch
):
    with monkeypatch.context() as patch:
        patch.setattr(review, "learn_from", lambda *args, **kwargs: None)
        known_product(inspector, balance, 1)
    assert not Product.objects.exists()
    field = Field(inspector).start().screen_product(1)
    assert field.test.stated["stated_tare"] == "12.00"


@pytest.mark.parametrize(
    ("answer", "barcode", "known_as"),
    [("left-off", "", "Flour 1"), ("replaced", gtin(1), "Sugar")],
)
def test_inspect_again_asks_before_a_barcode_goes_onto_another_product(
    inspector, earlier, answer, barcode, known_as
):
    client, url = client_of(inspector), reverse("inspect-again", args=[earlier.pk])
    form = filled_in(client, url, "gtin") | {"product_name": "Sugar", "nominal": "1 kg"}
    asked = client.post(url, form)
    assert "This barcode is known as “Flour 1, 500" in asked.text and "renamed" not in asked.text
    assert client.post(url, form | {"meaning": "renamed"}).status_code == 200
    assert client.post(url, form | {"meaning": answer}).status_code == 302
    assert Inspection.objects.latest("pk").gtin == barcode
    product = Product.objects.get(gtin=gtin(1), retired=False)
    assert product.product_name == known_as
    assert ("tare" in standing_facts(product)) == (answer == "left-off")


def test_a_product_that_is_only_renamed_keeps_its_tare(field):
    field.scan(gtin(1))
    field.show("product", of_test=True)
    assert field.send("product", product_name="Wheat flour")["code"] == "barcode-known"
    field.do("product", meaning="renamed")
    assert Product.objects.get().product_name == "Wheat flour" and field.screen == "weighing"


def test_a_barcode_that_now_means_another_pack_gives_up_the_old_tare(field):
    field.scan(gtin(1))
    field.show("product", of_test=True).send("product", nominal="450 g")
    field.do("product", meaning="replaced")
    assert (field.screen, field.test.stated) == ("tare", {})
    assert list(faults()) == []


def test_a_slip_in_a_new_product_is_mended_without_a_question(field):
    field.scan(gtin(2))
    field.do("new", product_name="Rcie", nominal="50 g").show("product", of_test=True)
    field.do("product", product_name="Rice", nominal="500 g")
    assert str(Product.objects.get(gtin=gtin(2)).nominal) == "500"


def test_a_gs1_code_gives_the_lot_the_date_and_each_label(field):
    code = f"(01)0{gtin(3)}(3103)00{{}}(15)270331(10){{}}".format
    field.scan(code("0412", "L1"))
    field.do("new", product_name="Cheese").weigh(TARES)
    first = field.test
    assert (first.kind, first.lot, first.date_mark) == ("unequal", "L1", date(2027, 3, 31))
    field.scan(code("1250", "L1"))
    assert (field.test, field.page["bench"]["label"]) == (first, "1250")
    assert field.enter("1263.0", label=code("1250", "L1"))["status"] == "saved"
    assert field.enter(f"{gtin(1)} | 514.0")["code"] == "other-product"
    record = evaluation_of(first).record
    assert (record.labels, record.details.date_mark) == ([Decimal(1250)], date(2027, 3, 31))
    field.scan(code("0412", "L2"))
    assert field.test != first


def test_a_shops_own_weight_code_is_confirmed_once_and_holds_only_there(field):
    field.scan(own_code(7, 412))
    assert field.send("new", product_name="Ham", nominal="unequal")["code"] == "required"
    ham = field.do("new", labelled="412").weigh(TARES).test
    field.scan(own_code(7, 30388))  # with a check digit before the weight
    assert (field.test, field.page["bench"]["label"]) == (ham, "388")
    field.scan(own_code(8, 205))
    assert field.do("new", product_name="Salami").place["item"] == "205"
    field.go("/field/").start("Another Market").scan(own_code(7, 388))
    assert field.screen == "new" and "Ham" not in field.text


def test_unequal_packs_that_were_started_by_name_get_their_barcode(field):
    field.scan("Gouda")
    gouda = field.do("new", nominal="unequal").weigh(TARES).test
    field.scan(own_code(7, 412))
    assert field.follow("Yes, it is Gouda").send("product")["code"] == "required"
    field.do("product", labelled="412")
    assert (field.test, field.screen, field.page["bench"]["label"]) == (gouda, "weighing", "412")
    field.scan(own_code(7, 388))
    assert (field.test, field.page["bench"]["label"]) == (gouda, "388")
    assert Product.objects.get(product_name="Gouda").shop == gouda.trader
    assert list(faults()) == []


def test_a_code_that_holds_a_price_never_gives_a_weight(field):
    field.scan(own_code(7, 599))
    ham = field.do("new", product_name="Ham", nominal="unequal", labelled="412").weigh(TARES).test
    field.scan(own_code(7, 563))
    assert (field.test, field.page["bench"]["label"]) == (ham, "")
    assert field.enter("400.0", label=own_code(7, 563))["code"] == "label-missing"


def test_a_shops_own_number_may_stand_for_a_fixed_quantity(field):
    field.scan(own_code(7, 412))
    field.do("new", product_name="Ham", nominal="unequal", labelled="412")
    field.scan(own_code(9, 123))
    rice = field.do("new", product_name="Rice", nominal="500 g").test
    field.scan(own_code(9, 123))
    assert (field.test, rice.gtin) == (rice, own_code(9, 123))


@pytest.mark.parametrize("packer", ["Example Rice Mill", ""])
def test_a_follow_up_goes_to_the_packer_and_never_to_the_shop(field, supervisor, packer):
    field.scan(gtin(2))
    field.do("new", product_name="Rice", nominal="500 g", trader_name=packer).weigh(TARES)
    screening = field.show("weighing", of_test=True).weigh(SHORT).test
    field.hand_in()
    approve(screening, supervisor)
    assert ("Packer Example Rice Mill" in pdf_text(pdf_of(fresh(screening)))) == bool(packer)
    form = filled_in(field.client, reverse("follow-up", args=[screening.pk]), "gtin")
    assert (form.get("trader_name", [""]), form.get("place", [""])) == ([packer], [""])
    assert f"At {packer or 'its packer'}; found at Example Shop" in field.client.get("/").text
    field.go("/field/").start("Example Rice Mill", "packer")
    assert ("is due" in field.text) == bool(packer)
    field.scan(gtin(2))
    assert field.do("new", batch_size="400").test.follows == screening
    assert "found at" not in field.client.get("/").text


def test_in_a_shop_two_tares_do_and_a_scanned_pack_goes_to_the_weighing(field):
    field.scan(own_code(7, 412))
    field.do("new", product_name="Ham", nominal="unequal", labelled="412").weigh(TARES[:1])
    assert "Go on with these tares" not in field.text
    assert field.weigh(TARES[1:2]).follow("Go on with these tares").screen == "weighing"
    assert "Next: Tare" not in field.text
    field.show("overview").scan(own_code(7, 388))
    assert (field.screen, field.page["bench"]["label"]) == ("weighing", "388")


def test_an_expansion_is_remembered_through_a_return_and_suggested_for_the_next_batch(
    inspector, balance
):
    chilled = {
        "temperature": Decimal(6),
        "correction_liquid": "other",
        "correction_source": "A table",
    }
    chilled |= {"correction_expansion": Decimal("0.0003"), "correction_bound": Decimal("0.00005")}
    chilled |= {"correction_vessel": Decimal("0.00001"), "correction_U_temperature": Decimal("0.1")}
    first = weighed(inspector, gtin=gtin(5), balance=balance)
    change_inspection(inspection=first, by=inspector, reason="Chilled", **chilled)
    review.take_back(inspection=hand_in(first, inspector), by=inspector)
    hand_in(first, inspector)
    field = Field(inspector).start("Example Packer", "packer")
    field.scan(gtin(5))
    field.do("new", batch_size="400").show("density", of_test=True)
    assert field.html.xpath("//input[@name='correction_expansion']/@value") == ["0.0003"]
    assert field.html.xpath("//*[@name='correction_liquid']/*[@selected]/@value") == ["other"]
    assert "the product register, as of" in field.text and field.test.stated == {}

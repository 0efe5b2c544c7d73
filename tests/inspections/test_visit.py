"""A visit on the field page, from its start to its submission."""

from decimal import Decimal
from uuid import UUID, uuid4

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import Department
from inspections.field.operations import OPERATIONS
from inspections.integrity import faults
from inspections.models import Inspection, Operation, Reading, Visit
from inspections.records import evaluation_of
from inspections.services.drafts import change_inspection
from inspections.services.locking import Queried
from tests.inspections.field_work import (
    FULL,
    SHORT,
    TARES,
    Field,
    equip,
    gtin,
    known_product,
    picture,
)
from tests.inspections.making import enter, hand_in
from tests.instruments.registry import GUIDE_PYCNOMETER, GUIDE_VERIFIED, make_instrument
from tests.support.people import client_of


@pytest.fixture
def balance(inspector):
    return equip(inspector)[0]


@pytest.fixture
def field(inspector, balance):
    for number in (1, 2):
        known_product(inspector, balance, number)
    return Field(inspector)


def test_known_products_are_screened_without_opening_a_pack(field):
    field.start().screen_product(1).screen_product(2, SHORT).hand_in()
    first, second = map(evaluation_of, field.visit.tests.order_by("pk"))
    assert (first.verdict, second.verdict) == ("no-concern", "follow-up")
    assert first.quantities == pytest.approx([502, 503, 501.5, 502.5, 504])
    assert first.record.tare.source.startswith("Measured in case ")
    assert [c.moment for c in second.record.checks] == ["before", "after"]
    assert not Reading.objects.filter(inspection__visit=field.visit, kind="tare")
    assert {field.visit.state, *field.visit.tests.values_list("state", flat=True)} == {"submitted"}
    assert list(faults()) == []


def test_an_inconclusive_screening_asks_for_more_packs_until_the_end(field):
    field.start().screen_product(1, ["508.0", "514.0"])
    assert "Weigh more packs" in field.text and "Another product" not in field.text
    field.scan(gtin(2))
    assert "Flour 1 is inconclusive" in field.text
    assert "Flour 1 is inconclusive" in field.show("finish", "unchecked").text
    field.follow("Weigh more").weigh(FULL * 2)
    assert "no cause for concern" in field.text


def test_a_second_product_at_a_packer_asks_only_for_its_own_batch(field):
    field.start("Example Mills", "packer", conditions="20 °C, no draught")
    field.scan("Semolina")
    field.do("new", nominal="500 g", batch_size="400", end_of_line="on")
    assert field.screen == "tare"
    first = field.weigh(TARES).test
    field.scan(gtin(1))
    second = field.do("new", batch_size="200").test
    shared = (
        "trader",
        "place",
        "measured_on",
        "rules",
        "language",
        "test",
        "end_of_line",
        "conditions",
    )
    assert second.values_of(shared) == first.values_of(shared)
    assert second.test == "non-destructive" and second.tare_method == "average"
    assert field.screen == "tare" and second.checks.count() == 1
    assert len(second.draw["first"]) == 30 and second.product.packer.name == "Example Mills"


def test_the_next_liquid_is_offered_the_figures_of_the_same_instruments(field, inspector):
    make_instrument(inspector, "pycnometer", GUIDE_PYCNOMETER)
    field.go("/field/").start("Example Dairy", "packer")
    chilled = {"temperature": "6", "correction_liquid": "water", "correction_bound": "0.00002"}
    kit = {"correction_vessel": "0.0000099", "correction_U_temperature": "0.1"}
    for name, typed in (("Water", kit), ("Soda", {})):
        field.scan(name)
        field.do("new", nominal="1 l", batch_size="400").show("density", of_test=True)
        field.do("state", **chilled, **typed)
        assert field.test.stated.items() >= kit.items()


def test_an_operation_is_applied_once_and_another_under_its_key_is_a_conflict(field):
    field.start().scan(gtin(1))
    url, data = field.sent
    again = field.client.post(url, data | {"waited": 9}).json()
    assert again["page"]["at"] == field.page["at"] and field.visit.tests.count() == 1
    other = field.client.post(url, data | {"text": gtin(2)})
    assert (other.status_code, other.json()["code"]) == (409, "conflict")
    assert field.visit.tests.count() == 1


def test_a_repeated_start_or_photo_adds_nothing(field):
    field.do("start", trader_name="Example Shop", place="Here", premises="shop")
    assert field.client.post(*field.sent).json()["status"] == "saved"
    key = str(uuid4())
    for _ in range(2):
        assert field.show("photo").send("photo", key=key, file=picture())["status"] == "saved"
    assert (Visit.objects.count(), field.visit.photos.count()) == (1, 1)


def test_packs_may_name_the_scan_whose_answer_has_not_come(field):
    field.start()
    for packs in (1, 2):  # the second scan leads to the test of the first
        key = str(uuid4())
        field.scan(gtin(1), key=key)
        reading = {"text": "514.0", "label": gtin(1)}
        assert (
            field.post("enter", f"visit={field.page['visit']}&test={key}", reading)["position"]
            == packs
        )


def test_packs_behind_an_unknown_barcode_are_taken_once_it_is_described(field):
    key = str(uuid4())
    field.start().scan(gtin(9), key=key)
    at, reading = f"visit={field.page['visit']}&test={key}", {"text": "514.0", "key": str(uuid4())}
    assert field.post("enter", at, reading)["code"] == "no-such-test"
    field.do("new", product_name="Rice", nominal="500 g")
    assert field.post("enter", at, reading)["position"] == 1


def test_a_refused_form_comes_back_as_typed_and_changes_nothing(field):
    field.start().scan(gtin(9))
    count = Operation.objects.count()
    reply = field.send("new", product_name="Rice <b>", nominal="500")
    assert (reply["status"], reply["code"]) == ("refused", "unit-missing")
    assert field.html.xpath("//input[@name='product_name']/@value") == ["Rice <b>"]
    assert (field.visit.tests.count(), Operation.objects.count()) == (0, count)


def test_a_mistyped_barcode_is_refused(field):
    assert field.start().scan(gtin(1)[:-2] + "99")["code"] == "wrong-check-digit"


def test_a_name_offers_the_known_products_or_a_new_one(field):
    field.start().scan("flour")
    assert field.screen == "pick"
    [first, _second] = field.html.xpath("//@data-pick")
    field.scan(first)
    assert (field.screen, field.test.product_name) == ("weighing", "Flour 1")
    field.show("overview").scan("Rye")
    assert field.html.xpath("//input[@name='product_name']/@value") == ["Rye"]


def test_a_reading_is_corrected_and_a_query_answered_without_leaving(field, inspector):
    field.start().screen_product(1)
    field.follow("Change")
    assert field.send("reading", text="416.0", reason="Misread")["code"] == "needs-confirmation"
    field.do("reading", text="516.5", reason="Misread")
    with pytest.raises(Queried):
        enter(field.test, inspector, "gross", "300")
    field.go(field.page["url"]).follow("Answer the query")
    assert field.send("queries")["code"] == "reason-missing"
    field.do("queries", reason="Two packs stuck together")
    details = evaluation_of(field.test).record.details
    assert [each.new for each in details.corrections] == [Decimal("516.5")]
    assert [str(each.value) for each in details.not_kept] == ["416.0", "300"]


def test_a_screening_becomes_a_test_of_single_packs_with_weighed_tares(field):
    field.start(rules="de-fpackv").scan(gtin(1))
    assert field.enter("470.0", confirmed="470.0")["status"] == "saved"
    field.show("product", of_test=True).do("product", test="single-packs", reason="A short pack")
    assert field.screen == "tare"
    field.weigh(TARES[:5]).hand_in()
    assert field.visit.tests.get().verdict == "unlawful"


def test_a_balance_that_is_too_small_leads_to_the_choice_of_another(field, inspector):
    large = {
        "status": "verified",
        "class": "III",
        "intervals": [{"max": "30000", "e": "10", "d": "10"}],
    }
    field.start()
    scale = make_instrument(inspector, "balance", large, "Floor scale")
    field.scan("Potatoes")
    field.do("new", nominal="10 kg")
    assert field.screen == "instruments"
    field.do("instruments", balance=scale.pk)
    assert "on Floor scale" in field.text
    field.do("check", reading="1000")
    assert (field.screen, field.test.checks.count()) == ("tare", 1)


def test_the_visit_is_submitted_as_a_whole_or_not_at_all(field, inspector):
    field.start().screen_product(1)
    with pytest.raises(ValidationError) as refusal:
        hand_in(field.test, inspector)
    assert refusal.value.code == "of-the-visit"
    field.scan(gtin(9))
    field.do("new", product_name="Rice", nominal="500 g").weigh(TARES[:3]).finish()
    assert "Rice: " in field.text and not field.html.xpath("//form[@data-do='submit']")
    reply = field.post(
        "submit", field.page["at"], {"seen": field.visit.records.get().told["basis"]}
    )
    assert reply["status"] == "refused"
    assert set(field.visit.tests.values_list("state", flat=True)) == {"draft"}


def test_a_product_that_was_only_scanned_is_left_out(field):
    field.start().screen_product(1).scan(gtin(2))
    field.hand_in()
    assert list(field.visit.tests.order_by("pk").values_list("state", flat=True)) == [
        "submitted",
        "abandoned",
    ]
    assert len(field.visit.records.get().told["tests"]) == 1


def test_nothing_is_taken_after_submitting(field):
    field.start().screen_product(1)
    weighing = field.page
    field.hand_in()
    assert field.scan(gtin(2))["code"] == "not-open"
    field.page = weighing
    assert field.enter("514.0")["code"] == "not-open"


def test_a_change_of_the_visit_reaches_its_tests_and_needs_a_reason(field, inspector):
    test = field.start().screen_product(1).test
    with pytest.raises(ValidationError, match="those of the visit"):
        change_inspection(inspection=test, by=inspector, place="Elsewhere")
    assert (
        field.show("details").send("details", trader_name="Corner Store")["code"]
        == "reason-missing"
    )
    assert field.visit.trader.name == "Example Shop"
    field.do("details", reason="Wrong firm")
    assert Inspection.objects.get(pk=test.pk).trader_name == "Corner Store"
    assert list(faults()) == []


def test_an_abandoned_visit_takes_its_tests_with_it(field):
    field.start().screen_product(1).show("abandon-visit").do("abandon-visit", reason="Shop closed")
    assert (field.visit.state, field.visit.tests.get().state) == ("abandoned", "abandoned")


def test_the_next_visit_starts_with_the_same_instruments(field, inspector, balance):
    other = make_instrument(inspector, "balance", GUIDE_VERIFIED, "Other")
    field.go("/field/").start(balance=other.pk)
    assert field.go("/field/").html.xpath("//select[@name='balance']/*[@selected]/@value") == [
        str(other.pk)
    ]
    assert "Go on with a visit" in field.text


def test_a_reading_costs_the_same_queries_in_a_visit_of_many_products(field):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert field.enter("514.0")["status"] == "saved"
        return len(captured)

    field.start().screen_product(1)
    alone = queries()
    for number in range(5):
        field.scan(f"Rice {number}")
        field.do("new", nominal="500 g")
    field.scan(gtin(1))
    assert queries() == alone


@pytest.mark.parametrize(
    "query", ["visit=x", f"visit={UUID(int=7)}", "show=finish", "test=1&show=tare", "after=x"]
)
def test_an_address_that_leads_nowhere_opens_the_start(field, query):
    assert field.go(f"/field/?{query}").screen == "start"


@pytest.mark.parametrize("required", [False, True])
def test_every_screen_opens_at_every_place_and_takes_an_empty_form(field, required):
    Department.objects.update(checks_required=required)
    at = field.start().screen_product(1).place
    screens = [
        *OPERATIONS,
        "overview",
        "pick",
        "finish",
        "tare",
        "density",
        "weighing",
        "result",
        "?",
    ]
    for test in ("", at["test"], str(uuid4())):
        for screen in screens:
            for item in ("", "gross.1", "(01)x"):
                query = f"visit={at['visit']}&test={test}&show={screen}&item={item}"
                assert field.go(f"/field/?{query}").page["parts"]["stage"]
            if screen in OPERATIONS and screen != "buoyancy":
                assert field.post(screen, query, {})["status"] == "refused", screen


def test_the_start_page_lists_the_visit_and_not_each_test(field, inspector):
    field.start().screen_product(1)
    home = client_of(inspector).get("/")
    assert field.visit.work_url in home.text and not home.context["drafts"]["rows"]


def test_goods_that_the_rules_lack_lead_to_other_rules_and_the_sieve_is_asked_first(field):
    tins = {"nominal": "820 g, drained 480 g", "test": "destructive", "batch_size": "400"}
    field.start("Example Cannery", "packer").scan("Peaches")
    assert field.send("new", **tins)["code"] == "not-covered"
    field.follow("Choose another rule set").do("details", rules="de-fpackv").scan("Peaches")
    field.do("new", **tins).weigh(["312.40"]).show("weighing", of_test=True)
    assert field.text.index("Mesh of the sieve") < field.text.index("Packs to take")
    field.do("state", mesh="2.5", draining_minutes="2", draining_temperature="21", window="within")
    assert field.text.index("Mesh of the sieve") > field.text.index("Packs to take")


def test_a_barcode_without_a_lot_does_not_choose_between_two_lots(field):
    field.start()
    for lot in ("L1", "L2"):
        field.scan(f"(01)0{gtin(1)}(10){lot}")
    field.scan(gtin(1))
    assert field.test.lot == "L2"
    field.show("overview").scan(gtin(1))
    assert field.screen == "overview" and "Flour 1 has several tests" in field.text


def test_in_a_shop_a_tare_that_will_do_leads_on_to_the_packs(field):
    field.start().scan("Rice")
    field.do("new", nominal="500 g").weigh(["12.0", "12.1"])
    assert field.show("overview").follow("Rice").screen == "weighing"
    field.show("tare", of_test=True).do("state", tare_method="stated")
    field.do("state", stated_tare="12", tare_bound="0.5", tare_source="The packer")
    assert field.screen == "weighing"


def test_a_packer_whose_name_is_corrected_becomes_the_products_packer(field):
    field.start("Example Dairy", "packer").scan("Butter")
    field.do("new", nominal="250 g", batch_size="400")
    field.show("details").do("details", trader_name="Another Creamery")
    assert field.visit.tests.get().product.packer.name == "Another Creamery"

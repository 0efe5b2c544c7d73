from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from inspections.barcodes import read_gtin
from inspections.models import Inspection, Trader
from inspections.records import evaluation_of
from inspections.services.drafts import change_inspection
from tests.inspections.making import enter, equipped, fresh, started, weighed
from tests.support.people import client_of

NEW = "/inspections/new/"


@pytest.fixture
def typed(department):
    return {
        "trader_name": "Example Packer Ltd",
        "place": "Example warehouse",
        "measured_on": department.today().isoformat(),
        "product_name": "Wine",
        "nominal": "75 cl",
        "batch_size": "3.201",
        "rules": "eu-76-211",
        "test": "non-destructive",
        "language": "en",
    }


def test_starting_draws_both_samples_and_the_marks(inspector, typed):
    client_of(inspector).post(NEW, typed | {"nominal": "75 cl ℮"})

    inspection = Inspection.objects.get()
    first, second, marks = (inspection.draw[name] for name in ("first", "second", "mean_sample"))
    assert (inspection.nominal, inspection.unit, inspection.e_mark) == (750, "ml", True)
    assert (len(first), len(second), len(set(first + second)), len(set(marks))) == (80, 80, 160, 50)
    assert max(first + second) <= 3201
    assert max(marks) <= 80


@pytest.mark.parametrize(
    ("wrong", "field", "cause"),
    [
        ({"nominal": "500"}, "nominal", "Add the unit"),
        ({"nominal": "5.000 g"}, "nominal", "5000"),
        ({"nominal": "12 kg"}, "nominal", "from 5 to 10000"),
        ({"batch_size": "3,2"}, "batch_size", "3,2"),
        ({"batch_size": "20000"}, "batch_size", "end of the packing line"),
        ({"batch_size": "50", "test": "destructive"}, "test", "For a batch of 50 packs"),
        ({"single_plan": "on"}, "batch_size", "no single sampling plan"),
        ({"gtin": "4006381333932"}, "gtin", "check digit"),
        ({"measured_on": "2999-01-01"}, "measured_on", "future"),
    ],
)
def test_a_form_keeps_what_was_typed_and_says_what_is_wrong(inspector, typed, wrong, field, cause):
    response = client_of(inspector).post(NEW, typed | wrong)

    assert cause in response.context["form"].errors[field][0]
    assert f'value="{(typed | wrong)["nominal"]}"' in response.text
    assert not Inspection.objects.exists()


def test_the_plan_and_the_tne_appear_while_typing(inspector, typed):
    query = typed | {"nominal": "125 g", "batch_size": "2400"}
    text = client_of(inspector).get(reverse("plan-preview"), query).text

    for figure in ("5.7 g", "below 119.3 g", "Packs: 50", "accept up to 2, reject from 5", "0.379"):
        assert figure in text


def test_a_known_trader_is_found_whatever_the_case_and_accents(inspector, typed):
    started(inspector, trader="Exämple PACKER Ltd")
    client_of(inspector).post(NEW, typed)

    assert (Trader.objects.count(), Inspection.objects.count()) == (1, 2)


@pytest.mark.parametrize(("answer", "traders"), [("known", 1), ("new", 2)])
def test_a_likely_duplicate_trader_is_asked_about(inspector, typed, answer, traders):
    known, client = started(inspector, trader="Example Packers GmbH").trader, client_of(inspector)

    assert "similar name" in client.post(NEW, typed).text
    client.post(NEW, typed | {"same_trader": known.pk if answer == "known" else "new"})

    assert (Trader.objects.count(), Inspection.objects.count()) == (traders, 2)


@pytest.mark.parametrize("typed_gtin", ["036000291452", "0036000291452", "0 0036000 29145 2"])
def test_a_barcode_recalls_its_product_in_any_length(inspector, typed_gtin):
    started(inspector, "large-batch-class-iii", gtin=read_gtin("036000291452"))

    reply = client_of(inspector).get(reverse("suggestions"), {"gtin": typed_gtin}).json()

    assert (reply["product"]["product_name"], reply["product"]["nominal"]) == ("Sugar", "1.25 kg")


def test_inspecting_again_takes_the_product_and_never_the_readings(inspector, department):
    yesterday = department.today() - timedelta(days=1)
    earlier, client = weighed(inspector, lot="A1", measured_on=yesterday), client_of(inspector)
    url = reverse("inspect-again", args=[earlier.pk])
    form = client.get(url).context["form"]

    client.post(url, {field.name: field.value() or "" for field in form})

    again = Inspection.objects.latest("pk")
    assert (again.product_name, again.trader, again.lot) == ("Shampoo", earlier.trader, "")
    assert (again.measured_on, again.readings.count()) == (department.today(), 0)


def test_a_screening_opens_its_follow_up_as_a_linked_reference_test(inspector, typed):
    screening, client = weighed(inspector, "screening"), client_of(inspector)
    url = reverse("follow-up", args=[screening.pk])
    assert url in client.get(reverse("inspection-result", args=[screening.pk])).text
    shown = {field.name: field.value() or "" for field in client.get(url).context["form"]}

    client.post(url, shown | {"batch_size": "400"})

    follow_up = screening.follow_ups.get()
    assert (follow_up.test, follow_up.product_name) == ("non-destructive", "Crisps")


def test_a_follow_up_keeps_the_plan_with_the_rules(inspector):
    earlier = started(inspector, rules="gb-2006", single_plan=True)
    form = client_of(inspector).get(reverse("follow-up", args=[earlier.pk])).context["form"]
    assert (form["rules"].value(), form["single_plan"].value()) == ("gb-2006", True)


def test_a_form_that_a_colleague_has_overtaken_is_refused(inspector, colleague, typed):
    inspection, client = started(inspector, trader=typed["trader_name"]), client_of(inspector)
    url = reverse("inspection-product", args=[inspection.pk])
    seen = client.get(url).context["form"]["seen"].value()
    change_inspection(inspection=inspection, by=colleague, lot="theirs")

    response = client.post(url, typed | {"seen": seen, "lot": "mine"})

    assert "changed after you opened" in response.text
    assert fresh(inspection).lot == "theirs"


def test_the_marks_are_never_drawn_after_weighing_has_begun(inspector):
    inspection = equipped(inspector, "mean-too-low")
    enter(inspection, inspector, "gross", "257.08")

    with pytest.raises(ValidationError, match="marked before weighing"):
        change_inspection(inspection=inspection, by=inspector, batch_size=5000)


def test_the_marks_survive_a_corrected_batch_size(inspector):
    inspection = weighed(inspector, "large-batch-class-iii")

    change_inspection(inspection=inspection, by=inspector, test="screening", reason="x")
    changed = change_inspection(
        inspection=inspection, by=inspector, batch_size=7000, test="non-destructive", reason="x"
    )

    assert changed.draw["mean_sample"] == inspection.draw["mean_sample"]


def test_a_nominal_quantity_keeps_its_exact_value(inspector):
    assert str(fresh(started(inspector, nominal=Decimal("283.50"))).nominal) == "283.50"


@pytest.mark.parametrize(
    ("change", "shown"),
    [
        ({"nominal": Decimal(1020)}, "nominal quantity 1000 → 1020"),
        ({"temperature": Decimal("20.4")}, "20.0 → 20.4"),
    ],
)
def test_a_late_change_that_bears_on_the_verdict_needs_a_reason_and_is_reported(
    inspector, change, shown
):
    inspection = weighed(inspector)
    with pytest.raises(ValidationError, match="Give a reason"):
        change_inspection(inspection=inspection, by=inspector, **change)

    changed = change_inspection(inspection=inspection, by=inspector, reason="Misread", **change)

    [caution] = evaluation_of(changed).record.cautions
    assert f"{shown}. Reason: Misread" in caution


def test_the_same_form_again_after_back_makes_no_second_draft(inspector, typed):
    client = client_of(inspector)
    for lot in ("A", "A", "B"):
        client.post(NEW, typed | {"lot": lot})

    assert [inspection.lot for inspection in Inspection.objects.order_by("pk")] == ["A", "B"]

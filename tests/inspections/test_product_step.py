from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from inspections.models import Inspection, Trader
from inspections.records import evaluation_of
from inspections.services.drafts import change_inspection
from tests.inspections.making import fresh, started, weighed
from tests.office.rows import listed
from tests.support.people import client_of

NEW, GERMAN = "/inspections/new/", {"rules": "de-fpackv"}


@pytest.fixture
def typed(department):
    return {
        "trader_name": "Example Packer Ltd",
        "place": "Example warehouse",
        "measured_on": department.today().isoformat(),
        "product_name": "Flour",
        "nominal": "500 g",
        "batch_size": "400",
        "rules": "eu-76-211",
        "test": "non-destructive",
        "language": "en",
    }


def preview(user, typed):
    return client_of(user).get(reverse("plan-preview"), typed)


@pytest.mark.parametrize(
    ("choice", "fields"),
    [
        ({}, ["e_mark", "batch"]),
        ({"nominal": "1 l"}, ["e_mark", "frozen", "batch"]),
        ({"nominal": "", "test": "destructive"}, ["e_mark", "batch", "why_opened"]),
        (GERMAN, ["e_mark", "batch", "site"]),
        ({"rules": "ca-sfcr"}, ["batch", "sample"]),
    ],
)
def test_a_rare_field_shows_once_it_applies(inspector, typed, choice, fields):
    without_script = client_of(inspector).post(NEW, typed | choice | {"preview": ""})

    assert preview(inspector, typed | choice).context["rare_fields"] == fields
    shown = [name for name in fields if name != "batch"]  # which only the field page hides
    assert without_script.text.count('" hidden>') >= 5 - len(shown)
    assert all(f'data-rare="{name}">' in without_script.text for name in shown)
    assert not Inspection.objects.exists()


@pytest.mark.parametrize(
    ("wrong", "field", "cause"),
    [
        ({"test": "destructive"}, "why_opened", "cannot be tested closed"),
        ({"test": "single-packs"}, "test", "do not have a test of single packs"),
        ({"batch_size": ""}, "batch_size", "needs the number of packs"),
        (GERMAN | {"batch_size": "9"}, "test", "choose: a test of single packs"),
        (GERMAN | {"site": "elsewhere", "end_of_line": "on"}, "site", "at the filling site"),
    ],
)
def test_a_choice_that_cannot_stand_is_refused_at_once(inspector, typed, wrong, field, cause):
    errors = client_of(inspector).post(NEW, typed | wrong).context["form"].errors

    assert (list(errors), cause in errors[field][0]) == ([field], True)


@pytest.mark.parametrize(
    ("choice", "stored"),
    [
        ({"test": "destructive", "nominal": "1 l", "frozen": "on"}, {"frozen": True}),
        ({"test": "screening", "batch_size": ""}, {"batch_size": None, "draw": {}}),
        (
            GERMAN | {"test": "single-packs", "batch_size": "", "site": "filling"},
            {"site": "filling"},
        ),
        (
            {"frozen": "on", "site": "filling", "why_opened": "Left over"},
            {"frozen": False, "site": "", "why_opened": ""},
        ),
    ],
)
def test_only_what_applies_is_asked_and_stored(inspector, typed, choice, stored):
    client_of(inspector).post(NEW, typed | choice)

    assert Inspection.objects.get().values_of(stored) == stored


@pytest.mark.parametrize(
    ("choice", "said"),
    [
        (GERMAN | {"test": "single-packs", "batch_size": ""}, "470 g"),
        ({"test": "single-packs"}, "do not have a test of single packs"),
        ({"test": "screening", "batch_size": ""}, "As many packs as you find"),
        ({"rules": "gb-2006", "nominal": "15 kg", "e_mark": "on"}, "will state a breach"),
    ],
)
def test_the_preview_says_what_a_choice_means(inspector, typed, choice, said):
    assert said in preview(inspector, typed | choice).text


def test_leaving_a_screening_resets_a_stated_tare(inspector):
    screening = started(inspector, "screening", tare_method="stated")

    change_inspection(inspection=screening, by=inspector, test="non-destructive", batch_size=400)

    assert fresh(screening).tare_method == "average"


def test_inspecting_again_carries_the_rare_choices_and_a_follow_up_only_the_goods(inspector):
    rare = {"frozen": True, "site": "elsewhere", "why_opened": "The tubs vary."}
    earlier, client = started(inspector, test="destructive", **GERMAN, **rare), client_of(inspector)

    again, follow_up = (
        client.get(reverse(route, args=[earlier.pk])).context["form"]
        for route in ("inspect-again", "follow-up")
    )

    assert {name: again[name].value() for name in rare} == rare
    assert [follow_up[name].value() for name in rare] == [True, "", ""]


def test_inspecting_again_follows_up_an_unlawful_pack(inspector, typed):
    earlier = listed(inspector, typed["trader_name"], test="single-packs", verdict="unlawful")

    client_of(inspector).post(reverse("inspect-again", args=[earlier.pk]), typed)

    assert earlier.follow_ups.count() == 1


def test_after_the_first_pack_these_changes_need_a_reason_and_are_reported(inspector, department):
    inspection = weighed(inspector, packs=1)
    changes = {
        "trader": (Trader(name="Other Packer"), "Example Packer → Other Packer"),
        "product_name": ("Soap", "Shampoo → Soap"),
        "lot": ("A7", "lot – → A7"),
        "measured_on": (department.today() - timedelta(1), "day of measurement"),
        "tare_method": ("individual", "Average tare → Each pack's own tare"),
        "frozen": (True, "frozen no → yes"),
        "site": ("filling", "site – → The filling site"),
    }
    for name, (value, shown) in changes.items():
        unsaved = Trader(name=value.name) if name == "trader" else value
        with pytest.raises(ValidationError, match="Give a reason"):
            change_inspection(inspection=inspection, by=inspector, **{name: unsaved})

        changed = change_inspection(
            inspection=inspection, by=inspector, reason="Slip", **{name: value}
        )

        assert shown in evaluation_of(changed).record.cautions[-1]

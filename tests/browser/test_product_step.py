import pytest
from playwright.sync_api import expect

from inspections.models import Inspection
from tests.browser.bench import open_bench
from tests.inspections.making import fresh, weighed
from tests.support.chromium import assert_accessible, log_in, press

pytestmark = pytest.mark.browser


def test_rare_choices_appear_as_they_apply_and_mistakes_are_named(page, inspector):
    log_in(page, inspector)
    page.goto("/inspections/new/")
    plan, rare = page.locator("#plan"), page.locator("[data-rare]:not([data-rare=e_mark]):visible")
    typed = {"trader_name": "Example", "place": "Depot", "product_name": "Flour", "nominal": "1 l"}
    expect(rare).to_have_count(0)
    for name, text in typed.items():
        page.locator(f"[name={name}]").fill(text)

    page.get_by_label("Single packs").check()
    expect(plan).to_contain_text("do not have a test of single packs")
    page.get_by_label("Rule set").select_option("de-fpackv")
    page.get_by_label("packs are opened").check()
    expect(rare).to_have_count(3)
    page.locator("[name=nominal]").fill("1 kg")
    page.get_by_label("Packs in the batch").fill("9")
    expect(plan).to_contain_text("choose: a test of single packs")
    expect(page.get_by_label("frozen")).to_be_hidden()
    page.get_by_label("Packs in the batch").fill("400")
    press(page, "Save and go on")
    expect(page.locator("main")).to_contain_text("Say why these packs cannot be tested closed")
    page.get_by_label("Single packs").check()
    expect(plan).to_contain_text("Absolute limit")
    assert_accessible(page)
    press(page, "Save and go on")

    assert Inspection.objects.get().test == "single-packs"


def test_a_pack_dropped_at_the_line_is_replaced_by_another_time(page, inspector):
    inspection = weighed(inspector, packs=0, end_of_line=True)
    open_bench(page, inspection, inspector)
    hint, lost = page.locator("#next-drawn"), inspection.draw["first"][0]
    expect(hint).to_contain_text(f"taken at {lost}")

    press(page, "Replace a dropped or damaged pack")
    page.get_by_label("Pack to replace").select_option(lost)
    page.get_by_label("Reason").fill("It fell and burst")
    press(page, "Draw a replacement")

    expect(hint).to_contain_text(f"taken at {fresh(inspection).draw['first'][0]}")

import re

import pytest
from playwright.sync_api import expect

from tests.browser.bench import (
    PACKS_URL,
    await_bench,
    await_saved,
    go_on,
    open_bench,
    packs_cut_off,
    stored,
    type_readings,
)
from tests.inspections.making import equipped, fresh, hand_in, weighed
from tests.instruments.registry import make_instrument
from tests.support.chromium import assert_accessible, expire_login, log_in, press
from tests.support.examples import example

pytestmark = pytest.mark.browser

PACKS = ["1085.01", "1085.02", "1085.03", "1085.04"]


@pytest.fixture
def shampoo(page, inspector):
    inspection = weighed(inspector, packs=0)
    open_bench(page, inspection, inspector)
    return inspection


def test_160_packs_of_a_double_sample_go_in_by_keyboard_alone(page, inspector):
    inspection = equipped(inspector, "large-batch-class-iii")
    good = [str(1262 + 17 * n % 41) for n in range(76)]  # so scattered that no pack is queried
    first = good[:40] + ["1240"] * 4 + good[40:]  # 4 is between 3 and 7
    second = good[:40] + ["1241"] * 5 + good[40:75]  # 9 in all rejects
    open_bench(page, inspection, inspector, "tare")

    type_readings(page, example("large-batch-class-iii")["tare"]["readings"])
    await_saved(page, 10)
    go_on(page)
    await_bench(page)
    type_readings(page, first)
    expect(page.locator("#panel")).to_contain_text("Take the second sample", timeout=120_000)
    type_readings(page, second)
    await_saved(page, 160)
    assert_accessible(page)
    go_on(page)

    assert stored(inspection) == first + second
    expect(page.locator("main")).to_contain_text("rejected: too many packs are short")


def test_a_complete_sample_asks_for_no_pack_of_the_second(page, inspector):
    inspection = weighed(inspector, packs=49)  # the plan's first sample has 50
    open_bench(page, inspection, inspector)
    hint = page.locator("#next-drawn")
    expect(hint).to_have_text(f"number {inspection.draw['first'][49]} in the batch")

    type_readings(page, PACKS[:1])

    expect(hint).to_have_text("is not needed: the sample is complete")


def test_readings_wait_while_the_network_is_down(page, shampoo):
    page.context.set_offline(True)
    type_readings(page, PACKS)
    expect(page.get_by_text("No connection.")).to_be_visible()
    expect(page.locator("#waiting li")).to_have_count(4)
    expect(page.locator("#next-position")).to_have_text("5")

    page.context.set_offline(False)

    await_saved(page, 4)
    assert stored(shampoo) == PACKS


def test_a_reading_whose_answer_is_lost_arrives_once(page, shampoo):
    lost = []

    def lose_two_answers(route):
        if len(lost) == 2:
            route.continue_()
        else:
            lost.append(route.fetch().json()["status"])
            route.abort()

    page.route(PACKS_URL, lose_two_answers)
    type_readings(page, PACKS)

    await_saved(page, 4)
    assert lost == ["saved", "saved"]
    assert stored(shampoo) == PACKS


def test_readings_survive_a_reload_and_a_closed_tab(page, shampoo):
    context = page.context
    with packs_cut_off(context):
        type_readings(page, PACKS[:2])
        page.reload()
        await_bench(page)
        expect(page.locator("#waiting li")).to_have_count(2)
        type_readings(page, PACKS[2:])
        page.close()

        later = context.new_page()
        later.goto("/")
        expect(later.locator("#unsent")).to_contain_text("; ".join(PACKS))

    expect(later.locator("#unsent")).to_be_hidden()
    assert stored(shampoo) == PACKS


def test_readings_wait_for_their_own_author_to_log_in_again(page, shampoo, inspector, colleague):
    expire_login(page)
    type_readings(page, PACKS)
    expect(page.get_by_text("Your login has expired")).to_be_visible()

    open_bench(page, shampoo, colleague)
    expect(page.locator("#waiting")).to_contain_text("until Example inspector logs in")
    assert stored(shampoo) == []
    open_bench(page, shampoo, inspector)

    await_saved(page, 4)
    assert stored(shampoo) == PACKS
    assert {reading.author for reading in shampoo.readings.all()} == {inspector}


def test_a_refused_reading_stays_with_its_reason_and_keeps_its_place(page, shampoo):
    type_readings(page, [PACKS[0], "10850.2", *PACKS[2:]])
    expect(page.locator(".held")).to_contain_text("above this balance's Max")
    page.reload()
    await_bench(page)
    expect(page.locator(".held input")).to_have_value("10850.2")
    assert_accessible(page)

    page.keyboard.press("ArrowUp")
    type_readings(page, [PACKS[1]])

    await_saved(page, 4)
    assert stored(shampoo) == PACKS
    expect(page.locator("#reading")).to_be_focused()


def test_a_far_value_is_kept_or_discarded_as_the_inspector_says(page, shampoo):
    type_readings(page, ["108.57", "208.57", PACKS[0]])
    expect(page.locator(".held")).to_contain_text("108.57 is far from the expected")
    page.keyboard.press("ArrowUp")
    page.keyboard.press("Enter")
    expect(page.locator(".held")).to_contain_text("208.57 is far")

    page.get_by_role("button", name="Discard").click()

    await_saved(page, 2)
    assert stored(shampoo) == ["108.57", PACKS[0]]


def test_two_tabs_and_a_colleague_lose_nothing(page, new_page, live_server, shampoo, colleague):
    tab, theirs = page.context.new_page(), new_page(live_server.url)
    open_bench(tab, shampoo)
    open_bench(theirs, shampoo, colleague)
    typed = {p: [f"108{i}.{n:02}" for n in range(8)] for i, p in enumerate((page, tab, theirs))}

    for n in range(8):
        for each, readings in typed.items():
            type_readings(each, [readings[n]])

    for each, readings in typed.items():
        await_saved(each, 24)
        assert [value for value in stored(shampoo) if value in readings] == readings


def test_an_inspection_is_not_submitted_while_readings_wait(page, inspector):
    inspection = weighed(inspector)
    open_bench(page, inspection, inspector)

    with packs_cut_off(page.context):
        type_readings(page, PACKS[:1])
        page.goto(f"/inspections/{inspection.pk}/result/")
        expect(page.get_by_role("button", name="Submit for review")).to_be_disabled()

    expect(page.locator("main")).to_contain_text("Later readings are kept")
    expect(page.get_by_role("button", name="Submit for review")).to_be_enabled()


def test_a_pack_before_its_compulsory_check_has_a_way_out(page, inspector, department):
    department.checks_required = True
    department.save()
    make_instrument(inspector, "weights", {"weights": [{"nominal": 1000, "class": "F1"}]})
    inspection = weighed(inspector, packs=0)
    open_bench(page, inspection, inspector)
    type_readings(page, PACKS[:1])
    expect(page.get_by_role("alert")).to_contain_text(
        re.compile(r"No\. 1: Not saved.*Discard this")
    )

    press(page, "Next: Balance check")
    expect(page.get_by_text("once they are saved or discarded")).to_be_visible()
    press(page, "Shampoo, Gross")
    page.get_by_role("button", name="Discard").click()
    press(page, "Next: Balance check")

    expect(page.get_by_role("button", name="Record the check")).to_be_enabled()


def test_enter_saves_the_conditions_and_submitting_takes_the_remarks(page, inspector):
    inspection = weighed(inspector)
    log_in(page, inspector)
    page.goto(f"/inspections/{inspection.pk}/result/")
    page.get_by_text("Conditions and remarks").click()
    with page.expect_navigation():
        page.locator("[name=conditions]").press_sequentially("Calm\n")
    assert (fresh(inspection).state, fresh(inspection).conditions) == ("draft", "Calm")

    page.get_by_text("Conditions and remarks").click()
    page.locator("[name=remarks]").fill("Damp bags")
    press(page, "Submit for review")

    assert (fresh(inspection).state, fresh(inspection).remarks) == ("submitted", "Damp bags")


def test_a_reading_for_an_inspection_submitted_elsewhere_stays_on_screen(page, inspector):
    inspection = weighed(inspector)
    open_bench(page, inspection, inspector)
    hand_in(inspection, inspector)

    type_readings(page, PACKS[:1])
    expect(page.locator(".held")).to_contain_text("can no longer be changed")
    page.reload()

    expect(page.locator("#unsent")).to_contain_text(PACKS[0])
    page.locator("#unsent").get_by_role("link").click()
    page.get_by_role("button", name="Discard").click()
    expect(page.locator(".held")).to_have_count(0)


def test_a_column_pasted_into_the_field_goes_to_the_preview(page, shampoo):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", "\r\n".join(PACKS))

    page.keyboard.press("Control+V")
    expect(page.get_by_role("heading", name="What was understood")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Save these readings").click()

    await_saved(page, 4)
    assert stored(shampoo) == PACKS


def test_without_javascript_a_plain_form_does_the_job(page, new_page, live_server, inspector):
    inspection = weighed(inspector, packs=0)
    plain = new_page(live_server.url, java_script_enabled=False)
    log_in(plain, inspector)
    plain.goto(f"/inspections/{inspection.pk}/weighing/")

    for text in (PACKS[0], "108,57"):
        plain.locator("#reading").fill(text)
        with plain.expect_navigation():
            plain.keyboard.press("Enter")
    with plain.expect_navigation():
        plain.get_by_role("button", name="Yes, keep it").click()

    assert stored(inspection) == [PACKS[0], "108.57"]
    expect(plain.locator("#reading")).to_have_attribute("inputmode", "decimal")

"""Work that was done without a network arrives, whatever has happened on the server meanwhile."""

from datetime import timedelta
from uuid import uuid4

import pytest
from django.db import IntegrityError, transaction
from django.utils import timezone

from accounts import audit
from accounts.audit.revisions import revision_of
from accounts.models import AuditEntry, Department, User
from common.localising import say
from inspections.device import stamps
from inspections.draws import shown_part
from inspections.integrity import faults
from inspections.models import Arrival, ArrivedFile, Inspection, Product, Reading, Trader, Visit
from inspections.records import evaluation_of
from inspections.services.checklists import add_own_item, withdraw_own_item
from inspections.services.products import revise_product
from inspections.services.review import obstacles_to_signing, take_back
from inspections.visit_state import VisitState
from instruments.registry import take_out_of_service, withdraw_certificate
from tests.inspections.device_work import on_a_device
from tests.inspections.field_work import (
    FULL,
    SHORT,
    TARES,
    Field,
    equip,
    gtin,
    known_product,
    packs_of,
    picture,
)
from tests.inspections.making import approve, enter, pdf_of
from tests.support.pdf import pdf_text
from tests.support.people import client_of

THIRTY = [f"51{4 + n % 3}.{n % 7}" for n in range(30)]


@pytest.fixture
def balance(inspector):
    balance, _weights = equip(inspector)
    for number in (1, 2):
        known_product(inspector, balance, number)
    return balance


@pytest.fixture
def screened(inspector, balance):
    """A whole visit waits on the device."""
    with on_a_device(inspector) as device:
        device.start().screen_product(1).screen_product(2, SHORT).finish()
    return device


@pytest.fixture
def begun(inspector, balance):
    """The server has a visit with two packs."""
    return Field(inspector).start().screen_product(1, FULL[:2])


def cautions_of(test):
    return " ".join(say(f.message) for f in evaluation_of(test).findings if f.code == "caution")


def kept():
    return Arrival.objects.get(state="kept")


def decide(user, **data):
    arrival = kept()
    url = f"/visits/entries/{arrival.pk}/"
    return client_of(user).post(url, {"seen": arrival.why} | data, follow=True)


def page_for(user):
    return client_of(user).get(f"/visits/entries/{kept().pk}/").text


def legal_test(device):
    device.start("Example Dairy", "packer").scan("Butter")
    return device.do("new", nominal="500 g", batch_size="400")


def test_a_visit_arrives_once_without_a_login_and_as_it_was_shown(screened):
    assert not Visit.objects.exists()
    for parcels in (screened.journal[:6], screened.journal, screened.journal[3:]):
        assert screened.deliver(parcels).json() == {"status": "received", "kept": False}
    state = VisitState(screened.visit)
    assert packs_of(state.visit) == [FULL, SHORT] and state.visit.records.count() == 1
    assert not state.changed_since_record and not state.obstacles
    assert [cautions_of(test.inspection) for test in state.tests] == ["", ""]
    assert list(faults()) == []


def test_the_trail_says_when_a_thing_was_done_and_when_it_arrived(screened, inspector, monkeypatch):
    done = timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: done + timedelta(hours=5))
    screened.deliver(clock_moved=5 * 3600)
    test = screened.visit.tests.first()
    reading, entry = test.readings.first(), audit.history(test, "reading.entered").first()
    assert done - timedelta(minutes=1) < reading.taken_at <= done < entry.at
    assert entry.before == {"done_at": str(reading.taken_at), "on_device": True}
    assert cautions_of(test) == ""
    history = client_of(inspector).get(f"/inspections/{test.pk}/history/").text
    assert f"at {reading.taken_at.astimezone(Department.current().zone):%H:%M:%S}, and" in history


@pytest.mark.parametrize("wrong_at", ["the entry", "the delivery"])
def test_a_clock_that_was_changed_gives_possible_times_and_is_told(screened, wrong_at):
    years = 3 * 365 * 86400
    for parcel in screened.journal if wrong_at == "the entry" else ():
        parcel["entry"]["time"] += 1000 * years
    screened.deliver(clock_moved=years if wrong_at == "the delivery" else 0)
    times = Reading.objects.filter(inspection__visit=screened.visit).values_list("taken_at")
    assert len(times) == 10 and all(abs(timezone.now() - t).total_seconds() < 60 for (t,) in times)
    assert "clock was changed" in cautions_of(screened.visit.tests.first())


def test_a_day_from_a_wrong_clock_is_mended_by_a_person(screened, inspector):
    start = screened.entry("start")
    start["fields"] = [[n, "2099-01-01" if n == "day" else v] for n, v in start["fields"]]
    assert screened.deliver().json()["kept"] and not Visit.objects.exists()
    assert "This day is in the future" in page_for(inspector) and FULL[4] in page_for(inspector)
    decide(inspector, day=Department.current().today())
    assert packs_of(screened.visit) == [FULL, SHORT]
    assert list(faults()) == []


def test_the_draw_of_the_device_holds_and_the_report_says_so(inspector, supervisor, balance):
    with on_a_device(inspector) as device:
        legal_test(device).weigh(TARES).show("replace", of_test=True)
        device.do("replace", pack=device.test.draw["first"][3], reason="Dropped").weigh(THIRTY)
        drawn = device.test.draw
        device.hand_in()
    device.deliver()
    test = device.visit.tests.get()
    assert shown_part(test.draw) == shown_part(drawn)
    assert test.draw["replaced"][0]["new"] == drawn["first"][3]
    assert "draw was made on the inspector's device" in pdf_text(pdf_of(approve(test, supervisor)))
    assert list(faults()) == []


@pytest.mark.parametrize("lost", ["new", "replace"])
def test_the_devices_draw_replaces_one_whose_answer_was_lost(inspector, balance, lost):
    online = Field(inspector).start("Example Dairy", "packer")
    online.scan("Butter")
    typed = {"nominal": "500 g", "batch_size": "400"}
    if lost == "replace":
        online.do("new", **typed).show("replace", of_test=True)
        typed = {"pack": online.test.draw["first"][0], "reason": "Dropped"}
    typed["key"] = str(uuid4())
    with on_a_device(inspector) as device:
        drawn = device.go(f"/field/?{online.page['at']}").do(lost, **typed).test.draw
    online.do(lost, **typed)
    assert not device.deliver().json()["kept"]
    assert shown_part(online.test.draw) == shown_part(drawn)
    assert [each["new"] for each in online.test.draw.get("replaced", [])] in (
        [],
        drawn["first"][:1],
    )
    assert list(faults()) == []


@pytest.mark.parametrize(
    "forge",
    [
        lambda draw: draw["first"].pop(),
        lambda draw: draw["first"].__setitem__(0, 401),
        lambda draw: draw["first"].__setitem__(0, draw["second"][0]),
        lambda draw: draw["first"].__setitem__(0, "<b>"),
        lambda draw: draw["mean_sample"].append(1),
        lambda draw: draw.clear(),
    ],
)
def test_a_draw_that_chance_could_not_give_is_not_taken(inspector, balance, forge):
    with on_a_device(inspector) as device:
        legal_test(device)
    forge(next(v for name, v in device.entry("new")["notes"].items() if name.startswith("draw:")))
    assert device.deliver().json()["kept"] and not device.visit.tests.exists()


def test_a_withdrawn_certificate_keeps_the_readings_and_takes_the_verdict(screened, balance, admin):
    withdraw_certificate(by=admin, certificate=balance.certificates.get(), reason="Forged")
    assert not screened.deliver().json()["kept"]
    state = VisitState(screened.visit)
    assert packs_of(state.visit) == [FULL, SHORT]
    assert [test.evaluation.verdict for test in state.tests] == ["invalid", "invalid"]
    assert "device showed “No concern” (packs: 5, mean: 502.6" in cautions_of(
        state.tests[0].inspection
    )
    assert state.told_otherwise[0][1]["verdict"] == "No concern"


def test_a_certificate_that_the_device_knew_as_withdrawn_is_refused(screened, balance, admin):
    withdraw_certificate(by=admin, certificate=balance.certificates.get(), reason="Forged")
    later = stamps.Stamp.new(screened.user).text
    assert screened.deliver([each | {"stamp": later} for each in screened.journal]).json()["kept"]


def test_a_balance_that_failed_after_the_work_is_a_caution(screened, balance, admin):
    take_out_of_service(by=admin, instrument=balance, reason="Dropped")
    assert not screened.deliver().json()["kept"]
    assert packs_of(screened.visit) == [FULL, SHORT]
    with on_a_device(screened.user) as device:
        assert device.go(screened.visit.work_url).scan(gtin(1))
        assert device.enter("514.0")["code"] == "instrument-unusable"


def test_work_on_a_balance_that_had_failed_before_is_kept(screened, balance, admin):
    take_out_of_service(by=admin, instrument=balance, reason="Dropped")
    for parcel in screened.journal:
        parcel["entry"]["time"] += 60_000
    assert screened.deliver(clock_moved=60).json()["kept"]
    assert "out of service" in kept().why or "valid choice" in kept().why


@pytest.mark.parametrize("change", ["deactivated", "no inspector", "password", "too old"])
def test_a_login_that_no_longer_counts_leaves_it_to_a_supervisor(
    screened, inspector, colleague, supervisor, change, monkeypatch
):
    changes = {"deactivated": {"is_active": False}, "no inspector": {"is_inspector": False}}
    changes |= {"password": {"password": "another"}, "too old": {}}
    User.objects.filter(pk=inspector.pk).update(**changes[change])
    if change == "too old":
        monkeypatch.setattr(stamps, "VOUCHES_FOR", timedelta(0))
    assert screened.deliver().json()["kept"] and not Visit.objects.exists()
    assert "wait for a decision" in client_of(supervisor).get("/").text
    assert "wait for a decision" not in client_of(colleague).get("/").text
    assert decide(colleague).status_code == 403
    decide(supervisor)
    assert packs_of(screened.visit) == [FULL, SHORT]
    assert {r.author for r in Reading.objects.all()} == set(screened.visit.inspectors.all())


def test_without_a_good_stamp_only_the_authors_own_login_delivers(screened, inspector, colleague):
    screened.stamp = "forged"
    screened.journal = [each | {"stamp": "forged"} for each in screened.journal]
    assert screened.deliver().status_code == 401
    assert screened.deliver(client=client_of(colleague)).status_code == 401
    assert not Arrival.objects.exists()
    assert screened.deliver(client=client_of(inspector)).json()["kept"]
    assert "restored or moved" in page_for(inspector)
    decide(inspector)
    assert packs_of(screened.visit) == [FULL, SHORT]


def test_a_trader_that_was_renamed_or_has_got_a_twin_is_the_one_that_was_meant(inspector, balance):
    with on_a_device(inspector) as device:
        device.start("Example Mills").go("/field/").start("Example Stores")
    Trader.objects.filter(name="Example Mills").update(
        name="Example Foods", search_text="example foods"
    )
    Trader.objects.create(name="Example Stores Ltd", search_text="example stores ltd")
    assert not device.deliver().json()["kept"]
    assert [v.trader.name for v in Visit.objects.order_by("pk")] == [
        "Example Foods",
        "Example Stores",
    ]


def test_a_colleagues_packs_are_asked_about_and_a_correction_finds_its_own(
    begun, inspector, colleague
):
    with on_a_device(inspector) as device:
        device.go(begun.page["url"]).weigh(FULL[2:]).show("reading", "gross.3", of_test=True)
        device.do("reading", text="513.6", reason="Misread")
    enter(begun.test, colleague, "gross", "515.5")
    assert device.deliver().json()["kept"] and "no pack is there twice" in page_for(inspector)
    assert begun.enter("514.0")["code"] == "entries-wait" and begun.screen == "undecided"
    other = Field(colleague).go(begun.visit.work_url).finish()
    assert "wait for a decision" in other.text and other.send("submit")["code"] == "not-ready"
    decide(inspector)
    assert packs_of(begun.visit) == [[*FULL[:2], "515.5", "513.6", *FULL[3:]]]
    assert "server found “No concern” (packs: 6" in cautions_of(begun.visit.tests.get())


def test_packs_for_a_test_that_a_colleague_has_submitted_wait_until_it_is_taken_back(
    begun, inspector, colleague
):
    with on_a_device(inspector) as device:
        device.go(begun.page["url"]).weigh(FULL[2:])
    test = Field(colleague).go(begun.page["url"]).hand_in().visit.tests.get()
    device.deliver()
    assert "wait for a decision" in obstacles_to_signing(test)[0]
    assert "can no longer be changed" in decide(inspector).text
    take_back(inspection=test, by=inspector)
    decide(inspector)
    assert packs_of(begun.visit) == [FULL] and list(faults()) == []


def test_a_second_test_of_one_product_is_asked_about(begun, inspector, colleague):
    with on_a_device(inspector) as device:
        device.go(begun.page["url"]).screen_product(2, FULL[:2])
    Field(colleague).go(begun.page["url"]).screen_product(2, FULL[2:])
    Product.objects.filter(gtin=gtin(2)).update(product_name="Semolina")
    device.deliver()
    for question in ("another test of this product", "now has this barcode"):
        assert question in kept().why
        decide(inspector)
    assert packs_of(begun.visit) == [FULL[:2], FULL[2:], FULL[:2]]


def test_a_check_is_listed_with_its_weights(begun, inspector, colleague):
    with on_a_device(inspector) as device:
        device.go(begun.page["url"]).show("check").do("check", reading="1000.02")
    Field(colleague).go(begun.page["url"]).hand_in()
    device.deliver()
    assert "1 kg F1" in page_for(inspector) and "1000.02" in page_for(inspector)


def test_what_is_set_aside_stays_on_file_and_is_in_the_report(begun, inspector, colleague):
    with on_a_device(inspector) as device:
        device.go(begun.page["url"]).weigh(FULL[2:])
    enter(begun.test, colleague, "gross", "515.5")
    device.deliver()
    last = Arrival.objects.last().pk
    assert "required" in decide(inspector, aside=last).text
    decide(inspector, aside=last, reason="The same packs")
    assert "set aside: 513.5; 514.5; 516.0. Reason: The same packs" in cautions_of(begun.test)
    assert "516.0" in client_of(colleague).get(f"/visits/entries/{last}/").text
    assert list(faults()) == []
    for change in (Arrival.objects.all().delete, lambda: Arrival.objects.update(content="{}")):
        with pytest.raises(IntegrityError), transaction.atomic():
            change()


def test_a_value_that_only_the_server_queries_is_neither_taken_nor_dropped(begun, inspector):
    with on_a_device(inspector) as device:
        device.go(begun.page["url"]).weigh(FULL[2:4])
    first = device.journal[0]["entry"]
    first["fields"] = [[n, "414.0" if n == "text" else v] for n, v in first["fields"]]
    device.deliver()
    assert packs_of(begun.visit) == [FULL[:2]] and not begun.test.queries.exists()
    decide(inspector)
    assert packs_of(begun.visit) == [[*FULL[:2], "414.0", FULL[3]]]


def test_a_typo_that_was_queried_and_mended_on_site_is_on_record(begun, inspector):
    with on_a_device(inspector) as device:
        key = str(uuid4())
        assert device.go(begun.page["url"]).enter("414.0", key=key)["status"] == "queried"
        device.enter("514.1", key=key)
    assert not device.deliver().json()["kept"]
    [query] = evaluation_of(begun.test).record.details.not_kept
    assert (str(query.value), str(query.instead)) == ("414.0", "514.1")


def test_another_result_is_a_finding_and_the_record_stays_as_the_trader_has_it(screened, inspector):
    product = Inspection.objects.get(gtin=gtin(2)).product
    seen = revision_of(product)
    revise_product(
        product=product, by=inspector, seen_revision=seen, packer=None, forgotten=["tare"]
    )
    screened.deliver()
    state = VisitState(screened.visit)
    [(test, told)] = state.told_otherwise
    assert (test.gtin, told["packs"], told["mean"]) == (gtin(2), 5, "495.50 g")
    assert "The server's result counts." in cautions_of(test)
    assert "495.50 g" in pdf_text(client_of(inspector).get(state.record.get_absolute_url()).content)


def test_a_product_that_the_register_now_has_otherwise_is_asked_about(screened, inspector):
    Product.objects.filter(gtin=gtin(2)).update(product_name="Semolina")
    screened.deliver()
    assert "now has this barcode as “Semolina, 500" in kept().why
    decide(inspector)
    assert packs_of(screened.visit) == [FULL, SHORT]


def test_a_newer_edition_judges_what_an_older_release_has_measured(screened, later_edition):
    later_edition()
    assert not screened.deliver().json()["kept"]
    editions = {evaluation_of(test).edition for test in screened.visit.tests.all()}
    assert editions == {3} and packs_of(screened.visit) == [FULL, SHORT]


def test_a_forged_record_is_noticed_and_a_misshapen_one_kept(screened):
    told = screened.entry("hand-over")["notes"]["record"]
    told["to_mend"] = [{"subject": "All", "text": "Close the shop.", "picture": "file:///x"}]
    screened.deliver()
    assert not screened.visit.records.exists() and kept()
    del told["to_mend"][0]["picture"]
    Arrival.objects.filter(pk=kept().pk).update(state="set-aside")
    screened.deliver([screened.journal[-1] | {"key": str(uuid4())}])
    assert VisitState(screened.visit).changed_since_record == {"other"}


def test_a_checklist_has_the_items_that_were_asked_and_its_photo(begun, inspector, admin):
    old = add_own_item(by=admin, checklist="label", text="A lot is given.")
    with on_a_device(inspector) as device:
        device.go(begun.page["url"]).show("label", of_test=True)
        device.do("label", unit="fails", rest="holds", **{"unit-photo": picture()})
    withdraw_own_item(item=old, by=admin)
    add_own_item(by=admin, checklist="label", text="A date is given.")
    device.deliver()
    assert "no longer on this checklist" in kept().why and ArrivedFile.objects.exists()
    decide(inspector)
    [test] = VisitState(begun.visit).tests
    assert not [each for each in test.label if "is given" in say(each.text)]
    assert test.faults[0].photo == begun.visit.photos.get().file.sha256
    assert not ArrivedFile.objects.exists()


@pytest.mark.parametrize(
    "spoil",
    [
        *({"query": "do=nothing"}, {"status": "sifted"}, {"fields": 7}, {"language": "../x"}),
        *({"fields": [["key", "\0"]]}, {"notes": {"position": [], "shown": {"verdict": "x"}}}),
    ],
)
def test_an_entry_that_cannot_be_read_is_kept_and_holds_up_no_other_visit(begun, inspector, spoil):
    with on_a_device(inspector) as device:
        device.go(begun.page["url"]).weigh(FULL[2:3]).go("/field/").start("Example Market")
    device.journal[0]["entry"] |= spoil
    assert device.deliver().json()["kept"]
    assert device.visit.checks.count() == 1 and "Set it aside" in page_for(inspector)
    assert "Not applied" not in client_of(inspector).get("/visits/entries/").text


def test_a_delivery_is_limited_in_size(screened):
    assert screened.deliver(screened.journal[:1] * 201).status_code == 400
    assert not AuditEntry.objects.filter(action="visit.started").exists()

"""Unequal, drained, counted and large packs, from the first form to the signed report."""

from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import translation

from common.forms.number_fields import DeclaredField
from inspections import integrity
from inspections.models import Inspection
from inspections.rebuilding import fields_of
from inspections.records import evaluation_of
from inspections.services.corrections import correct_reading
from inspections.services.instruments import choose_instruments
from inspections.worksheet import Worksheet
from metrology.reading.declared import read_declared
from office.statistics import Statistics
from tests.inspections.bench_work import Work
from tests.inspections.making import approve, fresh, hand_in, pdf_of, public_page
from tests.instruments.registry import GUIDE_CALIBRATED, make_instrument
from tests.support.pdf import pdf_text
from tests.support.people import client_of

FORM = {"trader_name": "Example Shop", "place": "Exampletown", "product_name": "Example"}
FORM |= {"language": "en", "e_mark": "on", "rules": "de-fpackv", "test": "non-destructive"}
DRAINING = {"mesh": "2,5", "draining_minutes": "2", "draining_temperature": "21"}


def start(by, department, **typed):
    fields = FORM | {"measured_on": department.today().isoformat()} | typed
    return client_of(by).post(reverse("inspection-new"), fields)


def begun(by, department, port=None, **typed):
    """The inspection is started on its form, and then worked on like any other."""
    assert start(by, department, **typed).status_code == 302
    work = Work.__new__(Work)
    work.by, work.client, work.inspection = by, client_of(by), Inspection.objects.latest("pk")
    if work.inspection.unit != "pieces":
        balance = make_instrument(by, "balance", GUIDE_CALIBRATED, **port or {})
        chosen = {"gross": balance, "tare": balance}
        choose_instruments(inspection=work.inspection, by=by, chosen=chosen)
    return work


def signed_text(work, supervisor):
    """Every page opens, the audit passes, and the record gives the inspection's fields back."""
    for step in (
        "product",
        "instruments",
        "weighing",
        "result",
        "readings",
        "history",
        "monte-carlo",
    ):
        assert work.client.get(work.url(step), follow=True).status_code == 200
    report = approve(hand_in(fresh(work.inspection), work.by), supervisor)
    for path in (f"{report.pk}/export.csv", "export.csv", ""):
        page = work.client.get(f"/inspections/{path}")
        assert page.status_code == 200 and page.getvalue()
    assert report.number in public_page(report)
    assert list(integrity.faults()) == []
    rebuilt = fields_of(evaluation_of(report).record)
    assert report.values_of(rebuilt) == rebuilt
    return " ".join(pdf_text(pdf_of(report)).split())


@pytest.fixture
def cheese(inspector, department):
    work = begun(inspector, department, nominal="unequal", test="single-packs")
    work.imports("tare", ["8.00"] * 5)
    return work


def test_unequal_packs_are_entered_with_their_labels_and_judged_one_by_one(cheese, supervisor):
    assert "(+0.5000)" in cheese.types("88.50", label="80", revision=0)["rows"]
    assert cheese.types("0,412 kg | 415.00")["status"] == "queried"
    assert cheese.types("0,412 kg | 415.00", confirmed="0,412 kg | 415.00")["status"] == "saved"
    assert cheese.types("2000 | 1998.00")["status"] == "saved"

    text = signed_text(cheese, supervisor)

    report = fresh(cheese.inspection)
    assert (report.verdict, report.below_twice_tne, report.e_mark) == ("unlawful", 1, False)
    assert report.mean_fill == pytest.approx(100 * 2477.5 / 2492)
    assert "unequal weights" in text and "-5.00" in text and "§ 32 (1)" in text


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("418", "label-missing"),
        ("0.412 | 418", "label-too-light"),
        ("12000 | 418", "nominal-out-of-scope"),
    ],
)
def test_a_pack_without_a_fit_label_saves_neither(cheese, text, code):
    assert cheese.types(text)["code"] == code
    assert not cheese.inspection.readings.exclude(kind="tare").exists()


def test_a_pack_that_is_struck_out_takes_its_label_with_it(cheese, inspector):
    for text in ("80 | 88.5", "412 | 420.1"):
        cheese.types(text)
    striking = {"kind": "gross", "entry": 1, "version": 1, "text": None, "reason": "No pack"}
    correct_reading(inspection=cheese.inspection, by=inspector, **striking)

    assert Worksheet(cheese.inspection).values("label") == [412]


def test_the_follow_up_of_unequal_packs_is_a_test_that_they_have(cheese):
    form = cheese.client.get(reverse("follow-up", args=[cheese.inspection.pk])).context["form"]

    assert form["test"].value() == "single-packs"


def test_labels_and_packs_can_be_imported_apart(cheese):
    for kind, pasted in (("gross", "88.5\n420.1"), ("label", "80\n412")):
        assert cheese.evaluation.verdict == "incomplete"
        url = reverse("import", args=[cheese.inspection.pk, kind])
        cheese.client.post(url, {"key": "oneimport" + kind, "pasted": pasted, "save": ""})

    assert cheese.evaluation.verdict == "lawful"


def test_the_sieve_is_weighed_once_and_the_draining_is_recorded(inspector, supervisor, department):
    peaches = {"nominal": "420 g, drained 250 g", "category": "natural", "batch_size": "400"}
    work = begun(inspector, department, test="destructive", **peaches)
    assert work.types("312.40", "sieve")["status"] == "saved"
    assert work.types("312.41", "sieve")["code"] == "sieve-weighed"
    work.imports("gross", ["568.40", "566.40"] * 4)
    assert "Start the timer" in work.page("weighing")
    assert '<option value="" selected>' in work.page("weighing")  # the time is never assumed
    assert work.evaluation.finding("draining-needed")

    work.state("weighing", window="outside", **DRAINING)
    assert work.evaluation.verdict == "invalid"
    work.state("weighing", window="within", **DRAINING)
    text = signed_text(work, supervisor)

    assert (work.evaluation.verdict, work.evaluation.test.mean) == ("accepted", 255)
    for said in ("420 g, drained 250 g", "2.5 mm", "within that time", "weighing only", "table d"):
        assert said in text


def test_deglazed_goods_follow_the_ordinary_plan_for_opened_packs(
    inspector, supervisor, department
):
    fish = {"nominal": "1 kg, deglazed 800 g", "rules": "eu-76-211", "batch_size": "400"}
    assert "closed packs" in start(inspector, department, **fish).text
    work = begun(inspector, department, test="destructive", **fish)
    work.imports("sieve", ["312.40"])
    work.imports("gross", ["1114.40", "1116.40"] * 10)
    work.state("weighing", **DRAINING)

    assert "without their ice" in signed_text(work, supervisor)
    assert (work.evaluation.verdict, work.evaluation.plan.first.n) == ("accepted", 20)


def test_counted_goods_need_no_instrument_and_have_no_budget(inspector, supervisor, department):
    work = begun(inspector, department, nominal="40 bags", rules="ch-meav", batch_size="100")
    assert work.client.post(
        work.url("instruments"),
        {"seen": work.client.get(work.url("instruments")).context["form"]["seen"].value()},
    ).url == work.url("weighing")
    assert work.types("39,5", "count")["code"] == "not-a-whole-number"
    work.imports("count", ["40"] * 4)
    assert work.types("39", "count", confirmed="39")["status"] == "saved"

    text = signed_text(work, supervisor)

    assert work.evaluation.verdict == "rejected"
    assert "40 bags" in text and "39.80 pieces" in text and "ncertainty" not in text


def test_a_canadian_sample_can_be_enlarged_and_is_drawn(inspector, department):
    lot = {"nominal": "125 g", "rules": "ca-sfcr", "batch_size": "400"}
    assert "32 to 125" in start(inspector, department, sample="31", **lot).text

    inspection = begun(inspector, department, sample="40", **lot).inspection

    assert (len(inspection.draw["first"]), inspection.e_mark) == (40, False)


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"nominal": "drained 250 g", "rules": "eu-76-211"}, "You can choose: a screening."),
        ({"nominal": "drained 250 g"}, "a reference test of opened packs"),
        ({"nominal": "20 bags"}, "You can choose: a test of single packs"),
        ({"nominal": "12,5 l"}, "only for: Fertiliser"),
        ({"nominal": "500 g", "category": "spice"}, "no category"),
    ],
)
def test_what_is_not_covered_is_said_before_anything_is_weighed(inspector, department, typed, said):
    fields = typed | {"batch_size": "400"}

    assert said in client_of(inspector).get(reverse("plan-preview"), FORM | fields).text
    assert said in start(inspector, department, **fields).text
    assert not Inspection.objects.exists()


def test_goods_that_are_left_out_are_measured_and_reported_without_a_verdict(
    inspector, supervisor, department
):
    poultry = {"nominal": "1200 g", "category": "poultry", "batch_size": "400"}
    assert (
        "no verdict or advice"
        in client_of(inspector).get(reverse("plan-preview"), FORM | poultry).text
    )
    work = begun(inspector, department, **poultry)
    work.imports("tare", ["12.00"] * 5)
    with pytest.raises(ValidationError):
        hand_in(fresh(work.inspection), inspector)
    work.imports("gross", ["1190.00", "1150.00"])

    text = signed_text(work, supervisor)

    assert "no rule that Fillcheck has covers" in text and "Frozen poultry" in text
    assert (Statistics().total.unjudged, Statistics().total.withdrawn) == (1, 0)
    assert {pack.state for pack in work.evaluation.packs} == {"unjudged"}


@pytest.mark.parametrize("language", ["en", "de", "sr-latn"])
@pytest.mark.parametrize(
    "typed", ["unequal", "1 kg, deglazed 800 g", "2,5 kg, drained 1,5 kg", "20 pcs"]
)
def test_a_quantity_reads_back_as_it_is_shown(language, typed):
    with translation.override(language):
        assert read_declared(DeclaredField().show(read_declared(typed))) == read_declared(typed)


def test_a_large_pack_is_shown_as_its_label_has_it(inspector, department):
    start(inspector, department, nominal="12,5 l", category="paint", batch_size="40", e_mark="")

    paint = Inspection.objects.get()
    assert (paint.nominal, str(paint.labelled)) == (Decimal(12500), "12.5\N{NBSP}l")

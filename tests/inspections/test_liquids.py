"""Buoyancy, chilled and frozen liquids, and stated densities, through the pages."""

from decimal import Decimal

import pytest
from django.urls import reverse

from budgets.report.pdf import render_report
from tests.inspections.bench_work import Work
from tests.inspections.making import hand_in
from tests.instruments.registry import GUIDE_PYCNOMETER, make_instrument
from tests.support.pdf import pdf_text
from tests.support.people import client_of

METER = {"U": "0.00005", "k": "2"}
MILK = {
    "temperature": "6,0",
    "correction_liquid": "other",
    "correction_expansion": "0.00024",
    "correction_bound": "0.00005",
    "correction_source": "Example table",
    "correction_U_temperature": "0.2",
}


def liquid(by, runs, gross, **fields):
    work = Work(by, gauges={"density": make_instrument(by, "meter", METER)}, unit="ml", **fields)
    work.imports("density", runs)
    work.imports("gross", gross * 15)
    return work


def water(by):
    """It is filled to a true 500.15 ml."""
    work = liquid(by, ["0.99820", "0.99821", "0.99819"], ["510.48", "510.98"])
    work.state("density", temperature="20")
    return work


def milk(by, **fields):
    return liquid(by, ["1.03300", "1.03301", "1.03299"], ["526.76", "527.79"], **fields)


def printed(work):
    return " ".join(pdf_text(render_report(work.evaluation).pdf).split())


def test_a_new_department_accepts_water_that_is_filled_exactly(inspector, admin):
    work = water(inspector)

    assert work.evaluation.verdict == "accepted"
    assert "Correct for air buoyancy" not in work.page("density")
    assert "buoyancy-off" not in client_of(admin).get("/").text


def test_where_the_guides_model_decides_the_inspector_switches_one_inspection(
    inspector, admin, department
):
    department.buoyancy = False
    department.save()
    work, other = water(inspector), water(inspector)
    assert (work.evaluation.verdict, work.findings["buoyancy-decides"]) == ("invalid", "error")
    assert (
        "Correct for air buoyancy"
        in work.client.get(work.inspection.get_absolute_url(), follow=True).text
    )

    work.client.post(work.url("buoyancy"))

    assert (work.evaluation.verdict, other.evaluation.verdict) == ("accepted", "invalid")
    assert "Corrected for air buoyancy" in work.page("history")
    assert "about 1 ml too small" in client_of(admin).get("/").text


def test_chilled_milk_gets_a_verdict_once_its_density_is_corrected(inspector):
    work = milk(inspector)
    work.state("density", temperature="6")
    assert work.findings["temperature-out-of-range"] == "error"
    assert '<details class="mb-3" open><summary>Correct the density' in work.page("density")

    short = work.state("density", **MILK | {"correction_bound": ""})
    assert list(short.context["forms"][0].errors) == ["correction_bound"]
    work.state("density", **MILK)

    evaluation = work.evaluation
    assert evaluation.verdict == "accepted"
    assert evaluation.budget.estimate_of("density") == pytest.approx(1.033 * (1 - 14 * 0.00024))
    assert evaluation.budget.u_c == pytest.approx(0.2045218, rel=1e-6)  # by GTC
    assert all(text in printed(work) for text in ("1.029529 g/ml", "Example table", "±0.00005 /K"))


def test_the_product_remembers_its_expansion_but_counts_it_only_once_saved(inspector):
    milk(inspector).state("density", **MILK)
    again, other = milk(inspector), milk(inspector, product_name="Cream")

    assert 'value="0.00024"' in again.page("density") and "are suggested" in again.page("density")
    assert again.evaluation.record.density.correction is None
    assert "0.00024" not in other.page("density")


def test_a_saved_expansion_is_corrected_only_with_a_reason(inspector):
    work = milk(inspector)
    work.state("density", **MILK)
    other = MILK | {"correction_expansion": "0.0004"}

    assert "Give a reason" in work.state("density", **other).text
    work.state("density", **other, reason="The laboratory measured it.")

    assert "The laboratory measured it." in work.evaluation.record.cautions[0]


def test_waters_correction_is_refused_for_milk(inspector):
    refused = milk(inspector).state("density", **MILK | {"correction_liquid": "water"})

    assert "too far from water" in refused.text


def test_a_chosen_thermometer_gives_its_own_uncertainty(inspector):
    gauges = {
        "density": make_instrument(inspector, "pycnometer", GUIDE_PYCNOMETER),
        "thermometer": make_instrument(inspector, "thermometer", {"U": "0.3", "k": "3"}),
    }
    work = Work(inspector, gauges=gauges, unit="ml")
    work.imports("density", ["99.91", "99.92", "99.92"])
    stated = {
        "correction_liquid": "water",
        "correction_bound": "0.00004",
        "correction_vessel": "0.0000099",
    }

    work.state("density", temperature="6.5", **stated)

    record = work.evaluation.record
    assert record.density.correction.U_temperature == Decimal("0.2")
    assert float(record.rho) == pytest.approx(0.99836144, abs=1e-8)  # by GTC


def test_frozen_goods_need_no_temperature(inspector):
    work = milk(inspector, frozen=True)

    assert 'name="temperature"' not in work.page("density")
    assert hand_in(work.inspection, inspector).verdict == "rejected"  # 499.3 ml at 1.033 g/ml
    assert "Frozen" in printed(work)


def test_a_screening_runs_on_a_stated_tare_and_density(inspector):
    work = Work(
        inspector, tares=(), unit="ml", nominal=Decimal(1250), test="screening", batch_size=None
    )
    assert work.client.get(work.url("instruments")).context["form"].initial["liquid"] == "stated"

    work.state("tare", tare_method="stated")
    assert work.findings["tares-needed"] == work.findings["density-needed"] == "pending"
    work.state("tare", stated_tare="134,71", tare_bound="0.94", tare_source="Packer")
    work.state("density", stated_density="0.9362", density_U="0.0005", density_source="Laboratory")
    for text in ("1305.93", "1298.55", "1300.39", "1286.44", "1302.24"):
        assert work.types(text, confirmed=text)["status"] == "saved"

    evaluation = work.evaluation
    assert (evaluation.verdict, evaluation.budget.u_c) == (
        "inconclusive",
        pytest.approx(0.66966364),
    )
    assert "Weigh more packs" in work.page("weighing")
    assert "Its source: Laboratory" in printed(work) and "±0.94 g" in printed(work)
    assert hand_in(work.inspection, inspector).verdict == "inconclusive"


def test_a_legal_test_is_not_offered_a_stated_tare(inspector):
    assert (
        "tare_method"
        in Work(inspector).state("tare", tare_method="stated").context["forms"][0].errors
    )


def test_the_planner_counts_the_correction_of_a_chilled_liquid(inspector):
    Work(inspector, gauges={"density": make_instrument(inspector, "meter", METER)}, unit="ml")
    goods = {"nominal": "500 ml", "tare": "12", "density": "1.033"}

    def planned(**more):
        return client_of(inspector).get(reverse("planner"), goods | more).context

    assert set(planned(temperature="6")["form"].errors) == {"expansion", "expansion_bound"}
    [chilled] = planned(temperature="6", expansion="0.00024", expansion_bound="0.00005")["options"]
    [warm] = planned()["options"]

    assert chilled["budget"].u_c > 500 * 14 * 0.00005 / 3**0.5 > 5 * warm["budget"].u_c
    assert "nearer to 20 °C" in str(chilled["option"].cure)

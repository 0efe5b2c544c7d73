from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from inspections.records import evaluation_of
from inspections.services.drafts import change_inspection
from inspections.services.instruments import choose_instruments
from instruments.registry import take_out_of_service
from tests.inspections.making import enter, enter_all, equipped, fresh, hand_in, started, weighed
from tests.instruments.registry import GUIDE_PYCNOMETER, GUIDE_VERIFIED, make_instrument
from tests.support.people import client_of

SMALL = GUIDE_VERIFIED | {"intervals": [{"max": "220", "e": "0.1", "d": "0.01"}]}
GLASS = {"capacity": "1000", "division": "2", "U": "0.5", "k": "2"}


def choose(inspection, by, **fields):
    client, url = client_of(by), reverse("inspection-instruments", args=[inspection.pk])
    seen = client.get(url).context["form"]["seen"].value()
    return client.post(
        url, {"seen": seen} | {name: getattr(v, "pk", v) for name, v in fields.items()}
    )


def test_an_unfit_balance_is_listed_with_its_reason_and_refused(inspector, department):
    inspection, yesterday = started(inspector, "mean-too-low"), department.today() - timedelta(1)
    broken = make_instrument(inspector, "balance", GUIDE_VERIFIED)
    take_out_of_service(by=inspector, instrument=broken, reason="dropped")
    unfit = {
        "out of service: dropped": broken,
        "expired": make_instrument(inspector, "balance", GUIDE_VERIFIED, valid_until=yesterday),
        "too small": make_instrument(inspector, "balance", SMALL),
    }

    for reason, balance in unfit.items():
        response = choose(inspection, inspector, balance=balance)
        assert reason in response.context["form"].non_field_errors()[0]
        assert f'<option value="{balance.pk}" disabled' in response.text.replace(" selected", "")
    assert not inspection.uses.exists()


def test_a_certificate_counts_on_its_last_day(inspector, department):
    balance = make_instrument(inspector, "balance", GUIDE_VERIFIED, valid_until=department.today())

    assert hand_in(weighed(inspector, balance=balance), inspector).state == "submitted"


def test_moving_the_day_past_the_certificate_blocks_submitting(inspector, department):
    today = department.today()
    balance = make_instrument(inspector, "balance", GUIDE_VERIFIED, valid_from=today)
    inspection = weighed(inspector, balance=balance)
    change_inspection(
        inspection=inspection, by=inspector, measured_on=today - timedelta(1), reason="Wrong day"
    )

    with pytest.raises(ValidationError, match="does not count on the day"):
        hand_in(inspection, inspector)


def test_the_last_balance_is_remembered(inspector):
    make_instrument(inspector, "balance", GUIDE_VERIFIED)
    last = equipped(inspector, "mean-too-low").uses.first().certificate.instrument
    url = reverse("inspection-instruments", args=[started(inspector, "mean-too-low").pk])

    assert client_of(inspector).get(url).context["form"]["balance"].value() == str(last.pk)


def test_another_balance_for_existing_readings_needs_a_reason_and_must_fit(inspector):
    inspection = weighed(inspector, "mean-too-low")
    fine = make_instrument(inspector, "balance", GUIDE_VERIFIED)
    tenths = GUIDE_VERIFIED | {"intervals": [{"max": "5100", "e": "0.1", "d": "0.1"}]}
    coarse = make_instrument(inspector, "balance", tenths)

    assert "Give a reason" in choose(inspection, inspector, balance=fine).text
    assert "steps of 0.1 g" in choose(inspection, inspector, balance=coarse, reason="Mix-up").text
    assert choose(inspection, inspector, balance=fine, reason="Mix-up").status_code == 302


@pytest.mark.parametrize(
    ("kind", "certificate", "runs", "density"),
    [
        ("sphere", GUIDE_PYCNOMETER, ["101,46", "101,48"], 0.99985 * 101.47 / 100.027 + 0.0012),
        ("meter", {"U": "0.0002", "k": "2"}, ["1.015", "1015,2 kg/m³"], 1.0151),
    ],
)
def test_density_comes_from_a_sphere_or_a_meter(inspector, kind, certificate, runs, density):
    inspection = started(inspector)
    balance = make_instrument(inspector, "balance", GUIDE_VERIFIED)
    choose(
        inspection, inspector, balance=balance, liquid=make_instrument(inspector, kind, certificate)
    )
    enter_all(inspection, inspector, "tare", ["60.80", "60.90"])
    for run in runs:
        enter(inspection, inspector, "density", run)
    enter(inspection, inspector, "gross", "1085.76")

    evaluation = evaluation_of(fresh(inspection))

    assert evaluation.record.density.method == kind
    assert evaluation.budget.estimate_of("density") == pytest.approx(density)


def test_volumes_are_read_directly_in_glassware(inspector):
    inspection, client = started(inspector, "destructive-individual-tare"), client_of(inspector)
    choose(inspection, inspector, liquid=make_instrument(inspector, "glassware", GLASS))
    page = reverse("inspection-weighing", args=[inspection.pk])
    seen = client.get(page).context["form"]["seen"].value()
    stated = {
        "temperature": "20",
        "temperature_bound": "0,5",
        "expansion": "0.0007",
        "residue": "1",
    }
    client.post(page, stated | {"seen": seen})
    for text in ["75 cl", "752"] * 10:
        enter(inspection, inspector, "volume", text)

    evaluation = evaluation_of(hand_in(inspection, inspector))

    variance = 0.25**2 + (1**2 + (751 * 0.0007 * 0.5) ** 2 + 1**2) / 3
    assert evaluation.verdict == "accepted"
    assert evaluation.budget.u_c == pytest.approx(variance**0.5)


def test_glassware_needs_a_test_that_opens_the_packs(inspector):
    glass = make_instrument(inspector, "glassware", GLASS)

    with pytest.raises(ValidationError, match="opens the packs"):
        choose_instruments(inspection=started(inspector), by=inspector, chosen={"glassware": glass})


def test_a_liquid_corrected_to_a_mass_leaves_its_density_aside(inspector):
    inspection = weighed(inspector)

    changed = change_inspection(
        inspection=inspection, by=inspector, reason="x", unit="g", nominal=Decimal(1000)
    )

    details = evaluation_of(changed).record.details
    assert [(aside.kind, len(aside.readings)) for aside in details.set_aside] == [("density", 3)]
    assert [used.uses for used in details.instruments] == [["gross", "tare"]]

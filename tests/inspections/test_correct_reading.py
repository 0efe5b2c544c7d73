import re

import pytest
from django.urls import reverse

from inspections.integrity import faults
from inspections.worksheet import Worksheet
from instruments.models import Instrument
from instruments.registry import take_out_of_service
from tests.inspections.making import weighed
from tests.support.pdf import pdf_text
from tests.support.people import client_of


def correct(by, inspection, **data):
    url = reverse("reading", args=[inspection.pk, "gross", 2])
    return client_of(by).post(url, {"version": 1, "reason": "Digits swapped"} | data)


def first_three(inspection):
    return [str(value) for value in Worksheet(inspection).values("gross")[:3]]


def test_a_correction_keeps_the_old_value_and_the_report_shows_it(inspector):
    inspection = weighed(inspector)

    correct(inspector, inspection, text="1081,15")

    assert first_three(inspection) == ["1088.50", "1081.15", "1084.73"]
    pdf = client_of(inspector).get(reverse("inspection-pdf", args=[inspection.pk])).content
    for shown in ("1085.11", "1081.15", "Digits swapped"):
        assert shown in pdf_text(pdf)
    assert "* Corrected" in pdf_text(pdf)
    page = client_of(inspector).get(reverse("inspection-result", args=[inspection.pk])).text
    assert page.count('<span class="pack-mark">Corrected</span>') == 1


def test_a_struck_reading_stays_on_file_and_the_later_ones_move_up(inspector):
    inspection = weighed(inspector, packs=3)

    correct(inspector, inspection, strike="on")

    assert first_three(inspection) == ["1088.50", "1084.73"]
    assert inspection.readings.filter(kind="gross").count() == 4


def test_after_a_strike_a_correction_names_its_pack_and_its_entry(inspector):
    inspection, client = weighed(inspector), client_of(inspector)
    correct(inspector, inspection, strike="on")
    fields = {"version": 1, "reason": "Misread", "text": "1085.55"}

    for entry in (1, 7):
        client.post(reverse("reading", args=[inspection.pk, "gross", entry]), fields)

    page = client.get(reverse("inspection-result", args=[inspection.pk])).text
    pdf = pdf_text(client.get(reverse("inspection-pdf", args=[inspection.pk])).content)
    for name in ("Gross (entry 2)", "Gross 1", "Gross 6 (entry 7)"):
        assert (name in page, name in pdf) == (True, True)


def test_a_correction_needs_a_reason_and_a_possible_value(inspector):
    inspection = weighed(inspector, packs=3)

    assert (
        "reason" in correct(inspector, inspection, text="1085", reason=" ").context["form"].errors
    )
    assert "Max of 5100 g" in correct(inspector, inspection, text="9999").text
    assert "above the gross" in correct(inspector, inspection, text="10").text
    assert first_three(inspection)[1] == "1085.11"


def test_a_correction_that_a_colleague_has_overtaken_is_refused(inspector, colleague):
    inspection = weighed(inspector, packs=3)
    correct(colleague, inspection, text="1085.12")

    assert "corrected this reading meanwhile" in correct(inspector, inspection, text="1085.13").text
    assert first_three(inspection)[1] == "1085.12"


def test_a_supervisor_cannot_correct(inspector, supervisor):
    assert correct(supervisor, weighed(inspector, packs=3), text="1085").status_code == 403


@pytest.mark.parametrize(
    ("name", "change", "question"),
    [
        ("shampoo", {"text": "108.57"}, "far from the expected"),
        ("large-batch-class-iii", {"strike": "on"}, "no pack at all"),
    ],
)
def test_a_doubtful_correction_is_saved_only_once_confirmed(inspector, name, change, question):
    inspection = weighed(inspector, name)
    before = first_three(inspection)

    queried = correct(inspector, inspection, **change).text
    assert question in queried
    assert first_three(inspection) == before
    tick = re.search(r'name="confirmed" value="([^"]*)"', queried)[1]
    correct(inspector, inspection, **change, confirmed=tick)

    assert first_three(inspection) != before


def test_striking_out_a_pack_takes_its_own_tare_with_it(inspector):
    inspection = weighed(inspector, "destructive-individual-tare")
    quantities = Worksheet(inspection).evaluation.quantities

    correct(inspector, inspection, strike="on")

    assert Worksheet(inspection).evaluation.quantities == quantities[:1] + quantities[2:]
    struck = inspection.readings.filter(value=None).values_list("kind", "entry", "reason")
    assert sorted(struck) == [("gross", 2, "Digits swapped"), ("own-tare", 2, "Digits swapped")]
    assert list(faults()) == []


def test_a_correction_is_refused_on_a_balance_that_is_out_of_service(inspector, admin):
    inspection = weighed(inspector, packs=3)
    take_out_of_service(
        by=admin, instrument=Instrument.objects.get(kind="balance"), reason="Dropped"
    )

    assert "out of service: Dropped" in correct(inspector, inspection, text="1085.12").text
    assert "out of service: Dropped" in correct(inspector, inspection, text="1085.11").text
    correct(inspector, inspection, strike="on")

    assert first_three(inspection) == ["1088.50", "1084.73"]

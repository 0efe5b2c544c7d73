"""What holds for every page of the office."""

import re

import pytest
from django.test import Client
from django.urls import reverse

from accounts.stored_files import read_picture
from inspections.models import Outcome, Photo, Trader
from tests.office.rows import client_in, listed, picture, rejected
from tests.support.people import client_of, make_user

TRADER, DRAFT, REJECTED, PHOTO = 1001, 2002, 3003, 4004
ROUTES = {
    "home": [],
    "register": [],
    "register-export": ["csv"],
    "inspection-export": [DRAFT, "csv"],
    "inspection-outcome": [REJECTED],
    "inspection-photos": [DRAFT],
    "photo": [DRAFT, PHOTO],
    "photo-change": [DRAFT, PHOTO],
    "traders": [],
    "traders-export": ["csv"],
    "trader": [TRADER],
    "trader-edit": [TRADER],
    "statistics": [],
    "statistics-export": ["months", "csv"],
}


@pytest.fixture(autouse=True)
def rows_with_large_ids(inspector, department):
    today = department.today()
    Trader.objects.create(pk=TRADER, name="Example Packer", search_text="example packer")
    draft = listed(inspector, pk=DRAFT, state="draft")
    batch = rejected(inspector, pk=REJECTED, measured_on=today)
    listed(inspector, pk=5005, state="submitted")
    Outcome.objects.create(inspection=batch, measure="warning", follow_up_on=today)
    file = read_picture(picture(), longest_side=100)
    file.save()
    Photo.objects.create(pk=PHOTO, inspection=draft, file=file, caption="Label")


def refused(client, status, method="get"):
    responses = {name: getattr(client, method)(reverse(name, args=ROUTES[name])) for name in ROUTES}
    return {name for name, response in responses.items() if response.status_code == status}


def test_each_role_opens_what_is_meant_for_it(inspector, supervisor, admin):
    assert refused(Client(), 302) == set(ROUTES)
    assert refused(client_of(admin), 403) == set(ROUTES) - {"home"}
    assert refused(client_of(inspector), 403, "post") == set()
    assert refused(client_of(supervisor), 403) == {"photo-change"}
    assert "inspection-photos" in refused(client_of(supervisor), 403, "post")


@pytest.mark.parametrize(
    "name",
    [
        "home",
        "register",
        "inspection-outcome",
        "inspection-photos",
        "traders",
        "trader",
        "statistics",
    ],
)
def test_german_numbers_stay_out_of_links_and_coordinates(name):
    client = client_in("de", make_user("both", "inspector", "supervisor"))
    text = client.get(reverse(name, args=ROUTES[name])).text
    assert re.search(r'="/[^"]*\d{4}/', text)
    assert re.findall(r'(?:href|action|src|value)="[^"]*\b\d[.,]\d{3}\b', text) == []
    assert re.findall(r'\b(?:x|y|x1|x2|y1|y2|width|height)="[^"]*,', text) == []
    assert ("98,50" in text) == (name in ("register", "trader"))

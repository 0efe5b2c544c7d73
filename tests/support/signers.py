"""A supervisor who approves and signs through the pages, and others who fill the queue."""

from contextlib import ExitStack, contextmanager

import lxml.html
import pytest
from django.urls import reverse

from inspections.services import pdf_queue
from inspections.views import signing_progress
from tests.support.forms import filled_in, values_of
from tests.support.people import PASSWORD, client_of


@pytest.fixture
def unhurried(monkeypatch):
    """One request signs a whole list, however slow the machine is."""
    monkeypatch.setattr(signing_progress, "SECONDS_PER_REQUEST", float("inf"))


@contextmanager
def full_queue():
    with ExitStack() as others:
        for _ in range(pdf_queue.MOST_WAITING):
            others.enter_context(pdf_queue.place_in_queue(""))
        yield


def review_url(inspection):
    return reverse("review", args=[inspection.pk])


def confirmation_on(html):
    [form] = lxml.html.fromstring(html).xpath("//form[@id='signing']")
    return values_of(form)


class Signer:
    def __init__(self, user):
        self.client, self.url = client_of(user), reverse("signing")

    def open(self, inspection):
        return filled_in(self.client, review_url(inspection), "shown") | {"approve": ""}

    def approve(self, *inspections):
        for inspection in inspections:
            response = self.client.post(review_url(inspection), self.open(inspection))
        return response

    @property
    def listed(self):
        return [inspection for inspection, _holds in self.client.get(self.url).context["rows"]]

    def open_list(self):
        return filled_in(self.client, self.url, "password") | {"password": PASSWORD}

    def confirm(self, **typed):
        return self.send(self.open_list() | typed)

    def send(self, form):
        return self.client.post(self.url, form, follow=True).text

    def step(self, form):
        """The request is the one that the page's script makes."""
        return self.client.post(self.url, form, headers={"Accept": "application/json"}).json()

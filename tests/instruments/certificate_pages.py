"""Fills in a certificate's page as a browser would: with what the page itself holds."""

import json
from html.parser import HTMLParser
from pathlib import Path

from django.urls import reverse

from instruments.registry import register_instrument
from tests.support.people import client_of

DATA = Path(__file__).parents[1] / "data"
PARTICULARS = {
    "number": "K-1",
    "issuer": "Example Laboratory",
    "valid_from": "2020-01-01",
    "valid_until": "2090-12-31",
}


def pasted_table(name):
    points = json.loads((DATA / name).read_text())["points"]
    return "\n".join(["Load\tError\tU\tk", *("\t".join(point.values()) for point in points)])


def speak(user, language):
    user.language = language
    user.save()


class _Values(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.values, self.open = {}, None
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "input" and attrs["type"] != "file":
            if attrs["type"] != "checkbox" or "checked" in attrs:
                self.values[attrs["name"]] = attrs.get("value", "on" * ("checked" in attrs))
        elif tag in ("select", "textarea"):
            self.open = attrs["name"]
        elif tag == "option" and ("selected" in attrs or self.open not in self.values):
            self.values[self.open] = attrs["value"]

    def handle_data(self, data):
        if self.lasttag == "textarea" and self.open not in self.values:
            self.values[self.open] = data.removeprefix("\n")


class Page:
    def __init__(self, user, url):
        self.client, self.url = client_of(user), url
        self.response = self.client.get(url)

    @classmethod
    def of_new(cls, user, kind, way="", **fields):
        instrument = register_instrument(by=user, kind=kind, name=f"New {kind}", **fields)
        return cls(user, reverse("certificate-new", args=[instrument.pk]) + f"?way={way}")

    @property
    def text(self):
        return " ".join(self.response.text.split())

    @property
    def values(self):
        return _Values(self.response.text).values

    @property
    def errors(self):
        return {name: " ".join(e) for name, e in self.response.context["form"].errors.items()}

    def save(self, **typed):
        self.response = self.client.post(self.url, self.values | typed, follow=True)
        if self.response.redirect_chain:
            self.url = self.response.redirect_chain[-1][0]
        return self

    def preview(self, **typed):
        return self.save(preview="", **typed)

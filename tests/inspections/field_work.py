"""Working on the field page without a browser: its forms are sent as its script sends them."""

import io
from decimal import Decimal
from urllib.parse import parse_qsl, urlencode
from uuid import uuid4

import lxml.html
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from inspections.barcodes import check_digit
from inspections.models import Inspection, Trader, Visit
from inspections.services.drafts import start_inspection
from inspections.services.instruments import choose_instruments
from inspections.services.traders import trader_named
from inspections.worksheet import Worksheet
from tests.inspections.making import enter_all, hand_in, kilogram
from tests.instruments.registry import GUIDE_VERIFIED, TODAY, make_instrument
from tests.support.forms import values_of
from tests.support.people import client_of

TARES = ["11.9", "12.1", "12.0", "12.0", "11.8", "12.2", "12.0", "12.1", "11.9", "12.0"]
FULL = ["514.0", "515.0", "513.5", "514.5", "516.0"]  # of 500 g, with those tares
SHORT = ["507.0", "508.0", "507.5", "506.5", "508.5"]
STROKE = "M10 10L200 100L300 40"


def gtin(number, prefix="952"):
    digits = f"{prefix}{number:0{12 - len(prefix)}}"
    return digits + check_digit(digits)


def equip(by, **port):
    """A balance and a kilogram."""
    balance = make_instrument(by, "balance", GUIDE_VERIFIED, "Bench", **port)
    return balance, make_instrument(by, "weights", kilogram(), "Kilogram")


def known_product(by, balance, number, trader="Example Mills", **fields):
    """A product of 500 g, whose tare an earlier inspection has weighed."""
    usual = {
        **{"product_name": f"Flour {number}", "gtin": gtin(number), "place": "Example works"},
        **{"nominal": Decimal(500), "unit": "g", "rules": "eu-76-211", "test": "screening"},
        "measured_on": TODAY,
    }
    trader = trader_named(trader) or Trader(name=trader)
    earlier = start_inspection(by=by, trader=trader, **usual | fields)
    choose_instruments(inspection=earlier, by=by, chosen={"gross": balance, "tare": balance})
    enter_all(earlier, by, "tare", TARES)
    enter_all(earlier, by, "gross", FULL)
    return hand_in(earlier, by)


def picture(colour="teal"):
    content = io.BytesIO()
    Image.new("RGB", (400, 300), colour).save(content, "jpeg")
    return SimpleUploadedFile("label.jpg", content.getvalue(), "image/jpeg")


class Field:
    def __init__(self, user):
        self.client = client_of(user)
        self.go("/field/")

    def go(self, url):
        self.page = self.client.get(url, HTTP_ACCEPT="application/json").json()
        return self

    def show(self, screen, item="", *, of_test=False):
        place = {"visit": self.page["visit"], "show": screen, "item": item}
        test = {"test": self.place["test"]} if of_test else {}
        return self.go(f"/field/?{urlencode(place | test)}")

    @property
    def place(self):
        return dict(parse_qsl(self.page["at"]))

    @property
    def screen(self):
        return self.place["show"]

    @property
    def html(self):
        return lxml.html.fromstring(f"<div>{' '.join(self.page['parts'].values())}</div>")

    @property
    def text(self):
        return " ".join(self.html.text_content().split())

    @property
    def visit(self):
        return Visit.objects.get(uuid=self.page["visit"])

    @property
    def test(self):
        return Inspection.objects.get(uuid=self.place["test"])

    def follow(self, words):
        [link, *_] = (a for a in self.html.iter("a") if words in a.text_content())
        return self.go(link.get("href"))

    def post(self, name, at, data):
        data = {"key": str(uuid4())} | data
        self.sent = f"/field/operations/?do={name}&{at}", data
        self.reply = self.client.post(*self.sent).json()
        self.page = self.reply.get("page", self.page)
        return self.reply

    def send(self, name, **typed):
        """The first form of that operation which has all the typed fields is filled in."""
        forms = self.html.xpath(f"//form[ancestor-or-self::*[@data-do][1][@data-do='{name}']]")
        named = (f for f in forms if set(typed) - {"key"} <= set(f.xpath(".//@name")))
        form = next(named)
        data = values_of(form) | typed
        return self.post(name, form.get("data-at", self.page["at"]), data)

    def do(self, name, **typed):
        reply = self.send(name, **typed)
        assert reply["status"] == "saved", reply["message"]
        return self

    def scan(self, text, **more):
        return self.post("scan", self.page["at"], {"text": text, **more})

    def enter(self, text, **more):
        bench = self.page["bench"]
        at = urlencode({"visit": self.page["visit"], "test": bench["test"], "item": bench["kind"]})
        return self.post("enter", at, {"text": text, "revision": 0, **more})

    def weigh(self, texts):
        for text in texts:
            assert self.enter(text)["status"] == "saved", self.reply["message"]
        return self.go(self.page["url"])

    def start(self, trader="Example Shop", premises="shop", *, check="1000.00", **typed):
        self.do("start", trader_name=trader, place="Example Street 1", premises=premises, **typed)
        return self.do("check", reading=check) if check else self.show("overview")

    def screen_product(self, number, packs=FULL):
        assert self.scan(gtin(number))["status"] == "saved"
        return self.weigh(packs)

    def finish(self, **receipt):
        self.show("finish")
        if self.screen == "closing":
            self.do("closing", reading="1000.01")
        usual = {"representative": "Shop manager", "signature": STROKE}
        return self.do("hand-over", **usual | receipt)

    def hand_in(self):
        return self.finish().do("submit")


def packs_of(visit, kind="gross"):
    return [list(map(str, Worksheet(test).values(kind))) for test in visit.tests.order_by("pk")]

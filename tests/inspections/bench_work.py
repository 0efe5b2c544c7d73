"""The pages of the bench, worked as an inspector does."""

from decimal import Decimal
from uuid import uuid4

from django.urls import reverse

from inspections.records import evaluation_of
from inspections.services.instruments import choose_instruments
from tests.inspections.making import enter_all, fresh, started
from tests.instruments.registry import GUIDE_CALIBRATED, make_instrument
from tests.support.people import client_of


class Work:
    """The inspection is of 300 packs of 500 g, unless `fields` say otherwise."""

    def __init__(self, by, tares=("12.00",) * 10, gauges=None, balance=GUIDE_CALIBRATED, **fields):
        usual = {"nominal": Decimal(500), "unit": "g", "batch_size": 300, "product_name": "Example"}
        self.by, self.client = by, client_of(by)
        self.inspection = started(by, "mean-too-low", **usual | fields)
        self.balance = make_instrument(by, "balance", balance)
        chosen = {"gross": self.balance, "tare": self.balance, **(gauges or {})}
        if "density" in chosen and chosen["density"].kind != "meter":
            chosen["density-balance"] = self.balance
        choose_instruments(inspection=self.inspection, by=by, chosen=chosen)
        if tares:
            self.imports("tare", tares)

    def url(self, step):
        return reverse(f"inspection-{step}", args=[self.inspection.pk])

    def page(self, step):
        return self.client.get(self.url(step), follow=True).text

    def state(self, step, form=0, **fields):
        seen = self.client.get(self.url(step)).context["forms"][form]["seen"].value()
        return self.client.post(self.url(step), fields | {"seen": seen})

    def types(self, text, kind="gross", **more):
        url = reverse("readings", args=[self.inspection.pk, kind])
        data = {"text": text, "key": uuid4().hex, **more}
        return self.client.post(url, data, headers={"Accept": "application/json"}).json()

    def imports(self, kind, values):
        enter_all(self.inspection, self.by, kind, values)

    @property
    def evaluation(self):
        return evaluation_of(fresh(self.inspection))

    @property
    def findings(self):
        return {finding.code: finding.severity for finding in self.evaluation.findings}

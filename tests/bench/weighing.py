"""Saving a reading with its live result, beside a trivial page of the same logged-in user."""

import os
import statistics
import time
import uuid

import django

from tests.support.timing import Figures

ROUNDS = 60
PRODUCTS = 30


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"  # a scratch folder, the same database
    django.setup()
    from django.core.management import call_command
    from django.db import connection
    from django.shortcuts import render
    from django.test.utils import CaptureQueriesContext, override_settings
    from django.urls import path

    from accounts.models import Department
    from fillcheck.urls import urlpatterns
    from tests.inspections.field_work import Field, equip, known_product
    from tests.inspections.making import enter_all, fresh, weighed
    from tests.support.people import client_of, make_user

    urlpatterns.insert(0, path("trivial/", lambda request: render(request, "base.html")))
    call_command("migrate", verbosity=0)
    Department.objects.create(pk=1, name="Example Department")
    inspector = make_user("inspector", "inspector")
    client = client_of(inspector)
    client.defaults["SERVER_NAME"] = "localhost"

    def at_pack(number: int):
        inspection = weighed(inspector, "large-batch-class-iii", packs=0)
        packs = ["1240"] * 4 + [str(1280 + n % 9) for n in range(155)]  # calls for a second sample
        enter_all(inspection, inspector, "gross", packs[: number - 1])
        data = {"text": "1284", "key": uuid.uuid4().hex, "revision": fresh(inspection).revision}
        url = f"/inspections/{inspection.pk}/readings/gross/"

        def save() -> None:
            assert client.post(url, data, HTTP_ACCEPT="application/json").json()["append"]

        return save

    def trivial_page() -> None:
        assert client.get("/trivial/").status_code == 200

    def seconds(work) -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    def queries(work) -> int:
        with CaptureQueriesContext(connection) as captured:
            work()
        return len(captured)

    def in_a_visit(products: int):
        field = Field(inspector).start(balance=balance.pk)
        for number in range(products):
            field.screen_product(number)
        return lambda: field.enter("514.0")["position"]

    saves = [at_pack(160) for _ in range(ROUNDS)]
    times = [(seconds(trivial_page), seconds(save)) for save in saves]
    page, saving = (statistics.median(column) for column in zip(*times, strict=True))

    figures = Figures("The bench (medians by the clock, the write to the disk included)")
    figures.show("A trivial page: the frame with nothing in it", 1000 * page, "ms")
    figures.show("Pack 160 saved, with the live result", 1000 * saving, "ms")
    figures.show("... as a multiple of the trivial page", saving / page, at_most=3)
    figures.show("Queries at pack 160", queries(at_pack(160)), at_most=queries(at_pack(1)))
    balance, _weights = equip(inspector)
    for number in range(PRODUCTS):
        known_product(inspector, balance, number)
    with override_settings(ALLOWED_HOSTS=["testserver"]):
        among_many, alone = queries(in_a_visit(PRODUCTS)), queries(in_a_visit(1))
    figures.show(
        f"Queries for a reading in a visit of {PRODUCTS} products", among_many, at_most=alone
    )
    figures.finish()


if __name__ == "__main__":
    main()

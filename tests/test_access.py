from django.db import transaction
from django.test import Client

from tests.support.people import client_of
from tests.support.routes import ROUTES, furnish, route_names

FILES = (
    "logo",
    "certificate-scan",
    "certificate-dcc",
    "photo",
    "visit-photo",
    "visit-record",
    "inspection-pdf",
    "seal-certificate",
)
# An inspector's actions, on a page that a supervisor may read.
ONLY_INSPECTORS_POST = ("inspection-result", "inspection-photos", "reading", "product")


def test_the_table_lists_every_route():
    assert sorted(route_names()) == sorted(ROUTES)


def outcome(user, method, url):
    with transaction.atomic():
        client = client_of(user) if user else Client()
        response = getattr(client, method)(url)
        transaction.set_rollback(True)
    if response.status_code == 302 and response.url.startswith("/login/?next="):
        return "log in"
    return response.status_code


def test_each_route_admits_its_roles_and_nobody_else(inspector, colleague, supervisor, admin):
    urls = furnish(inspector, supervisor)
    visitors = [
        ("inspector", inspector),
        ("inspector", colleague),
        ("supervisor", supervisor),
        ("admin", admin),
        ("stranger", None),
    ]
    wrong = []
    for name, (allowed, *_) in ROUTES.items():
        for role, user in visitors:
            for method in ("get", "post"):
                expected = {200, 302, 405}
                if role not in allowed:
                    expected = {403} if user else {"log in"}
                elif name in FILES and method == "get":
                    expected = {200}
                elif (name, method) == ("deliveries", "post"):
                    expected = {401}  # without a device's stamp
                elif name in ("setup", "invitation") or (name, method) == (
                    "field-operations",
                    "post",
                ):
                    expected = {404}
                elif (name, method, user) == ("arrival", "post", colleague):
                    expected = {403}  # it is not their entry
                elif name in ONLY_INSPECTORS_POST and (role, method) == ("supervisor", "post"):
                    expected = {200, 403}  # the form's errors, or the service's refusal
                if (found := outcome(user, method, urls[name])) not in expected:
                    wrong.append((name, role, method, found))

    assert wrong == []

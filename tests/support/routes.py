"""Every route, who may open it, and a department in which each of them leads somewhere."""

import io
from contextlib import suppress
from datetime import date
from types import SimpleNamespace

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import URLResolver, get_resolver, reverse
from PIL import Image

from accounts.models import Department
from accounts.stored_files import read_picture, unsaved_file
from budgets.sealing.seals import current_seal
from fillcheck.device import kit
from inspections.models import Arrival
from inspections.services.checklists import add_own_item
from inspections.services.imports import keep_file
from inspections.services.locking import Queried, changing
from inspections.services.photos import add_photo
from metrology.instruments.calibration.derivation import derive
from metrology.instruments.calibration.files import read_certificate
from office.own_rule_sets import load_rule_set
from tests.inspections.device_work import on_a_device
from tests.inspections.field_work import Field, equip, known_product, picture
from tests.inspections.making import enter, signed, submitted, weighed
from tests.instruments.registry import make_certificate, make_instrument
from tests.support.examples import ROOT
from tests.support.people import make_user
from tests.support.rule_files import rule_file

INSPECTOR, SUPERVISOR, ADMIN = ("inspector",), ("supervisor",), ("admin",)
OFFICE = INSPECTOR + SUPERVISOR
STAFF = OFFICE + ADMIN
ANYONE = (*STAFF, "stranger")

# Route: who may open it, then its arguments. Those in capitals are made by `furnish`.
ROUTES = {
    "healthz": (ANYONE,),
    "setup": (ANYONE, "used-up"),
    "login": (ANYONE,),
    "login-code": (ANYONE,),
    "logout": (ANYONE,),
    "language": (ANYONE,),
    "genuine": (ANYONE, "TOKEN"),
    "genuine-seal": (ANYONE, "TOKEN"),
    "home": (STAFF,),
    "account": (STAFF,),
    "password": (STAFF,),
    "totp-on": (STAFF,),
    "totp-off": (STAFF,),
    "offline-worker": (ANYONE,),
    "no-network": (ANYONE,),
    "manifest": (ANYONE,),
    "kit-file": (ANYONE, "RELEASE", "icon.svg"),
    "deliveries": (ANYONE,),
    "field-copy": (INSPECTOR,),
    "arrivals": (OFFICE,),
    "arrival": (OFFICE, "ARRIVAL"),
    "arrived-file": (OFFICE, "ARRIVAL", "ARRIVED_FILE"),
    "personal-seal": (SUPERVISOR,),
    "seal-certificate": (STAFF, "SEAL"),
    "department": (ADMIN,),
    "logo": (ADMIN,),
    "seal": (ADMIN,),
    "own-rules": (ADMIN,),
    "own-rules-file": (ADMIN, "RULE_SET"),
    "own-rules-withdraw": (ADMIN, "RULE_SET"),
    "trail": (ADMIN,),
    "trail-export": (ADMIN, "csv"),
    "signing": (SUPERVISOR,),
    "users": (ADMIN,),
    "user-new": (ADMIN,),
    "user": (ADMIN, "USER"),
    "user-password": (ADMIN, "USER"),
    "user-unlock": (ADMIN, "USER"),
    "user-totp-off": (ADMIN, "USER"),
    "planner": (STAFF,),
    "rules": (STAFF,),
    "rules-file": (STAFF,),
    "instruments": (STAFF,),
    "instrument": (STAFF, "BALANCE"),
    "recall": (STAFF, "BALANCE"),
    "instrument-new": (ADMIN, "balance"),
    "instrument-port": (ADMIN, "BALANCE"),
    "instrument-edit": (ADMIN, "BALANCE"),
    "instrument-out-of-service": (ADMIN, "BALANCE"),
    "instrument-return": (ADMIN, "BALANCE"),
    "certificate": (STAFF, "CERTIFICATE"),
    "certificate-scan": (STAFF, "CERTIFICATE"),
    "certificate-dcc": (STAFF, "CERTIFICATE"),
    "certificate-new": (ADMIN, "BALANCE"),
    "certificate-supersede": (ADMIN, "CERTIFICATE"),
    "certificate-withdraw": (ADMIN, "CERTIFICATE"),
    "register": (OFFICE,),
    "register-export": (OFFICE, "csv"),
    "traders": (OFFICE,),
    "traders-export": (OFFICE, "xlsx"),
    "trader": (OFFICE, "TRADER"),
    "list-import": ((*SUPERVISOR, *ADMIN), "traders"),
    "list-export": (SUPERVISOR, "traders", "csv"),
    "invitation": (ANYONE, "used-up"),
    "trader-new": (OFFICE,),
    "trader-edit": (OFFICE, "TRADER"),
    "trader-merge": (SUPERVISOR, "TRADER"),
    "site-new": (OFFICE, "TRADER"),
    "site": (OFFICE, "TRADER", "SITE"),
    "statistics": (OFFICE,),
    "statistics-export": (OFFICE, "months", "csv"),
    "products": (OFFICE,),
    "product": (OFFICE, "PRODUCT"),
    "checklists": (ADMIN,),
    "item-withdraw": (ADMIN, "ITEM"),
    "field": (INSPECTOR,),
    "field-operations": (INSPECTOR,),
    "visits": (OFFICE,),
    "visit": (OFFICE, "VISIT"),
    "visit-record": (OFFICE, "VISIT"),
    "visit-photo": (OFFICE, "VISIT", "VISIT_PHOTO"),
    "visit-review": (SUPERVISOR, "VISIT"),
    "inspection-new": (INSPECTOR,),
    "plan-preview": (INSPECTOR,),
    "suggestions": (INSPECTOR,),
    "inspection": (OFFICE, "DRAFT"),
    "inspection-product": (INSPECTOR, "DRAFT"),
    "inspection-instruments": (INSPECTOR, "DRAFT"),
    "inspection-checks": (INSPECTOR, "DRAFT"),
    "inspection-tare": (INSPECTOR, "DRAFT"),
    "inspection-density": (INSPECTOR, "DRAFT"),
    "inspection-buoyancy": (INSPECTOR, "DRAFT"),
    "inspection-weighing": (INSPECTOR, "DRAFT"),
    "replace-pack": (INSPECTOR, "DRAFT"),
    "readings": (INSPECTOR, "DRAFT", "own-tare"),
    "live": (INSPECTOR, "DRAFT", "gross"),
    "sift": (INSPECTOR, "DRAFT", "gross"),
    "import": (INSPECTOR, "DRAFT", "gross"),
    "reading": (OFFICE, "DRAFT", "gross", "1"),
    "inspection-readings": (OFFICE, "DRAFT"),
    "inspection-result": (OFFICE, "DRAFT"),
    "inspection-monte-carlo": (OFFICE, "DRAFT"),
    "inspection-history": (OFFICE, "SIGNED"),
    "inspection-pdf": (OFFICE, "SIGNED"),
    "inspection-record": (OFFICE, "SIGNED"),
    "inspection-export": (OFFICE, "SIGNED", "xlsx"),
    "inspection-outcome": (OFFICE, "SIGNED"),
    "inspection-photos": (OFFICE, "DRAFT"),
    "imported-file": (OFFICE, "DRAFT", "FILE"),
    "photo": (OFFICE, "DRAFT", "PHOTO"),
    "photo-change": (INSPECTOR, "DRAFT", "PHOTO"),
    "submit": (INSPECTOR, "DRAFT"),
    "abandon": (INSPECTOR, "DRAFT"),
    "take-back": (INSPECTOR, "WAITING"),
    "review": (SUPERVISOR, "WAITING"),
    "amend": (INSPECTOR, "SIGNED"),
    "amend-hand-over": (SUPERVISOR, "SIGNED"),
    "uphold": (SUPERVISOR,),
    "lost-reports": ((*SUPERVISOR, *ADMIN),),
    "inspection-queries": (INSPECTOR, "QUERIED"),
    "query-answer": (INSPECTOR, "QUERIED", "QUERY"),
    "reassessments": (SUPERVISOR,),
    "inspect-again": (INSPECTOR, "SIGNED"),
    "follow-up": (INSPECTOR, "SIGNED"),
}


def route_names(resolver=None):
    for pattern in (resolver or get_resolver()).url_patterns:
        yield from route_names(pattern) if isinstance(pattern, URLResolver) else [pattern.name]


def furnish(inspector, supervisor):
    """The address of each route."""
    draft, report = weighed(inspector, packs=20), signed(inspector, supervisor, "mean-too-low")
    make_instrument(inspector, "weights", {"weights": [{"nominal": "1000", "class": "F1"}]})
    logo = _picture()
    logo.save()
    Department.objects.update(logo=logo)
    certificate = derived_certificate(inspector)
    queried = weighed(inspector, packs=0)
    with suppress(Queried):
        enter(queried, inspector, "gross", "108.57")
    with changing(draft, by=inspector) as current:
        file = keep_file(current, by=inspector, file=unsaved_file("packs.csv", b"1", "text/csv"))
    visit = _visit(inspector)
    arrival = _kept_entry(inspector)
    made = SimpleNamespace(
        RELEASE=kit.release(),
        ARRIVAL=arrival.pk,
        ARRIVED_FILE=arrival.files.get().pk,
        VISIT=visit.pk,
        VISIT_PHOTO=visit.photos.get().file.sha256,
        PRODUCT=visit.tests.get().product_id,
        ITEM=add_own_item(
            by=make_user("clerk", "admin"), checklist="label", text="A lot is given."
        ).pk,
        QUERIED=queried.pk,
        QUERY=queried.queries.get().pk,
        DRAFT=draft.pk,
        SIGNED=report.pk,
        WAITING=submitted(inspector, "second-sample-rejects").pk,
        TOKEN=report.report.token,
        TRADER=draft.trader_id,
        SITE=draft.trader.sites.get().pk,
        PHOTO=add_photo(inspection=draft, by=inspector, file=_picture(), caption="Label").pk,
        FILE=file.pk,
        SEAL=current_seal(None).pk,
        RULE_SET=load_rule_set(by=make_user("lawyer", "admin"), content=rule_file()).pk,
        USER=inspector.pk,
        BALANCE=certificate.instrument_id,
        CERTIFICATE=certificate.pk,
    )
    return {
        name: reverse(name, args=[getattr(made, a) if a.isupper() else a for a in arguments])
        for name, (_, *arguments) in ROUTES.items()
    }


def _visit(inspector):
    balance, weights = equip(inspector)
    known_product(inspector, balance, 1)
    field = Field(inspector).start(weights=weights.pk).screen_product(1)
    field.show("label", of_test=True).do("label", unit="fails", **{"unit-photo": picture()})
    return field.hand_in().visit


def _kept_entry(inspector):
    open_visit = Field(inspector).start()
    with on_a_device(inspector) as device:
        device.go(open_visit.page["url"]).show("photo").do("photo", file=picture())
    open_visit.show("abandon-visit").do("abandon-visit", reason="The shop has closed.")
    device.deliver()
    return Arrival.objects.get()


def _picture():
    content = io.BytesIO()
    Image.new("RGB", (40, 30), "teal").save(content, "png")
    return read_picture(SimpleUploadedFile("example.png", content.getvalue()), longest_side=100)


def derived_certificate(by):
    content = (ROOT / "tests" / "data" / "dcc-balance.xml").read_bytes()
    table = read_certificate(content).ranges[0].table
    derived, file = derive(table), unsaved_file("dcc.xml", content, "application/xml")
    file.save()
    specification = derived.balance().as_json()
    return make_certificate(
        by,
        make_instrument(by, "balance", specification),
        specification,
        valid_from=date(2026, 9, 14),
        scan=unsaved_file("scan.pdf", b"%PDF-1.7 example", "application/pdf"),
        derivation={
            "source": "dcc",
            "table": table.as_json(),
            "model": derived.chosen.model,
            "file": file.pk,
        },
    )

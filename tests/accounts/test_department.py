import io
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from accounts import audit
from accounts.models import Department
from tests.support.people import client_of


def save(admin, **typed):
    """Sends the form as the page shows it, but for what is typed."""
    client = client_of(admin)
    shown = {
        field.name: field.value() or "" for field in client.get("/department/").context["form"]
    }
    shown["seen_revision"] = shown["seen_revision"] or 0
    return client.post("/department/", shown | typed)


def picture(name="logo.png"):
    content = io.BytesIO()
    Image.new("RGB", (1600, 400), "navy").save(content, "png")
    return SimpleUploadedFile(name, content.getvalue())


@pytest.mark.parametrize("language", ["en", "de", "sr-latn"])
def test_saving_the_page_as_it_is_changes_nothing(admin, language):
    admin.language = language
    admin.save()
    assert save(admin).status_code == 302
    assert audit.head()[0] == 0


def test_a_change_is_saved_and_logged(admin, department):
    save(admin, rules="gb-2006", tare_limit="0.25", buoyancy="", reason="New instruction")
    assert Department.current().tare_limit == Decimal("0.25")
    entry = audit.history(department).get()
    assert entry.before == {"rules": "eu-76-211", "tare_limit": "0.10", "buoyancy": True}
    assert entry.after == {"rules": "gb-2006", "tare_limit": "0.25", "buoyancy": False}
    assert entry.reason == "New instruction"


@pytest.mark.parametrize(("typed", "share"), [("2", "0.02"), ("1,5 %", "0.015"), ("0", "0")])
def test_the_share_is_typed_in_per_cent(admin, typed, share):
    save(admin, small_batch_share=typed)
    assert Department.current().small_batch_share == Decimal(share)


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        *(("small_batch_share", share) for share in ("11", "-1", "0.025", "NaN", "1e999999")),
        ("tare_limit", "0.5"),
        ("rules", "none"),
        ("time_zone", "Europe/Nowhere"),
        ("timestamp_url", "ftp://tsa.example"),
        ("timestamp_url", "https://name:secret@tsa.example"),
        ("logo", SimpleUploadedFile("logo.png", b"<svg/>")),
    ],
)
def test_an_impossible_setting_is_refused_at_its_field(admin, name, typed):
    assert list(save(admin, **{name: typed}).context["form"].errors) == [name]
    assert audit.head()[0] == 0


def test_a_stale_form_is_refused_and_keeps_what_was_typed(admin):
    save(admin, name="First")
    page = save(admin, name="Second", seen_revision=0)
    assert "changed after you opened the page" in page.text
    assert 'value="Second"' in page.text
    assert Department.current().name == "First"


def test_a_logo_is_scaled_kept_replaced_and_removed(admin, department):
    save(admin, logo=picture())
    save(admin, name="Renamed")
    served = client_of(admin).get("/department/logo/")
    assert Image.open(io.BytesIO(served.content)).size == (800, 200)
    save(admin, logo=picture("new.png"))
    assert audit.history(department).last().after == {"logo": "new.png"}
    save(admin, remove_logo="on")
    assert Department.current().logo is None

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from accounts import audit
from inspections.records import evaluation_of
from inspections.services import photos
from tests.inspections.making import fresh, hand_in, started, weighed
from tests.office.rows import picture
from tests.support.people import client_of


def upload(user, inspection, **data):
    return client_of(user).post(f"/inspections/{inspection.pk}/photos/", data, follow=True)


def change(user, photo, **data):
    address = f"/inspections/{photo.inspection_id}/photos/{photo.pk}/change/"
    return client_of(user).post(address, data, follow=True)


def test_a_cameras_photo_is_kept_upright_and_scaled(inspector, supervisor):
    inspection = started(inspector)
    upload(inspector, inspection, camera=picture((4000, 3000), orientation=6))
    photo = inspection.photos.get()
    served = client_of(supervisor).get(f"/inspections/{inspection.pk}/photos/{photo.pk}/")
    assert Image.open(io.BytesIO(served.content)).size == (1200, 1600)
    entry = audit.history(inspection).last()
    assert entry.after == {"caption": "Photo 1", "sha256": photo.file.sha256}
    assert fresh(inspection).revision == entry.number
    elsewhere = f"/inspections/{started(inspector).pk}/photos/{photo.pk}/"
    assert client_of(inspector).get(elsewhere).status_code == 404


def test_the_record_has_the_new_caption_and_not_the_photo_left_out(inspector):
    inspection = weighed(inspector, "small-batch")
    upload(inspector, inspection, file=picture(), caption="Lable")
    upload(inspector, inspection, file=picture(colour="red"), caption="Thumb")
    label, thumb = inspection.photos.all()
    change(inspector, label, caption="Label")
    change(inspector, thumb, in_report="no")
    assert "This field is required" in change(inspector, label, caption=" ").text
    assert [photo.caption for photo in evaluation_of(fresh(inspection)).record.details.photos] == [
        "Label"
    ]
    actions = [entry.action for entry in audit.history(inspection)]
    assert actions[-2:] == ["photo.caption.changed", "photo.left-out"]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (dict, "Take or choose one photo"),
        (lambda: {"file": picture(), "camera": picture()}, "Take or choose one photo"),
        (lambda: {"file": SimpleUploadedFile("a.jpg", b"<svg/>")}, "not a whole JPEG"),
        (lambda: {"file": SimpleUploadedFile("a.jpg", b"")}, "file is empty"),
        (lambda: {"file": picture()}, "has that photo already"),
    ],
)
def test_what_cannot_be_added_is_refused_with_its_cause(inspector, files, message):
    inspection = started(inspector)
    upload(inspector, inspection, file=picture())
    assert message in upload(inspector, inspection, **files()).text
    assert inspection.photos.count() == 1


def test_the_limits_hold_for_adding_and_for_putting_back(inspector, monkeypatch):
    monkeypatch.setattr(photos, "MOST_IN_REPORT", 1)
    monkeypatch.setattr(photos, "MOST_KEPT", 2)
    inspection = started(inspector)
    upload(inspector, inspection, file=picture())
    first = inspection.photos.get()
    assert "Leave one out" in upload(inspector, inspection, file=picture(colour="red")).text
    change(inspector, first, in_report="no")
    upload(inspector, inspection, file=picture(colour="red"))
    assert "Leave one out" in change(inspector, first, in_report="yes").text
    assert "keeps at most 2" in upload(inspector, inspection, file=picture(colour="blue")).text
    assert [photo.in_report for photo in inspection.photos.all()] == [False, True]


def test_photos_of_a_submitted_inspection_stay_as_they_are(inspector):
    inspection = weighed(inspector, "small-batch")
    upload(inspector, inspection, file=picture(), caption="Label")
    hand_in(inspection, inspector)
    for page in (
        upload(inspector, inspection, file=picture(colour="red")),
        change(inspector, inspection.photos.get(), caption="Other"),
        change(inspector, inspection.photos.get(), in_report="no"),
    ):
        assert "can no longer be changed" in page.text
    assert list(inspection.photos.values_list("caption", "in_report")) == [("Label", True)]

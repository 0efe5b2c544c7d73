"""Uploaded scans and pictures, which are judged by their content and never by their name."""

import hashlib
import io
from pathlib import PurePath

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.http import HttpResponse
from django.utils.translation import gettext as _

from accounts.models import StoredFile
from common.pictures import DAMAGED, redrawn
from common.uploads import content_of, download

MAX_PIXELS = 64_000_000
PICTURE_FORMATS = ["JPEG", "PNG", "WEBP"]


class Likeness(SimpleUploadedFile):
    """A device has no Pillow. Its browser makes this small JPEG, and measures the original."""

    def __init__(self, name: str, content: bytes, *, size: int, pixels: int) -> None:
        super().__init__(name, content)
        self.size, self.pixels = size, pixels


def unsaved_file(name: str, content: bytes, content_type: str) -> StoredFile:
    return StoredFile(
        name="".join(filter(str.isprintable, name))[-200:],
        content=content,
        content_type=content_type,
        sha256=hashlib.sha256(content).hexdigest(),
    )


def read_scan(upload: UploadedFile) -> StoredFile:
    """A PDF is kept as it came, and a picture is kept large enough to read small print."""
    content = content_of(upload)
    if b"%PDF-" in content[:1024]:
        return unsaved_file(f"{_stem(upload)}.pdf", content, "application/pdf")
    try:
        return read_picture(upload, longest_side=4000)
    except ValidationError as error:
        if error.code == "no-picture":
            raise ValidationError(
                _("This is neither a PDF nor a JPEG, PNG or WebP picture."), code="not-a-scan"
            ) from error
        raise


def read_picture(upload: UploadedFile, *, longest_side: int) -> StoredFile:
    no_picture = ValidationError(
        _("This is not a whole JPEG, PNG or WebP picture."), code="no-picture"
    )
    too_large = ValidationError(
        _("The picture has more than %(limit)s megapixels.") % {"limit": MAX_PIXELS // 10**6},
        code="too-many-pixels",
    )
    if isinstance(upload, Likeness):
        content = content_of(upload)
        if not 0 < upload.pixels <= MAX_PIXELS:
            raise too_large if upload.pixels else no_picture
        return unsaved_file(f"{_stem(upload)}.jpeg", content, "image/jpeg")
    from PIL import Image

    try:
        source = Image.open(io.BytesIO(content_of(upload)), formats=PICTURE_FORMATS)
        if source.width * source.height > MAX_PIXELS:
            raise too_large
        kind = "png" if source.format == "PNG" else "jpeg"
        content = redrawn(source, longest_side=longest_side, kind=kind)
    except Image.DecompressionBombError as error:
        raise too_large from error
    except DAMAGED as error:
        raise no_picture from error
    return unsaved_file(f"{_stem(upload)}.{kind}", content, f"image/{kind}")


def serve(file: StoredFile) -> HttpResponse:
    """Only a picture is shown in the browser.

    Any other file, such as somebody else's PDF, is a download, so that it does not open under our
    address.
    """
    foreign = not file.content_type.startswith("image/")
    return download(
        bytes(file.content), name=file.name, content_type=file.content_type, attachment=foreign
    )


def _stem(upload: UploadedFile) -> str:
    return PurePath(upload.name or "file").stem

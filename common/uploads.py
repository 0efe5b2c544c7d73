"""Files on their way in and out: the limit of an upload, and the answer for a download."""

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

MAX_UPLOAD_BYTES = 25_000_000


def content_of(upload: UploadedFile) -> bytes:
    if (upload.size or 0) > MAX_UPLOAD_BYTES:
        raise ValidationError(
            _("The file is larger than %(limit)s MB.") % {"limit": MAX_UPLOAD_BYTES // 10**6},
            code="file-too-large",
        )
    upload.seek(0)
    return upload.read()


def download(
    content: bytes, *, name: str, content_type: str, attachment: bool = False
) -> HttpResponse:
    response = HttpResponse(content, content_type=content_type)
    response["Content-Disposition"] = content_disposition_header(attachment, name) or "inline"
    response["Cache-Control"] = "private, no-cache"
    return response

"""Uploads that are kept while their form is still being filled in.

A browser forgets a chosen file when the page comes back, so the file is stored at once. The form
then carries a signed token, which cannot be turned to any other stored file.
"""

from django.core import signing

from accounts.models import StoredFile

_SALT = "instruments.kept-file"


def keep(file: StoredFile) -> StoredFile:
    """The same file sent twice is stored once."""
    same = StoredFile.objects.filter(sha256=file.sha256, name=file.name).defer("content").first()
    if same:
        return same
    file.save()
    return file


def token_of(file_id: int | None) -> str:
    return signing.Signer(salt=_SALT).sign(str(file_id)) if file_id else ""


def kept(token: str) -> StoredFile | None:
    try:
        file_id = signing.Signer(salt=_SALT).unsign(token)
    except signing.BadSignature:
        return None
    return StoredFile.objects.filter(pk=file_id).defer("content").first()

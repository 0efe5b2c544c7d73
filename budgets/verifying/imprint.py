"""What a report states about itself, in the PDF's document information."""

import re
from dataclasses import dataclass
from importlib.metadata import version
from typing import TYPE_CHECKING

from packaging.version import Version

if TYPE_CHECKING:
    from pyhanko.pdf_utils.generic import DictionaryObject
    from pyhanko.pdf_utils.reader import PdfFileReader

_NUMBER_IN_TITLE = re.compile(r"\d{4}-\d+", re.ASCII)


@dataclass(frozen=True)
class Imprint:
    """A field is empty if the PDF does not state it."""

    release: str = ""
    number: str = ""
    status_url: str = ""
    audit_head: str = ""  # release 1.0.0 has it on the page only

    @property
    def of_later_release(self) -> bool:
        try:
            return Version(self.release) > Version(version("fillcheck"))
        except ValueError:
            return False


def read_imprint(reader: "PdfFileReader") -> Imprint:
    if "/Info" not in reader.trailer_view:
        return Imprint()
    info = reader.trailer_view["/Info"]
    if "/FillcheckRelease" not in info:
        return _of_first_release(reader, info)
    return Imprint(
        release=text_in(info, "/FillcheckRelease"),
        number=text_in(info, "/FillcheckNumber"),
        status_url=text_in(info, "/FillcheckStatusUrl"),
        audit_head=text_in(info, "/FillcheckAuditHead"),
    )


def text_in(dictionary: "DictionaryObject", key: str) -> str:
    value = dictionary[key] if key in dictionary else ""  # noqa: SIM401, `get` follows no reference
    return str(value) if isinstance(value, str) else ""


def _of_first_release(reader: "PdfFileReader", info: "DictionaryObject") -> Imprint:
    """Release 1.0.0 names itself as the creator, and ends the title with the number."""
    program, _, release = text_in(info, "/Creator").partition(" ")
    if program != "Fillcheck":
        return Imprint()
    last_word = text_in(info, "/Title").rpartition(" ")[2]
    number = last_word if _NUMBER_IN_TITLE.fullmatch(last_word) else ""
    return Imprint(release, number, _closing_link(reader))


def _closing_link(reader: "PdfFileReader") -> str:
    """The approval holds the report's only link, and only a few lines follow it."""
    for reference in reversed(list(reader.root["/Pages"]["/Kids"])[-2:]):
        page = reference.get_object()
        for annotation in page["/Annots"] if "/Annots" in page else ():  # noqa: SIM401
            link = annotation.get_object()
            if "/A" in link and (address := text_in(link["/A"], "/URI")):
                return address
    return ""

"""The head of the audit chain that a signed report prints.

A report states it in its imprint too. Release 1.0.0 did not, so its head is read back from the
glyphs on the page. That relies on how WeasyPrint 70 wrote those files, which can no longer change.
"""

import io
import re
import unicodedata

from pyhanko.pdf_utils.generic import DictionaryObject
from pyhanko.pdf_utils.reader import PdfFileReader

from budgets.verifying.imprint import Imprint

_HEAD = re.compile(r"(\d+):([0-9a-f]{64})")
_FONT_OR_GLYPHS = re.compile(rb"(/\S+) [\d.]+ Tf|<([0-9a-f]+)>")
_MAPPING = re.compile(rb"<([0-9a-f]{4})> <([0-9a-f]*)>")


def printed_head(pdf: bytes, imprint: Imprint) -> tuple[int, str] | None:
    """The PDF must bear the installation's own seal, because it is read without limits."""
    if imprint.release == "1.0.0":
        return _head_in_glyphs(pdf)
    stated = _HEAD.fullmatch(imprint.audit_head)
    return (int(stated[1]), stated[2]) if stated else None


def _head_in_glyphs(pdf: bytes) -> tuple[int, str] | None:
    """The approval is the report's last part, so no remark that quotes a head comes after it."""
    pages = PdfFileReader(io.BytesIO(pdf), strict=False).root["/Pages"]["/Kids"]
    for page in reversed(list(pages)):
        if heads := _HEAD.findall(_text(page.get_object())):
            return int(heads[-1][0]), heads[-1][1]
    return None


def _text(page: DictionaryObject) -> str:
    fonts = page["/Resources"]["/Font"]
    letters = {name.encode(): _letters(fonts[name]) for name in fonts}
    font: dict[bytes, str] = {}
    text = []
    for name, glyphs in _FONT_OR_GLYPHS.findall(page["/Contents"].data):
        font = letters.get(name, font)
        text += [font.get(glyphs[at : at + 4], "") for at in range(0, len(glyphs), 4)]
    return unicodedata.normalize("NFKC", "".join(text))  # "ff" may be one glyph


def _letters(font: DictionaryObject) -> dict[bytes, str]:
    return {
        glyph: bytes.fromhex(letters.decode()).decode("utf-16-be", "replace")
        for glyph, letters in _MAPPING.findall(font["/ToUnicode"].data)
    }

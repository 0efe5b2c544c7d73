"""Text from a file's bytes, however an editor or a spreadsheet saved it."""

import codecs
import re

from metrology.messages import BadInput

SAMPLE_BYTES = 4096

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Three high letters in a row, or one of the units г, кг, мг, л and мл.
_CYRILLIC_WORD = re.compile(
    rb"(?<![A-Za-z])(?:[\xc0-\xff]{3}|[\xea\xec\xca\xcc]?[\xe3\xeb\xc3\xcb](?![A-Za-z\xc0-\xff]))"
)
_SOUTH_SLAVIC_LETTER = re.compile(rb"[\x8a\x8e\x9a\x9e\xc6\xd0\xe6\xf0]|\xe8[aeiouk]")


def decode_text(data: bytes) -> str:
    """The bytes may be UTF-8, -16 or -32, with or without a mark, or in a Windows code page.

    The code pages agree on every digit, mark and Latin unit. So choosing the wrong one can
    garble a heading, but never change a number.
    """
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = encoding or _wide_encoding(data[:SAMPLE_BYTES])
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise BadInput("The file is damaged or is not text.", code="not-text") from error
        text = data.decode(_code_page(data), errors="replace")
    if "\0" in text:
        raise BadInput("The file is damaged or is not text.", code="not-text")
    return text.lstrip("\ufeff").removesuffix("\x1a")  # DOS programs end a file with Ctrl-Z


def _wide_encoding(sample: bytes) -> str | None:
    """UTF-16 and -32 without a byte-order mark are recognised by their zero bytes.

    Digits and line ends have such bytes, at places that tell the byte order.
    """
    if b"\0" not in sample:
        return None
    if len(sample) % 4 == 0:
        if not any(sample[2::4] + sample[3::4]):
            return "utf-32-le"
        if not any(sample[0::4] + sample[1::4]):
            return "utf-32-be"
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 10 < len(sample):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _code_page(data: bytes) -> str:
    # A column of numbers has too few letters for statistical detection.
    if _CYRILLIC_WORD.search(data):
        return "cp1251"
    return "cp1250" if _SOUTH_SLAVIC_LETTER.search(data) else "cp1252"

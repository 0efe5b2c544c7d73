import pytest

from metrology.messages import BadInput
from metrology.reading.encoding import decode_text


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("text", ["5", "Маса ℮\r\n498,5\r\n"])
def test_unicode_is_read_with_or_without_a_mark(text, encoding, mark):
    assert decode_text((mark + text).encode(encoding)) == text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Füllmenge (µg)\n1\u00a0085,7", "cp1252"),
        ("Größe\n1’085.7", "cp1252"),
        ("Težina, količina\n498,5", "cp1250"),
        ("Маса\n498,5", "cp1251"),
        ("498,5 кг", "cp1251"),
    ],
)
def test_windows_code_pages_are_told_apart(text, encoding):
    assert decode_text(text.encode(encoding)) == text


@pytest.mark.parametrize("data", [b"\xff\xfe4\x009", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\0"])
def test_a_damaged_or_binary_file_is_refused(data):
    with pytest.raises(BadInput, match="not text"):
        decode_text(data)

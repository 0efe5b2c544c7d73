import asyncio
import io
from concurrent.futures import ThreadPoolExecutor

import pytest
from cryptography.hazmat.primitives.asymmetric import ec
from pyhanko.pdf_utils.reader import PdfFileReader

from metrology.messages import BadInput
from tests.budgets.seal_examples import authority, issue, rsa_key
from tests.budgets.signed_examples import pdfsig, poppler, signed, small_report

KEYS = {
    "P-256": lambda: issue(),
    "P-521": lambda: issue(key=ec.generate_private_key(ec.SECP521R1())),
    "RSA with a chain": lambda: issue(key=rsa_key(), by=authority("Branch", by=authority())),
}


@pytest.mark.parametrize("kind", KEYS)
def test_poppler_finds_a_valid_pades_signature_over_the_whole_file(kind, tmp_path):
    said = pdfsig(tmp_path, signed(KEYS[kind]()))
    assert "Signature is Valid." in said
    assert "Total document signed" in said
    assert "ETSI.CAdES.detached" in said
    assert "Common Name: Example Seal" in said


@pytest.mark.parametrize("kind", KEYS)
def test_signing_keeps_what_pdf_a_3_asks_for(kind, tmp_path):
    pdf = signed(KEYS[kind]())
    assert pdf.startswith(small_report().pdf)
    assert poppler(tmp_path, pdf, "pdfinfo").split("PDF version:")[1].strip() == "1.7"
    fonts = poppler(tmp_path, pdf, "pdffonts").splitlines()[2:]
    assert {font.split()[-5] for font in fonts} == {"yes"}  # embedded
    root = PdfFileReader(io.BytesIO(pdf)).root
    assert b'pdfaid:part="3"' in root["/Metadata"].data
    assert (
        root["/Metadata"].data
        == PdfFileReader(io.BytesIO(small_report().pdf)).root["/Metadata"].data
    )
    assert root["/OutputIntents"] and root["/AF"]
    [field] = (field.get_object() for field in root["/AcroForm"]["/Fields"])
    assert field["/F"] & 0b100111 == 0b100  # printed, and in no way hidden
    assert list(field["/AP"]) == ["/N"]
    assert list(field["/Rect"]) == [50, 60, 300, 120]


def test_the_signature_names_the_signer_and_its_meaning_in_any_script():
    pdf = signed(issue(), signer="Пример (nadzornik) \\", meaning="Geprüft – đ")
    [signature] = PdfFileReader(io.BytesIO(pdf)).embedded_signatures
    assert signature.sig_object["/Name"] == "Пример (nadzornik) \\"
    assert signature.sig_object["/Reason"] == "Geprüft – đ"


def test_a_key_that_expired_after_it_was_opened_signs_nothing():
    with pytest.raises(BadInput, match="expired on"):
        signed(issue(days=(-9, -1)))


def test_threads_sign_at_once_with_one_key(tmp_path):
    key, rendered = issue(key=rsa_key()), small_report()
    with ThreadPoolExecutor(6) as pool:
        reports = list(pool.map(lambda n: signed(key, rendered, signer=f"Signer {n}"), range(6)))
    for number, pdf in enumerate(reports):
        assert f"Signer {number}".encode() in pdf.replace(b"\\040", b" ")
        assert "Signature is Valid." in pdfsig(tmp_path, pdf)


def test_signing_works_inside_a_running_event_loop(tmp_path):
    async def sign():
        return signed(issue())

    with ThreadPoolExecutor(1) as pool:
        assert "Signature is Valid." in pdfsig(tmp_path, pool.submit(asyncio.run, sign()).result())

import io
import itertools
import subprocess
from datetime import timedelta

import pytest
from asn1crypto import tsp
from pyhanko.pdf_utils.reader import PdfFileReader

from budgets.sealing import timestamp
from metrology.messages import BadInput
from tests.budgets.seal_examples import issue
from tests.budgets.signed_examples import pdfsig, signed
from tests.support.timestamps import timestamp_server as timestamp_server


def refusal(server):
    with pytest.raises(BadInput, match="Nothing was signed") as caught:
        signed(issue(), timestamp_url=server.url)
    return str(caught.value)


def test_one_request_gives_a_time_stamp_that_openssl_accepts(timestamp_server, tmp_path):
    pdf = signed(issue(), timestamp_url=timestamp_server.url)
    assert len(timestamp_server.requests) == 1
    assert "Signature is Valid." in pdfsig(tmp_path, pdf)
    signer = PdfFileReader(io.BytesIO(pdf)).embedded_signatures[0].signer_info
    (tmp_path / "token").write_bytes(signer["unsigned_attrs"][0]["values"][0].dump())
    (tmp_path / "signature").write_bytes(signer["signature"].native)
    command = "openssl ts -verify -token_in -in token -data signature -CAfile".split()  # noqa: SIM905
    trusted = timestamp_server.folder / "certificate.pem"
    said = subprocess.run([*command, trusted], cwd=tmp_path, capture_output=True, text=True)
    assert "Verification: OK" in said.stdout


def test_a_service_that_is_down_is_named_without_its_password(timestamp_server, caplog):
    timestamp_server.stop()
    timestamp_server.url = timestamp_server.url.replace("//", "//account:hidden@")
    assert refusal(timestamp_server) == (
        "The time-stamp service cannot be reached. The connection failed (Connection refused). "
        "Nothing was signed."
    )
    assert "No time stamp from 127.0.0.1" in caplog.text and "Connection refused" in caplog.text
    assert "hidden" not in caplog.text


def test_plain_http_at_an_https_address_is_named(timestamp_server):
    timestamp_server.url = timestamp_server.url.replace("http:", "https:")
    assert "does not speak HTTPS" in refusal(timestamp_server)


@pytest.mark.parametrize("status", [302, 401, 503])
def test_another_http_status_is_reported(timestamp_server, status):
    timestamp_server.status = status
    assert f"HTTP status {status}" in refusal(timestamp_server)


def test_an_answer_that_trickles_is_given_up(timestamp_server, monkeypatch):
    def trickle(request):
        while not timestamp_server.stopped.wait(0.05):
            yield b"0"

    monkeypatch.setattr(timestamp, "TIMEOUT_SECONDS", 0.3)
    timestamp_server.answer = trickle
    assert "did not answer within 0.3 seconds" in refusal(timestamp_server)


def test_an_endless_answer_is_cut_off(timestamp_server):
    timestamp_server.answer = lambda request: itertools.repeat(b"0" * 4096)
    assert "more than 20 kB" in refusal(timestamp_server)


def edited(request, edit):
    parsed = tsp.TimeStampReq.load(request)
    edit(parsed)
    return parsed.dump(force=True)


def other_nonce(request):
    request["nonce"] = 7


def other_digest(request):
    request["message_imprint"]["hashed_message"] = bytes(32)


RUBBISH = {
    "nothing": lambda stamp, request: b"",
    "a page": lambda stamp, request: b"<html>Log in to the guest network</html>",
    "a refusal": lambda stamp, request: stamp(b"no request"),
    "cut off": lambda stamp, request: stamp(request)[:-40],
    "a false signature": lambda stamp, request: stamp(request)[:-8] + bytes(8),
    "another nonce": lambda stamp, request: stamp(edited(request, other_nonce)),
    "another digest": lambda stamp, request: stamp(edited(request, other_digest)),
}


@pytest.mark.parametrize("kind", RUBBISH)
def test_rubbish_is_not_taken_for_a_time_stamp(timestamp_server, kind):
    timestamp_server.answer = lambda request: RUBBISH[kind](timestamp_server.stamp, request)
    causes = {"a refusal": "rejection, bad_data_format", "another nonce": "to another request"}
    causes |= dict.fromkeys(("a false signature", "another digest"), "of something else")
    assert causes.get(kind, "is no time stamp") in refusal(timestamp_server)


def test_clocks_that_disagree_are_reported(timestamp_server, monkeypatch):
    monkeypatch.setattr(timestamp, "MAX_CLOCK_DIFFERENCE", timedelta(0))
    assert "clock" in refusal(timestamp_server)

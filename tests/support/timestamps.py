"""An RFC 3161 service on loopback. Its time stamps are made by `openssl ts`."""

import subprocess
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.x509.oid import ExtendedKeyUsageOID

from tests.budgets.seal_examples import issue, pem

CONFIGURATION = """\
[tsa]
default_tsa = example
[example]
serial = serial
signer_cert = certificate.pem
signer_key = key.pem
signer_digest = sha256
default_policy = 2.999.1
digests = sha256
ess_cert_id_alg = sha256
"""


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        request = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.requests.append(request)
        answer = self.server.answer(request)
        self.send_response(self.server.status)
        self.send_header("Content-Type", "application/timestamp-reply")
        self.end_headers()
        for chunk in [answer] if isinstance(answer, bytes) else answer:
            self.wfile.write(chunk)

    def log_message(self, *args):
        pass


class TimestampServer(ThreadingHTTPServer):
    """Use `url`. For a fault, call `stop()`, or set `status`, or set `answer(request)`."""

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/"
        self.folder, self.requests, self.status, self.answer = folder, [], 200, self.stamp
        self.stopped, self.serial_lock = threading.Event(), threading.Lock()
        key = issue("Example Time Stamps", purposes=[ExtendedKeyUsageOID.TIME_STAMPING])
        (folder / "tsa.cnf").write_text(CONFIGURATION)
        (folder / "certificate.pem").write_bytes(pem(key))
        (folder / "key.pem").write_bytes(
            key.private_key.private_bytes(
                serialization.Encoding.PEM,
                serialization.PrivateFormat.PKCS8,
                serialization.NoEncryption(),
            )
        )
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def stamp(self, request):
        command = ["openssl", "ts", "-reply", "-config", "tsa.cnf", "-queryfile", "query"]
        with self.serial_lock:
            (self.folder / "query").write_bytes(request)
            return subprocess.run(command, cwd=self.folder, capture_output=True, check=True).stdout

    def handle_error(self, request, client_address):
        """A client that has given up is what some tests are about."""

    def stop(self):
        self.stopped.set()
        self.shutdown()
        self.server_close()


@pytest.fixture
def timestamp_server(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server = TimestampServer(tmp_path_factory.mktemp("timestamps"))
    yield server
    server.stop()

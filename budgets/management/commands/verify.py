import json
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from cryptography import x509
from cryptography.utils import CryptographyDeprecationWarning
from django.core.management.base import CommandParser
from django.db import Error, connection

from budgets.sealing.certificate_files import MAX_CERTIFICATES_BYTES, read_certificates
from budgets.sealing.keys import fingerprint, short_name, utc_text
from budgets.sealing.seals import sealed_certificates
from budgets.verifying.verification import MAX_PDF_BYTES, Verification, verify
from common.commands import PlainCommand, read_file
from metrology.messages import located, one_line, quoted

DATABASE_TIMEOUT_SECONDS = 5
NOT_STATED = "not stated"


class Command(PlainCommand):
    help = "Check a report's signature and signer, then evaluate its record again and compare."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE.pdf")
        parser.add_argument(
            "--trust",
            action="append",
            default=[],
            metavar="CERT.pem",
            help="a seal's certificate or its authority's, as PEM or DER; may be repeated",
        )
        parser.add_argument("--json", action="store_true", help="one line of JSON")

    def handle(self, *args: Any, **options: Any) -> None:
        warnings.simplefilter("ignore", CryptographyDeprecationWarning)
        path = options["file"]
        trusted = [certificate for name in options["trust"] for certificate in _given(name)]
        with located(one_line(path)):
            found = verify(read_file(path, limit=MAX_PDF_BYTES), trusted + self.own_seals())
        line = one_line(f"{path}: {found.sentence}")
        if options["json"]:
            self.stdout.write(json.dumps({"file": path, **_as_json(found)}))
        elif found.outcome == "trusted":
            self.stdout.write("\n".join([line, *map(one_line, _particulars(found))]))
        else:
            self.stderr.write(line)
            if found.outcome == "later-release":
                self.stdout.write("\n".join(map(one_line, _particulars(found))))
        if found.outcome != "trusted":
            sys.exit(1)

    def own_seals(self) -> list[x509.Certificate]:
        database = connection.settings_dict
        try:
            if connection.vendor != "sqlite":
                database["OPTIONS"].setdefault("connect_timeout", DATABASE_TIMEOUT_SECONDS)
            elif not Path(database["NAME"]).is_file():  # connecting would create it
                return []
            return sealed_certificates()
        except (Error, OSError):
            self.stderr.write("The installation's database cannot be read, so only --trust counts.")
            return []


def _given(path: str) -> list[x509.Certificate]:
    with located(one_line(path)):
        return read_certificates(read_file(path, limit=MAX_CERTIFICATES_BYTES))


def _particulars(found: Verification) -> Iterator[str]:
    if found.record:
        yield f"Verdict: {found.verdict}, for {quoted(found.record.product.name)}"
    else:
        yield f"Verdict: not recomputed ({found.not_understood})"
    yield f"Report number: {found.imprint.number or NOT_STATED}"
    yield f"Edition: {found.edition or NOT_STATED}"
    yield f"Fillcheck release: {found.imprint.release or NOT_STATED}"
    yield from _signing(found)
    page = found.imprint.status_url
    where = f"Check that on its page: {page}" if page else "Ask the department."
    yield f"This file cannot tell whether the report is still current. {where}"


def _signing(found: Verification) -> Iterator[str]:
    assert found.certificate
    subject, issuer = found.certificate.subject, found.certificate.issuer
    origin = "self-issued" if subject == issuer else f"issued by {short_name(issuer)}"
    yield f"Signed by: {found.signer}"
    yield f"Meaning: {found.meaning}"
    if found.signed_at:
        yield f"Signed at: {utc_text(found.signed_at)}, by the signer's clock"
    if stamp := found.timestamp:
        service = short_name(stamp.service.subject)
        yield f"Time stamp: {utc_text(stamp.time)}, by {service} (whose identity is not checked)"
    yield f"Seal: {short_name(subject)} ({origin})"
    yield f"SHA-256 fingerprint: {fingerprint(found.certificate)}"


def _as_json(found: Verification) -> dict[str, Any]:
    stamp = found.timestamp
    return {
        "outcome": found.outcome,
        "message": str(found.sentence),
        "signer_trusted": found.signer_trusted,
        "seal": found.certificate and _certificate(found.certificate),
        "signer": found.signer or None,
        "meaning": found.meaning or None,
        "signed_at": found.signed_at and found.signed_at.isoformat(),
        "timestamp": stamp and {"time": stamp.time.isoformat(), **_certificate(stamp.service)},
        "number": found.imprint.number or None,
        "edition": found.edition,
        "release": found.imprint.release or None,
        "status_url": found.imprint.status_url or None,
        "verdict": found.verdict,
        "differences": [difference._asdict() for difference in found.differences],
        "record": found.record and found.record.as_json(),
    }


def _certificate(certificate: x509.Certificate) -> dict[str, str]:
    return {
        "subject": short_name(certificate.subject),
        "issuer": short_name(certificate.issuer),
        "fingerprint": fingerprint(certificate),
    }

"""Sealing a rendered report."""

import warnings
from datetime import UTC, datetime
from typing import TYPE_CHECKING

from budgets.sealing.keys import SigningKey, check_certificate

if TYPE_CHECKING:
    from budgets.report.pdf import Rendered

# pyHanko imports DSA, which no seal may use.
warnings.filterwarnings("ignore", "DSA is deprecated", module="pyhanko")


def sign_pdf(
    rendered: "Rendered", key: SigningKey, *, signer: str, meaning: str, timestamp_url: str = ""
) -> bytes:
    """The report gets a PAdES signature. This uses no database and shares nothing between threads.

    It raises `BadInput` if the certificate may not sign now, or if the time-stamp service fails.
    """
    from budgets.sealing.pades import append_signature  # pyHanko is slow to import

    check_certificate(key.certificate, at=datetime.now(UTC))
    return append_signature(
        rendered, key, signer=signer, meaning=meaning, timestamp_url=timestamp_url
    )

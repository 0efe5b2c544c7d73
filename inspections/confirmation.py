"""One password confirms a list of reports, which are then signed over several requests.

The page carries the confirmation from one request to the next, encrypted for this login alone.
So the server stores no passphrase, and any node can go on.
"""

import base64
import json
import time
from dataclasses import asdict, dataclass, field

from cryptography.fernet import Fernet, InvalidToken
from django.contrib.sessions.backends.base import SessionBase
from django.utils.crypto import salted_hmac
from django.views.decorators.debug import sensitive_variables

VALID_SECONDS = 15 * 60


@dataclass
class Entry:
    """An entry gets either its report's number or the reason why it was not signed."""

    pk: int
    revision: int
    number: str = ""
    refusal: str = ""


@dataclass
class Confirmation:
    entries: list[Entry]
    back: str  # the page to which the signer is led at the end
    passphrase: str = field(repr=False)
    given_at: float = field(default_factory=time.time)

    @property
    def waiting(self) -> list[Entry]:
        return [entry for entry in self.entries if not (entry.number or entry.refusal)]

    @property
    def has_expired(self) -> bool:
        return time.time() > self.given_at + VALID_SECONDS


@sensitive_variables()
def encrypted(session: SessionBase, confirmation: Confirmation) -> str:
    return _cipher(session).encrypt(json.dumps(asdict(confirmation)).encode()).decode()


@sensitive_variables()
def decrypted(session: SessionBase, token: str) -> Confirmation | None:
    """A token that was altered, or given to another login, confirms nothing."""
    try:
        fields = json.loads(_cipher(session).decrypt(token.encode()))
    except InvalidToken:
        return None
    return Confirmation(**fields | {"entries": [Entry(**entry) for entry in fields["entries"]]})


def _cipher(session: SessionBase) -> Fernet:
    assert session.session_key
    key = salted_hmac("fillcheck confirmation", session.session_key, algorithm="sha256")
    return Fernet(base64.urlsafe_b64encode(key.digest()))

"""What a supervisor has approved and not yet signed. It lasts as long as their login.

An approval is an inspection's key with the revision that was seen. A page proves what it showed
by a receipt, which needs no write to the session, so that tabs opened together lose nothing.
"""

from collections.abc import Iterable, Mapping

from django.contrib.sessions.backends.base import SessionBase
from django.core import signing

from inspections.models import Inspection

_KEY = "approved"


def approved(session: SessionBase) -> dict[int, int]:
    """The approvals are in the order in which they were given."""
    return dict(session.get(_KEY, []))


def approve(session: SessionBase, revisions: Mapping[int, int]) -> None:
    session[_KEY] = list((approved(session) | dict(revisions)).items())


def take_off(session: SessionBase, keys: Iterable[int]) -> None:
    if gone := set(keys) & set(approved(session)):
        session[_KEY] = [pair for pair in approved(session).items() if pair[0] not in gone]


def unsigned(session: SessionBase) -> list[Inspection]:
    """The list has each approved inspection that nobody has signed, also if it has changed."""
    keys = list(approved(session))
    found = Inspection.objects.filter(report=None).in_bulk(keys)
    return [found[pk] for pk in keys if pk in found]


def receipt_for(session: SessionBase, revisions: Mapping[int, int]) -> str:
    return _signer(session).sign_object(list(revisions.items()))


def shown_by(session: SessionBase, receipt: str) -> dict[int, int]:
    """A receipt that was not given to this login shows nothing."""
    try:
        return dict(_signer(session).unsign_object(receipt))
    except signing.BadSignature:
        return {}


def _signer(session: SessionBase) -> signing.Signer:
    return signing.Signer(salt=f"fillcheck shown {session.session_key}")

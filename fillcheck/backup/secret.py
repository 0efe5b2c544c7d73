"""A backup holds the seals, encrypted, but never the secret that opens them."""

import os

from budgets.models import Seal
from budgets.sealing.seals import opens_with_secret
from fillcheck import installation
from metrology.messages import Message


def reminder() -> Message:
    return Message(
        "The secret that opens the seals is not in it. Keep a copy of %(place)s somewhere else.",
        place=_place(),
    )


def mismatch() -> Message | None:
    """A warning is returned if the installation's secret does not open the seals.

    That is no reason to refuse a restore: the secret can be put right later, and may be lost.
    """
    if all(map(opens_with_secret, Seal.objects.filter(retired_at=None).only("encrypted_key"))):
        return None
    return Message(
        "Warning: the secret here does not open the seals, so they cannot sign. Put the one that "
        "they were made with into %(place)s. If it is lost, an admin issues a new seal and "
        "supervisors load theirs again; signed reports stay valid.",
        place=_place(),
    )


def _place() -> str:
    variable = "FILLCHECK_SECRET_KEY"
    return variable if os.environ.get(variable) else str(installation.secret_file())

"""Case references, such as K7QF2-M9XAB. They tell nothing of how many inspections there are."""

import re
from uuid import UUID, uuid4

_LETTERS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # Crockford's, without those that are misread
_GROUP = 5


def new_reference() -> str:
    return reference_from(uuid4())


def is_reference(text: str) -> bool:
    return re.fullmatch(f"[{_LETTERS}]{{{_GROUP}}}-[{_LETTERS}]{{{_GROUP}}}", text) is not None


def reference_from(uuid: UUID) -> str:
    """The 50 bits are the UUID's last, which are all random."""
    letters = "".join(_LETTERS[uuid.int >> 5 * place & 31] for place in range(2 * _GROUP))
    return f"{letters[:_GROUP]}-{letters[_GROUP:]}"

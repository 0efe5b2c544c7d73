"""The audit trail, which records who changed what, when and why."""

from accounts.audit.chain import chain_faults, head, history, key_of, log, log_change, snapshot
from accounts.audit.codes import stored_as

__all__ = [
    "chain_faults",
    "head",
    "history",
    "key_of",
    "log",
    "log_change",
    "snapshot",
    "stored_as",
]

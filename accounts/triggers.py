"""Released migrations import the trigger steps from this path."""

from common.triggers import append_only, refuse

__all__ = ["append_only", "refuse"]

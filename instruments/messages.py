"""Country modules that were written for release 1.0.0 import their messages from this path."""

from metrology.messages import BadInput, Message

__all__ = ["BadInput", "Message"]

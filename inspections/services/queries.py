"""The answer of a service to a value that it keeps only once the inspector confirms it."""

from common.localising import say
from metrology.messages import Message


class Queried(Exception):
    def __init__(self, message: Message) -> None:
        super().__init__(say(message))
        self.message = message

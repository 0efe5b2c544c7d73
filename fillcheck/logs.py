"""The server's log, which shows no secret and no token from a link.

An outage takes one line there, without a traceback.
"""

import logging
import re
from collections.abc import Iterable

from fillcheck.outages import outage_behind

_TOKEN_IN_PATH = re.compile(r"(?<=/)[\w:%-]{20,}")
_SHORTEST_SECRET = 8  # masking a shorter one would garble the log, and give it away by that


class DiscreetFormatter(logging.Formatter):
    def __init__(self, secrets: Iterable[str | None]) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s %(message)s")
        self.secrets = [secret for secret in secrets if secret and len(secret) >= _SHORTEST_SECRET]

    def format(self, record: logging.LogRecord) -> str:
        record = logging.makeLogRecord(vars(record))
        record.msg, record.args = _TOKEN_IN_PATH.sub("***", record.getMessage()), None
        error = record.exc_info[1] if record.exc_info else None
        if outage_behind(error):
            record.msg += f" ({' '.join(str(error).split())})"
        if outage_behind(error) or record.name.startswith("django.security."):
            record.exc_info = record.exc_text = None
        line = super().format(record)
        for secret in self.secrets:
            line = line.replace(secret, "***")
        return line

"""A process of its own for the typesetter, which takes one job at a time through a pipe.

Typesetting keeps Python's interpreter busy for a second or more. In a server's own process every
reading would wait for it. `multiprocessing` would start a third process to track resources, and
a pool's worker would outlive a server that is killed.

A job or an answer is one line of JSON, followed by the raw files whose sizes that line gives.
"""

import json
import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, NamedTuple

from metrology.messages import BadInput

logger = logging.getLogger(__name__)


class Packet(NamedTuple):
    fields: dict[str, Any]
    files: list[bytes]


class Worker:
    """The process starts at the first job, again if it has died, and ends with this one.

    It runs `module`, which must call `answer_jobs`.
    """

    def __init__(self, module: str) -> None:
        self.module = module
        self.process: subprocess.Popen[bytes] | None = None

    def ask(self, job: Packet, *, seconds: float) -> Packet:
        """A process that has not answered within `seconds` is killed."""
        if self.process is None or self.process.poll() is not None:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", self.module],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            )
        assert self.process.stdin and self.process.stdout
        alarm, began = threading.Timer(seconds, self.process.kill), time.monotonic()
        alarm.daemon = True
        alarm.start()
        try:
            _send(job, self.process.stdin)
            return _receive(self.process.stdout)
        except (OSError, EOFError, ValueError) as error:
            self.process.kill()
            status, took = self.process.wait(), time.monotonic() - began
            logger.error("The typesetter ended with status %s after %.0f s.", status, took)
            if took >= seconds:
                raise BadInput(
                    "The PDF was not made within %(seconds)s seconds. Nothing is lost; try again.",
                    code="typesetter-timeout",
                    seconds=round(seconds),
                ) from error
            raise BadInput(
                "The PDF could not be made. Nothing is lost; try again.", code="typesetter-failed"
            ) from error
        finally:
            alarm.cancel()


def answer_jobs(work: Callable[[Packet], Packet]) -> None:
    """The worker ends when its input closes, which happens however the server ends."""
    for stop in (signal.SIGINT, signal.SIGTERM):  # both are for the server, whose end is ours
        signal.signal(stop, signal.SIG_IGN)
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # what a library prints is no answer
    with suppress(EOFError, BrokenPipeError), answers:
        while True:
            _send(work(_receive(sys.stdin.buffer)), answers)


def _send(packet: Packet, pipe: IO[bytes]) -> None:
    heading = json.dumps([packet.fields, [len(file) for file in packet.files]])
    pipe.writelines([heading.encode(), b"\n", *packet.files])
    pipe.flush()


def _receive(pipe: IO[bytes]) -> Packet:
    heading = pipe.readline()
    if not heading.endswith(b"\n"):
        raise EOFError
    fields, sizes = json.loads(heading)
    files = [pipe.read(size) for size in sizes]
    if [len(file) for file in files] != sizes:
        raise EOFError
    return Packet(fields, files)

"""The parts that Fillcheck's commands share.

A command answers bad input with one line and status 1, never with a traceback.
"""

import os
import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from metrology.messages import BadInput

_CHUNK_BYTES = 1 << 16


class PlainCommand(BaseCommand):
    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        *("--version", "--verbosity", "--settings", "--pythonpath"),
        *("--traceback", "--no-color", "--force-color"),
    }

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, **kwargs)
        parser.called_from_command_line = False  # raise CommandError, do not exit with 2
        return parser

    def run_from_argv(self, argv: list[str]) -> None:
        try:
            super().run_from_argv(argv)
        except (BadInput, CommandError) as refusal:
            sys.exit(str(refusal))
        except BrokenPipeError:  # the reader, such as `head`, has seen enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(1)


def read_file(path: str, *, limit: int) -> bytes:
    """Reading stops at most one chunk past the limit.

    So the caller can refuse an endless file at once.
    """
    try:
        with Path(path).open("rb") as file:
            chunks = iter(partial(file.read, _CHUNK_BYTES), b"")
            return b"".join(islice(chunks, limit // _CHUNK_BYTES + 1))
    except OSError as error:
        raise BadInput(
            "The file cannot be read (%(cause)s).", code="file-unreadable", cause=error.strerror
        ) from error


@contextmanager
def written_whole(target: Path, *, mode: int = 0o666) -> Iterator[IO[bytes]]:
    """The file is written under a temporary name, and gets its own name only when it is whole.

    So a full disk leaves neither half a file nor a spoilt one.
    """
    unfinished = target.with_name(f".fillcheck-{secrets.token_hex(8)}.partial")
    try:
        with open(unfinished, "xb", opener=partial(os.open, mode=mode)) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        unfinished.replace(target)
    finally:
        unfinished.unlink(missing_ok=True)

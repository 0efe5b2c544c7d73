import os
import secrets
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from budgets.record import read_record
from budgets.report.pdf import render_report
from instruments.command import PlainCommand, read_file
from instruments.messages import BadInput, located
from instruments.schema import MAX_JSON_BYTES


class Command(PlainCommand):
    help = "Write the report of a record as a PDF, marked as a draft."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("record", metavar="RECORD")
        parser.add_argument("-o", "--output", required=True, metavar="FILE.pdf")
        parser.add_argument("--language", metavar="L", help="en, de or sr; else the record's own")

    def handle(self, *args: Any, **options: Any) -> None:
        source, output = options["record"], options["output"]
        with located(source):
            record = read_record(read_file(source, limit=MAX_JSON_BYTES))
        try:
            target = Path(os.path.realpath(output))
            if target.exists() and target.samefile(source):
                raise BadInput("This is the record itself. Name another file.").at(output)
            if target.exists() and not target.is_file():
                raise BadInput("This is not a file. Name one, such as report.pdf.").at(output)
        except OSError as error:
            raise _unwritable(error).at(output) from error
        pdf = render_report(record, language=options["language"]).pdf
        try:
            _write_whole(target, pdf)
        except OSError as error:
            raise _unwritable(error).at(output) from error
        self.stdout.write(output)


def _unwritable(error: OSError) -> BadInput:
    return BadInput("The file cannot be written (%(cause)s).", cause=error.strerror)


def _write_whole(target: Path, content: bytes) -> None:
    """The name is given last, so that a full disk leaves neither half a file nor a spoilt one."""
    unfinished = target.with_name(f".fillcheck-{secrets.token_hex(8)}.part")
    try:
        with unfinished.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        unfinished.replace(target)
    finally:
        unfinished.unlink(missing_ok=True)

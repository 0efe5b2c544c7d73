import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from budgets.report.fonts import unprintable
from budgets.report.pdf import render_report
from common.commands import PlainCommand, read_file, written_whole
from metrology.evaluation import evaluate
from metrology.messages import BadInput, located
from metrology.record.parsing import read_record
from metrology.schema import MAX_JSON_BYTES


class Command(PlainCommand):
    help = "Write the report of a record as a PDF, marked as a draft."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("record", metavar="RECORD")
        parser.add_argument("-o", "--output", required=True, metavar="FILE.pdf")
        parser.add_argument("--language", metavar="L", help="en, de or sr; else the record's own")

    def handle(self, *args: Any, **options: Any) -> None:
        source, output = options["record"], options["output"]
        with located(source):
            evaluation = evaluate(read_record(read_file(source, limit=MAX_JSON_BYTES)))
        with _writing(output):
            target = Path(os.path.realpath(output))
            if target.exists() and target.samefile(source):
                raise BadInput(
                    "This is the record itself. Name another file.", code="output-is-input"
                )
            if target.exists() and not target.is_file():
                raise BadInput(
                    "This is not a file. Name one, such as report.pdf.", code="not-a-file"
                )
        pdf = render_report(evaluation, language=options["language"]).pdf
        with _writing(output), written_whole(target) as file:
            file.write(pdf)
        self.stdout.write(output)
        if warning := unprintable(evaluation.record):
            self.stderr.write(str(warning))


@contextmanager
def _writing(output: str) -> Iterator[None]:
    with located(output):
        try:
            yield
        except OSError as error:
            cause = error.strerror
            raise BadInput(
                "The file cannot be written (%(cause)s).", code="file-unwritable", cause=cause
            ) from error

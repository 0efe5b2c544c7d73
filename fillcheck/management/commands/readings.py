import json
from argparse import ArgumentParser
from typing import Any

from common.commands import PlainCommand, read_file
from metrology.messages import BadInput, located, quoted
from metrology.reading.balance_log import read_log
from metrology.reading.protocols import PROTOCOLS
from metrology.reading.tables import MAX_FILE_BYTES, Question, Row, read_table

MARKS = {".": ".", "point": ".", ",": ",", "comma": ","}


class Command(PlainCommand):
    help = "Print the weighings in a table or a balance's log, in grams, one a line."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", help="CSV, TSV, text or XLSX")
        parser.add_argument("--protocol", choices=PROTOCOLS, help="the file is a balance's log")
        parser.add_argument("--column", help="its heading, its letter or its number from 1")
        parser.add_argument(
            "--decimal-mark",
            choices=MARKS,
            metavar="MARK",
            help="point or comma: settles whether 1.080 is 1.08 or 1080",
        )
        parser.add_argument("--json", action="store_true", help="print a JSON list")

    def handle(self, *args: str, **options: Any) -> None:
        path = options["file"]
        with located(path):
            try:
                rows = _read(path, options["protocol"], options["column"], options["decimal_mark"])
            except Question as question:
                raise _with_options(question) from question

        if options["json"]:
            self.stdout.write(json.dumps([_as_json(row) for row in rows if not row.skipped]))
        for row in rows:
            if row.refused:
                self.stderr.write(f"{path}: line {row.line}: {row.refused}")
            elif row.skipped and any(map(str.isdecimal, row.text)):
                note = f"{path}: line {row.line}: skipped {quoted(row.text)}. {row.skipped}"
                self.stderr.write(note, style_func=str)
            elif row.value is not None and not options["json"]:
                self.stdout.write(f"{row.value:f}")
        if any(row.refused for row in rows):
            raise SystemExit(1)


def _read(path: str, protocol: str | None, column: str | None, mark: str | None) -> list[Row]:
    if protocol and (column or mark):
        raise BadInput(
            "--column and --decimal-mark are for tables, not for a balance's log.",
            code="options-conflict",
        )
    data = read_file(path, limit=MAX_FILE_BYTES)
    if protocol:
        return read_log(data, protocol)
    return read_table(data, column=column, decimal_mark=MARKS.get(mark or "")).rows


def _with_options(question: Question) -> BadInput:
    return BadInput(
        "%(question)s Give %(option)s with one of: %(answers)s",
        code=question.code,
        question=question.message,
        option="--" + question.argument.replace("_", "-"),
        answers=" ".join(quoted(answer) for answer, _ in question.choices),
    )


def _as_json(row: Row) -> dict[str, object]:
    if row.refused:
        return {"line": row.line, "refused": str(row.refused)}
    return {"line": row.line, "grams": f"{row.value:f}"}

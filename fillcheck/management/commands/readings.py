import json
from argparse import ArgumentParser
from dataclasses import fields
from typing import Any

from common.commands import PlainCommand, read_file
from metrology.messages import BadInput, located, quoted
from metrology.reading.prints import NAMES
from metrology.reading.protocols import PROTOCOLS
from metrology.reading.rows import Answers
from metrology.reading.tables import MAX_FILE_BYTES, Question, Row, read_table

MARKS = {".": ".", "point": ".", ",": ",", "comma": ","}
FOR_TABLES = ("column", "decimal_mark", "order", "unit")


class Command(PlainCommand):
    help = "Print the weighings in a table or a balance's log, in grams, one a line."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", help="text, CSV, TSV, XLSX, XLS or ODS")
        parser.add_argument("--protocol", choices=PROTOCOLS, help="the file is this balance's log")
        parser.add_argument("--column", help="its heading, its letter or its number from 1")
        parser.add_argument(
            "--decimal-mark",
            choices=MARKS,
            metavar="MARK",
            help="point or comma: settles whether 1.080 is 1.08 or 1080",
        )
        parser.add_argument("--kind", choices=NAMES, help="the lines or the column to read")
        parser.add_argument("--order", choices=("rows", "columns"), help="how to read a grid")
        parser.add_argument("--unit", help="of the numbers that have none, such as kg")
        parser.add_argument(
            "--each",
            choices=("line", "load"),
            help="what gives one reading, where the balance may have sent continuously",
        )
        parser.add_argument("--json", action="store_true", help="print a JSON list")

    def handle(self, *args: str, **options: Any) -> None:
        path = options["file"]
        with located(path):
            try:
                rows = _read(path, options)
            except Question as question:
                raise _with_options(question) from question

        if options["json"]:
            self.stdout.write(json.dumps([_as_json(row) for row in rows if not row.skipped]))
        for row in rows:
            if row.refused:
                self.stderr.write(f"{path}: line {row.line}: {row.refused}")
            elif row.skipped and any(map(str.isdecimal, row.text)):
                text = quoted(" ".join(row.text.split()))
                note = f"{path}: line {row.line}: skipped {text}. {row.skipped}"
                self.stderr.write(note, style_func=str)
            elif row.value is not None and not options["json"]:
                self.stdout.write(f"{row.value:f}")
        if any(row.refused for row in rows):
            raise SystemExit(1)


def _read(path: str, options: dict[str, Any]) -> list[Row]:
    answers = {field.name: options[field.name] for field in fields(Answers)}
    if options["protocol"] and any(answers[name] for name in FOR_TABLES):
        raise BadInput(
            "--column, --decimal-mark, --order and --unit are for tables, not for a balance's log.",
            code="options-conflict",
        )
    answers["decimal_mark"] = MARKS.get(answers["decimal_mark"])
    data = read_file(path, limit=MAX_FILE_BYTES)
    return read_table(data, protocol=options["protocol"], **answers).rows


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

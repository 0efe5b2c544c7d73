import json
import sys
from typing import Any

from django.core.management.base import CommandParser

from budgets.plain_text import describe
from common.commands import PlainCommand, read_file
from metrology.evaluation import evaluate
from metrology.messages import BadInput, one_line
from metrology.record.parsing import read_record
from metrology.result import result_of
from metrology.schema import MAX_JSON_BYTES


class Command(PlainCommand):
    help = "Work out the uncertainty budget and the verdict of each record."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("records", nargs="+", metavar="RECORD")
        parser.add_argument("--json", action="store_true", help="one line of JSON for each record")
        parser.add_argument("--monte-carlo", action="store_true", help="check the budget too")

    def handle(self, *args: Any, **options: Any) -> None:
        refused = False
        for path in options["records"]:
            try:
                self.show(path, as_json=options["json"], monte_carlo=options["monte_carlo"])
            except BadInput as refusal:
                self.stderr.write(one_line(str(refusal.at(path))))
                refused = True
        if refused:
            sys.exit(1)

    def show(self, path: str, *, as_json: bool, monte_carlo: bool) -> None:
        evaluation = evaluate(read_record(read_file(path, limit=MAX_JSON_BYTES)))
        check = evaluation.monte_carlo() if monte_carlo else None
        if as_json:
            self.stdout.write(json.dumps({"file": path, **result_of(evaluation, check)}))
            return
        lines = [path, *describe(evaluation)]
        if check:
            lines.append(str(check.conclusion(evaluation.record.product.unit)))
        self.stdout.write("\n".join(map(one_line, lines)) + "\n\n")

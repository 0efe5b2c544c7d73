import json
import sys
from typing import Any

from django.core.management.base import CommandParser

from budgets.plain_text import describe
from common.commands import PlainCommand, read_file
from metrology.editions import edition_numbered, newest
from metrology.evaluation import evaluate
from metrology.law.rule_files import MAX_RULE_BYTES, read_rule_set
from metrology.law.rule_set import RuleSet
from metrology.messages import BadInput, located, one_line
from metrology.record.base import Record
from metrology.record.parsing import parse_record, under_edition
from metrology.result import result_of
from metrology.schema import MAX_JSON_BYTES, load_json, parse


class Command(PlainCommand):
    help = "Work out the uncertainty budget and the verdict of each record."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("records", nargs="+", metavar="RECORD")
        parser.add_argument("--json", action="store_true", help="one line of JSON for each record")
        parser.add_argument("--monte-carlo", action="store_true", help="check the budget too")
        parser.add_argument(
            "--edition", type=int, metavar="N", help="judge under this edition of the method"
        )
        parser.add_argument("--rules", metavar="FILE.toml", help="judge under this rule file")

    def handle(self, *args: Any, **options: Any) -> None:
        edition, rules, refused = options["edition"], None, False
        if edition is not None:
            with located("--edition"):
                edition_numbered(edition)
        if options["rules"] is not None:
            with located(one_line(options["rules"])):
                rules = read_rule_set(read_file(options["rules"], limit=MAX_RULE_BYTES))
        for path in options["records"]:
            try:
                record = _record(path, edition, rules)
                self.show(path, record, as_json=options["json"], monte_carlo=options["monte_carlo"])
            except BadInput as refusal:
                self.stderr.write(one_line(str(refusal.at(path))))
                refused = True
        if refused:
            sys.exit(1)

    def show(self, path: str, record: Record, *, as_json: bool, monte_carlo: bool) -> None:
        evaluation = evaluate(record)
        check = evaluation.monte_carlo() if monte_carlo else None
        if as_json:
            self.stdout.write(json.dumps({"file": path, **result_of(evaluation, check)}))
            return
        lines = [path, *describe(evaluation)]
        if check:
            lines.append(str(check.conclusion(evaluation.record.product.unit)))
        self.stdout.write("\n".join(map(one_line, lines)) + "\n\n")


def _record(path: str, edition: int | None, rules: RuleSet | None) -> Record:
    data = load_json(read_file(path, limit=MAX_JSON_BYTES))
    if rules and isinstance(data, dict):
        data["rules"] = rules.key  # whatever the record names or carries is set aside
    record = parse_record(data)
    record = under_edition(record, edition or record.edition)
    return _under_rules(record, rules) if rules else record


def _under_rules(record: Record, rules: RuleSet) -> Record:
    if record.edition == 1:
        raise BadInput(
            "Edition %(edition)s takes no rule file. Give --edition %(newest)s as well.",
            code="field-of-later-edition",
            edition=record.edition,
            newest=newest().number,
        ).at("--rules")
    parts = {name: getattr(record, name) for name in type(record).model_fields}
    return parse(type(record), parts | {"rules": rules})

import json
import multiprocessing
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

import django
from django.apps import apps
from django.core.management.base import CommandParser

from budgets.conformity import rules as country_modules
from common.commands import PlainCommand, read_file
from metrology.editions import edition_numbered, newest
from metrology.evaluation import Evaluation, evaluate
from metrology.law.rule_files import MAX_RULE_BYTES, read_rule_set
from metrology.law.rule_set import RuleSet
from metrology.messages import BadInput, located, one_line
from metrology.record.base import Record
from metrology.record.parsing import parse_record, under_edition
from metrology.result import result_of
from metrology.schema import MAX_JSON_BYTES, load_json, parse

RECORDS_PER_WORKER = 100  # fewer do not repay starting a process


class Output(NamedTuple):
    text: str
    refused: bool = False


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
        manner = {"as_json": options["json"], "monte_carlo": options["monte_carlo"]}
        judge = partial(_output, edition=edition, rules=rules, **manner)
        for text, refusal in _on_all_cores(judge, options["records"]):
            (self.stderr if refusal else self.stdout).write(text)
            refused = refused or refusal
        if refused:
            sys.exit(1)


def _on_all_cores(judge: Callable[[str], Output], paths: list[str]) -> Iterator[Output]:
    """The outputs keep the order of their paths."""
    workers = min(os.cpu_count() or 1, len(paths) // RECORDS_PER_WORKER)
    if workers < 2:
        yield from map(judge, paths)
        return
    yield judge(paths[0])  # the workers inherit what this has loaded
    with multiprocessing.Pool(workers) as pool:
        yield from pool.imap(judge, paths[1:], chunksize=20)


def _output(
    path: str, *, edition: int | None, rules: RuleSet | None, as_json: bool, monte_carlo: bool
) -> Output:
    country_modules.install()
    try:
        evaluation = evaluate(_record(path, edition, rules))
    except BadInput as refusal:
        return Output(one_line(str(refusal.at(path))), refused=True)
    check = evaluation.monte_carlo() if monte_carlo else None
    if as_json:
        return Output(json.dumps({"file": path, **result_of(evaluation, check)}))
    lines = [path, *_described(evaluation)]
    if check:
        lines.append(str(check.conclusion(evaluation.record.product.unit)))
    return Output("\n".join(map(one_line, lines)) + "\n\n")


def _described(evaluation: Evaluation) -> Iterable[str]:
    """Only text needs Django's apps, and loading them takes as long as a hundred records."""
    if not apps.ready:
        django.setup()
    from budgets.plain_text import describe

    return describe(evaluation)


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

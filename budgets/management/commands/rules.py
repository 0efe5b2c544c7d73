import io
import json
import sys
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.core.management.base import CommandParser

from common.commands import PlainCommand, read_file
from metrology.law import acceptance, library
from metrology.law.descriptions import batches_of, heading_of, percent, yardsticks
from metrology.law.goods_descriptions import heading_of_goods
from metrology.law.rule_cautions import cautions_for
from metrology.law.rule_files import MAX_RULE_BYTES, mistakes_in, read_rule_set
from metrology.law.rule_set import RuleSet
from metrology.law.rule_writing import as_toml
from metrology.law.sampling import Plan
from metrology.messages import located, one_line


class Command(PlainCommand):
    help = "List the rule sets, print one as a rule file, or check a rule file."

    def add_arguments(self, parser: CommandParser) -> None:
        task = parser.add_mutually_exclusive_group()
        task.add_argument("key", nargs="?", metavar="KEY", help="print this rule set as TOML")
        task.add_argument("--json", action="store_true", help="list the rule sets as JSON")
        task.add_argument(
            "--check", metavar="FILE.toml", help="name its mistakes, or say how its plans judge"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if options["check"] is not None:
            self.check_file(options["check"])
        elif options["key"] is not None:
            if isinstance(sys.stdout, io.TextIOWrapper):
                sys.stdout.reconfigure(encoding="utf-8")  # TOML is UTF-8, in a Windows pipe too
            self.stdout.write(as_toml(library.rule_set(options["key"])))
        else:
            self.list_sets(as_json=options["json"])

    def list_sets(self, *, as_json: bool) -> None:
        sets = list(map(library.rule_set, library.keys()))
        if as_json:
            rows = [{"key": s.key, "name": s.name, "valid_from": str(s.valid_from)} for s in sets]
            self.stdout.write(json.dumps(rows))
            return
        width = max(len(rules.key) for rules in sets)
        for rules in sets:
            since = "" if rules.valid_from == date.min else f"from {rules.valid_from}"
            self.stdout.write(f"{rules.key:{width}}  {since:15}  {rules.name}")

    def check_file(self, path: str) -> None:
        with located(one_line(path)):
            content = read_file(path, limit=MAX_RULE_BYTES)
        if mistakes := mistakes_in(content):
            for mistake in mistakes:
                self.stderr.write(one_line(str(mistake.at(path))))
            sys.exit(1)
        rules = read_rule_set(content)
        cautions = (f"Caution: {caution}" for caution in cautions_for(rules))
        lines = [f"{path}: No mistake was found.", *_chances(rules), "", *cautions]
        self.stdout.write("\n".join(map(one_line, lines)))


def _chances(rules: RuleSet) -> Iterator[str]:
    yield from (f"{rules.name} ({rules.key}), from {rules.valid_from}", "", str(yardsticks()))
    tables = [("", table) for table in rules.tests]
    for goods in rules.goods or ():
        tables += [(f"{heading_of_goods(rules, goods)}: ", table) for table in goods.tests]
    for goods_named, table in tables:
        yield from ("", f"{goods_named}{heading_of(table)} ({table.clause})")
        for row in table.plans:
            yield f"  Batches of {batches_of(row)}"
            if plan := acceptance.sampling_plan(table, row):
                for check, good, bad in _checks(plan):
                    yield (
                        f"    {check:32} accepts a good batch {percent(good):5} %, "
                        f"a bad batch {percent(bad):5} %"
                    )
            elif row.samples:
                yield "    Counts are not normally distributed, so no chance is given."
            else:
                yield "    Every pack is measured, so chance plays no part."


def _checks(plan: Plan) -> Iterator[tuple[str, float, float]]:
    packs = " + ".join(str(stage.n) for stage in (plan.first, plan.second) if stage)
    if plan.counts_defectives:
        yield (
            f"defectives among {packs}",
            acceptance.count_passes(plan, acceptance.GOOD_SHARE),
            acceptance.count_passes(plan, acceptance.BAD_SHARE),
        )
    for test in acceptance.mean_tests(plan):
        yield (
            f"mean of {test.n}, factor {test.factor:f}",
            test.passes(acceptance.GOOD_SHORTFALL),
            test.passes(acceptance.BAD_SHORTFALL),
        )

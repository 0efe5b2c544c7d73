import json
from dataclasses import asdict
from typing import Any

from django.core.management.base import CommandParser

from common.commands import PlainCommand
from metrology.instruments.weights import CLASSES, Weight, combine
from metrology.reading.numbers import read_mass
from metrology.rounding import significant
from metrology.schema import parse


class Command(PlainCommand):
    help = "The mass and the standard uncertainty of verified weights that are used together."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("grams", nargs="+", metavar="GRAMS", help="each nominal value")
        parser.add_argument(
            "--class", dest="accuracy_class", required=True, type=str.upper, choices=CLASSES
        )
        parser.add_argument(
            "--separate-standards",
            action="store_true",
            help="equal weights were each verified against a standard of their own",
        )
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        weights = [
            parse(Weight, {"nominal": read_mass(text), "class": options["accuracy_class"]})
            for text in options["grams"]
        ]
        total = combine(weights, separate_standards=options["separate_standards"])
        if options["json"]:
            self.stdout.write(json.dumps(asdict(total), default=float))
            return
        self.stdout.write(f"Mass                         {total.mass:f} g")
        for name, u in (
            ("u, by the correlation model", total.u_model),
            ("u, as the plain sum", total.u_sum),
            ("u, if uncorrelated", total.u_uncorrelated),
        ):
            self.stdout.write(f"{name:<28} {significant(1000 * u, 3):f} mg")

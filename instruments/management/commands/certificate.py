import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields
from typing import Any

from django.core.management.base import CommandParser

from common.commands import PlainCommand, read_file
from metrology.instruments.calibration.dcc import DigitalCertificate
from metrology.instruments.calibration.dcc_results import CalibratedRange
from metrology.instruments.calibration.derivation import Derivation, derive
from metrology.instruments.calibration.files import MAX_FILE_BYTES, read_certificate
from metrology.instruments.calibration.global_uncertainty import Estimate
from metrology.instruments.calibration.model_names import MODELS
from metrology.instruments.calibration.table import ErrorTable, Line
from metrology.messages import BadInput, Message, located
from metrology.reading.numbers import read_mass
from metrology.rounding import significant


@dataclass(frozen=True)
class Answer(Estimate):
    U_formula: float


@dataclass(frozen=True)
class Outcome:
    particulars: dict[str, str]
    source: CalibratedRange
    derivation: Derivation
    at: Answer | None
    unread: tuple[Message, ...]

    @property
    def warnings(self) -> list[str]:
        unread = [f"Not understood, and not used: {name}." for name in self.unread]
        return [*map(str, self.source.warnings), *unread, *map(str, self.derivation.warnings)]


class Command(PlainCommand):
    help = "Derive a balance's formula from its calibration certificate."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help="a table of errors (JSON) or a DCC (XML)")
        parser.add_argument("--at", metavar="GRAMS", help="error and uncertainty at this reading")
        parser.add_argument("--model", choices=MODELS, help="in place of the automatic choice")
        parser.add_argument("--range", type=int, metavar="N", help="of a multi-range balance")
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        with located(options["file"]):
            content = read_certificate(read_file(options["file"], limit=MAX_FILE_BYTES))
            source = _chosen_range(content, options["range"])
            derivation = derive(source.table, options["model"])
        with located(options["file"]), located("--at"):
            at = None if options["at"] is None else _answer(derivation, options["at"])
        unread = () if isinstance(content, ErrorTable) else content.unread
        outcome = Outcome(_particulars(content), source, derivation, at, unread)
        if options["json"]:
            self.stdout.write(json.dumps(_for_programs(outcome), default=float))
        else:
            self.stdout.write("\n".join(_for_people(outcome)))


def _chosen_range(content: ErrorTable | DigitalCertificate, number: int | None) -> CalibratedRange:
    ranges = (
        (CalibratedRange(content, None, ()),) if isinstance(content, ErrorTable) else content.ranges
    )
    if number is None and len(ranges) == 1:
        return ranges[0]
    if number is None or not 1 <= number <= len(ranges):
        choices = (f"{n} (Max {each.table.max:f} g)" for n, each in enumerate(ranges, 1))
        raise BadInput(
            "Choose a range with --range: %(choices)s.",
            code="range-not-chosen",
            choices=", ".join(choices),
        )
    return ranges[number - 1]


def _answer(derivation: Derivation, text: str) -> Answer:
    reading = read_mass(text, step=derivation.table.intervals[0].d, zero=True)
    estimate = derivation.at(reading)
    return Answer(**asdict(estimate), U_formula=float(derivation.formula_at(reading)))


def _particulars(content: ErrorTable | DigitalCertificate) -> dict[str, str]:
    if isinstance(content, ErrorTable):
        return {}
    values = {field.name: getattr(content, field.name) for field in fields(content)}
    del values["ranges"], values["unread"]
    return {name: str(value) for name, value in values.items() if value}


def _for_programs(outcome: Outcome) -> dict[str, Any]:
    derivation, stated = outcome.derivation, outcome.source.stated
    fit, raising = derivation.chosen.fit, derivation.raising
    return {
        "model": derivation.chosen.model,
        "coefficients": fit and fit.coefficients.tolist(),
        "chi2": fit and fit.chi2,
        "dof": fit and fit.dof,
        "relative_u": derivation.table.w,
        "formula": [line.model_dump() for line in derivation.formula],
        "raised": raising
        and {
            "fitted_formula": [line.model_dump() for line in raising.fitted],
            "loads": [each.load for each in raising.shortfalls],
        },
        "at": outcome.at and asdict(outcome.at),
        "certificate": outcome.particulars or None,
        "stated": stated
        and {
            "formula": [line.model_dump() for line in stated.lines],
            "accepted": stated.accepted,
            "verdict": str(stated.verdict),
        },
        "unread": [str(each) for each in outcome.unread],
        "explanation": [str(each) for each in derivation.explanation],
        "warnings": ([str(raising.message)] if raising else []) + outcome.warnings,
    }


def _for_people(outcome: Outcome) -> Iterator[str]:
    derivation = outcome.derivation
    for name, value in outcome.particulars.items():
        yield f"{name.replace('_', ' ').capitalize()}: {value}"
    yield "Formula for inspections (k = 2), derived from the table of errors:"
    yield from map(_line, derivation.formula)
    if derivation.raising:
        yield f"  {derivation.raising.message}"
    yield f"Curve of the errors: {derivation.chosen.label}"
    yield from (f"  {reason}" for reason in derivation.explanation)
    if fit := derivation.chosen.fit:
        yield "  Coefficients from a0, in g: " + ", ".join(f"{a:.4g}" for a in fit.coefficients)
    yield f"Conditions of use: w = {derivation.table.w:.3g}"
    if at := outcome.at:
        yield f"At {at.reading:.12g} g:"
        yield f"  error E = {_mg(at.error)}, with U(E) = {_mg(at.U_error)}"
        yield f"  u(R) = {_mg(at.u_reading)}"
        yield f"  U_gl = {_mg(at.U_global)}, for the reading as it stands"
        yield f"  U = {_mg(at.U_formula)} by the formula, which inspections use"
    if stated := outcome.source.stated:
        yield str(stated.verdict)
        yield from map(_line, stated.lines)
    yield from (f"Warning: {warning}" for warning in outcome.warnings)


def _line(line: Line) -> str:
    sign = "-" if line.b < 0 else "+"
    return f"  up to {line.max:f} g: U = {line.a:f} g {sign} {abs(line.b):e} · R"


def _mg(grams: float) -> str:
    return f"{significant(1000 * grams, 3):f} mg"

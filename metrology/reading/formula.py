"""A balance's uncertainty in use, U = a + b·R, as certificates print it."""

import re
from dataclasses import dataclass
from decimal import Decimal

from metrology.messages import BadInput, quoted
from metrology.reading import units
from metrology.reading.notation import DIGITS, POWER, tidy, write
from metrology.reading.numbers import read_mass, read_number

MAX_FORMULA_LENGTH = 200
MAX_SLOPE = Decimal("0.1")  # no balance is this bad: a power of ten was lost

_NUMBER = rf"{DIGITS}(?:{POWER})?"
_UNIT = rf"(?i:{'|'.join(sorted(units.MASS, key=len, reverse=True))})"
_TIMES = r" ?[*xX]? ?"
_READING = r"(?:[RWILMmrwx](?:_[A-Za-z]{1,5}| ?[wWL]|[Nn]et|i)?|(?i:reading|load|weight))"
_FACTOR = rf"(?P<b>{_NUMBER}) ?(?:(?P<of>{_UNIT}) ?/ ?(?P<per>{_UNIT})|(?P<share>%|‰|ppm))?"
_FROM = rf"\( ?{_READING} ?- ?(?P<start>{_NUMBER} ?{_UNIT}) ?\)"
_CONSTANT = rf"(?P<a>{_NUMBER} ?{_UNIT})"
_SLOPE = rf"\(?{_FACTOR}\)?{_TIMES}(?:{_READING}|{_FROM})"
_SHAPES = [
    re.compile(shape)
    for shape in (
        _CONSTANT,
        rf"{_CONSTANT} ?(?P<sign>\+ ?-|[+-]) ?{_SLOPE}",
        rf"{_CONSTANT} ?(?P<sign>[+-]) ?{_READING} ?[*xX] ?{_FACTOR}",
        rf"(?P<sign>-?) ?{_SLOPE} ?\+ ?{_CONSTANT}",
    )
]
_SHARES = {"%": -2, "‰": -3, "ppm": -6}


@dataclass(frozen=True)
class Formula:
    a: Decimal  # g
    b: Decimal  # g/g


def read_formula(text: str) -> Formula:
    """A lone point or comma is always decimal in a formula. One without a slope has b = 0."""
    if len(text) > MAX_FORMULA_LENGTH:
        raise BadInput(
            "%(text)s is too long for a formula.", code="text-too-long", text=quoted(text)
        )
    terms = _terms(text)
    a = read_mass(terms["a"], zero=True, precise=True)
    b = _slope(terms) if "b" in terms else Decimal(0)
    if abs(b) >= MAX_SLOPE:
        raise BadInput(
            "A slope of %(b)s g per g is not that of a balance. Check its power of ten.",
            code="slope-too-steep",
            b=b,
        )
    if "start" in terms:
        a -= b * read_mass(terms["start"], zero=True)
    if a < 0 or (a == 0 and b <= 0):
        raise BadInput(
            "%(text)s gives an uncertainty of zero or less.",
            code="uncertainty-not-positive",
            text=quoted(text),
        )
    return Formula(a, b)


def write_formula(formula: Formula, decimal_mark: str = ".") -> str:
    constant = f"{write(formula.a, decimal_mark, precise=True)} g"
    if not formula.b:
        return constant
    slope = f"{abs(formula.b).normalize():e}".replace(".", decimal_mark)
    return f"{constant} {'−' if formula.b < 0 else '+'} {slope} · R"


def _terms(text: str) -> dict[str, str]:
    name, _, right = tidy(text.replace("µ", "μ").replace("≈", "=")).rpartition("=")
    if re.search(r"√|sqrt|[A-Za-z)](?:²|\^ ?2)", text):
        raise BadInput(
            "%(text)s has a square or a root. Use the certificate's straight line, a + b · R.",
            code="formula-not-linear",
            text=quoted(text),
        )
    right = right.strip(" ±")
    # In "0.01 g + 2e-5 · R = 0.05 g" the formula is not what follows the last sign.
    if "+" not in name:
        for candidate in (right, re.sub(r"^[(\[] ?(.*?) ?[)\]]$", r"\1", right)):
            for shape in _SHAPES:
                if match := shape.fullmatch(candidate):
                    return {term: part for term, part in match.groupdict().items() if part}
    raise BadInput(
        "%(text)s is not a formula like %(a)s g + %(b)se-5 · R. Give the first part its unit.",
        code="not-a-formula",
        text=quoted(text),
        a=Decimal("0.0047"),
        b=Decimal("3.9"),
    )


def _slope(terms: dict[str, str]) -> Decimal:
    power = _SHARES.get(terms.get("share", ""), 0)
    if "of" in terms:
        one_of, one_per = (read_mass(f"1 {terms[part]}") for part in ("of", "per"))
        power = one_of.adjusted() - one_per.adjusted()
    b = read_number(terms["b"], zero=True)
    return units.scaled(-b if "-" in terms.get("sign", "") else b, power)

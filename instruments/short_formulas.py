"""Stored formulas that promise less than their certificate's table, as release 1.0.0 derived some.

A stored formula is never changed, so the admin is asked to supersede it. The test fits no curve.
"""

from dataclasses import dataclass

from common.localising import number
from instruments.models import Certificate, Instrument
from instruments.validity import standing_certificates
from metrology.instruments.calibration.coverage import Shortfall, lines_of, shortfalls
from metrology.rounding import plain


@dataclass(frozen=True)
class ShortFormula:
    certificate: Certificate
    shortfalls: tuple[Shortfall, ...]

    @property
    def loads(self) -> str:
        return ", ".join(f"{number(plain(each.load))}\N{NBSP}g" for each in self.shortfalls)


def short_formula(certificate: Certificate) -> ShortFormula | None:
    if not certificate.provenance:
        return None
    found = shortfalls(certificate.provenance.table, lines_of(certificate.stated))
    return ShortFormula(certificate, found) if found else None


def short_formulas(instrument: Instrument) -> list[ShortFormula]:
    """Only the certificates that stand are tested, because only they can be superseded."""
    return [found for each in standing_certificates(instrument) if (found := short_formula(each))]

"""The instruments that cannot be used now, and those whose certificates end soon or fall short."""

from dataclasses import dataclass
from datetime import date, timedelta

from instruments.models import Instrument
from instruments.short_formulas import ShortFormula, short_formulas
from instruments.validity import standing_certificates, why_unusable

HORIZONS = (30, 60, 90)  # days


@dataclass(frozen=True)
class Expiring:
    unusable: list[tuple[Instrument, str]]  # with the reason
    within: dict[int, list[tuple[Instrument, date]]]  # by horizon, with the last day
    short: list[ShortFormula]  # of the certificates that have not yet ended

    def __bool__(self) -> bool:
        return bool(self.unusable or self.short) or any(self.within.values())


def covered_until(instrument: Instrument, today: date) -> date | None:
    """An instrument is covered until the last day before a gap between its certificates.

    A later certificate takes over from an earlier one. The answer is None if today is in a gap.
    """
    last = None
    for certificate in reversed(standing_certificates(instrument)):
        reached = last or today - timedelta(days=1)
        if (certificate.valid_from - reached).days <= 1 and certificate.valid_until > reached:
            last = certificate.valid_until
    return last


def expiring(today: date) -> Expiring:
    found = Expiring([], {days: [] for days in HORIZONS}, [])
    for instrument in Instrument.objects.prefetch_related("certificates"):
        found.short.extend(
            each for each in short_formulas(instrument) if each.certificate.valid_until >= today
        )
        if reason := why_unusable(instrument, today):
            found.unusable.append((instrument, reason))
        elif (last := covered_until(instrument, today)) and (last - today).days <= HORIZONS[-1]:
            horizon = next(days for days in HORIZONS if (last - today).days <= days)
            found.within[horizon].append((instrument, last))
    for group in found.within.values():
        group.sort(key=lambda entry: entry[1])
    return found

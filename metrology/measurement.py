"""Findings on the measurement itself: can it support a verdict, and what does it still lack?"""

from collections.abc import Iterator
from decimal import Decimal

from metrology.balance_checks import CheckResult
from metrology.findings import Finding, listed
from metrology.messages import Message, one_line
from metrology.record import Record
from metrology.rounding import plain, significant
from metrology.tare import AverageTare, advised_tares
from metrology.uncertainty.budget import Budget

COLDEST, WARMEST = Decimal("19.5"), Decimal("20.5")  # WELMEC 6.9, 2

PART_NAMES = {
    "tare": Message("Tare"),
    "density": Message("Density"),
    "gross": Message("Gross"),
    "volume": Message("Volume"),
}


def uncertainty_findings(record: Record, budget: Budget | None) -> Iterator[Finding]:
    if budget and not budget.fit:
        text = Message(
            "The uncertainty U = %(U)s %(unit)s is above a fifth of the TNE, %(limit)s %(unit)s. "
            "Its largest source: %(source)s. A finer instrument or method is needed.",
            U=budget.U_reported,
            limit=plain(budget.limit),
            unit=record.product.unit,
            source=budget.dominant.line.source,
        )
        yield Finding("uncertainty-too-large", "error", text)


def stated_findings(record: Record) -> Iterator[Finding]:
    """What the department knows beside the readings, such as a certificate's withdrawal."""
    for text in record.objections:
        yield Finding("objection", "error", Message("%(text)s", text=one_line(text)))
    for text in record.cautions:
        yield Finding("caution", "warning", Message("%(text)s", text=one_line(text)))


def tare_findings(record: Record, average: AverageTare | None) -> Iterator[Finding]:
    tare = record.tare
    if tare is None:
        return
    if tare.method == "individual":
        if tare.readings is None or record.sample.readings is None:
            return
        missing = record.sample.count - tare.count
        if missing > 0:
            text = Message("Weigh each pack's own tare. Still missing: %(n)s.", n=missing)
            yield Finding("own-tares-needed", "pending", text)
        elif missing < 0:
            text = Message("Tares that have no gross weighing yet: %(n)s.", n=-missing)
            yield Finding("gross-needed", "pending", text)
    elif tare.count < 2:
        text = Message("Weigh %(n)s empty packs for the average tare.", n=advised_tares(record))
        yield Finding("tares-needed", "pending", text)
    elif tare.count < advised_tares(record):
        text = Message(
            "The average tare rests on %(n)s empty packs; %(advised)s are advised.",
            n=tare.count,
            advised=advised_tares(record),
        )
        yield Finding("few-tares", "warning", text)
    if average and not average.allowed:
        text = Message(
            "The tares vary too much for an average: s = %(s)s %(unit)s, and the limit is "
            "%(limit)s %(unit)s. Each pack's own tare is needed.",
            s=significant(average.s, 4),
            limit=plain(average.s_limit),
            unit=record.product.unit,
        )
        yield Finding("tare-too-variable", "error", text)


def liquid_findings(record: Record) -> Iterator[Finding]:
    liquid, density = record.density or record.volume, record.density
    if liquid is None:
        return
    if liquid.temperature is None:
        yield Finding("temperature-needed", "pending", Message("Enter the liquid's temperature."))
    elif not COLDEST <= liquid.temperature <= WARMEST:
        text = Message(
            "The liquid was at %(temperature)s °C. The method holds at 20 °C ± %(span)s °C only.",
            temperature=liquid.temperature,
            span=WARMEST - 20,
        )
        yield Finding("temperature-out-of-range", "error", text)
    if density and density.count < 2:
        text = Message("Measure the density at least twice; three runs are usual.")
        yield Finding("density-needed", "pending", text)
    if density and density.value and density.readings:
        text = Message(
            "The density %(value)s g/ml was stated, and replaces that of the runs.",
            value=density.value,
        )
        yield Finding("density-stated", "warning", text)


def minimum_findings(record: Record) -> Iterator[Finding]:
    for name, part, key in record.weighings:
        least = record.balances[key].min
        if least and (part.series.below(least) or (part.mean is not None and part.mean < least)):
            text = Message(
                "%(part)s: readings below the balance's Min of %(min)s g (%(positions)s).",
                part=PART_NAMES[name],
                min=least,
                positions=listed(part.series.below(least)) or Message("their mean"),
            )
            yield Finding("below-min", "warning", text)


def check_findings(record: Record, results: list[CheckResult]) -> Iterator[Finding]:
    for result in results:
        figures = {"balance": result.check.balance, "mass": result.check.mass}
        if not result.passed:
            text = Message(
                "Balance %(balance)s failed its check: it read %(reading)s g for %(mass)s g, "
                "and its tolerance is %(tolerance)s g.",
                reading=result.check.reading,
                tolerance=result.shown_tolerance,
                **figures,
            )
            yield Finding("check-failed", "error", text)
        if not result.weights_suitable:
            text = Message(
                "The weights of %(mass)s g are too uncertain to confirm balance %(balance)s.",
                **figures,
            )
            yield Finding("weights-unsuitable", "warning", text)
    if not record.checks_required:
        return
    done = {(r.check.balance, r.check.moment) for r in results if r.weights_suitable}
    for key in dict.fromkeys(key for _, _, key in record.weighings):
        if (key, "before") not in done:
            text = Message("Check balance %(balance)s with test weights first.", balance=key)
            yield Finding("check-before-needed", "pending", text)
        if (key, "after") not in done:
            text = Message("Check balance %(balance)s again after the last reading.", balance=key)
            yield Finding("check-after-needed", "pending", text)

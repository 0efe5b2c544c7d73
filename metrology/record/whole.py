"""A whole record, and the checks that span its parts."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from metrology.instruments.balances import Balance
from metrology.law.rule_set import RuleSet
from metrology.law.rules import rule_set
from metrology.law.sampling import Plan
from metrology.law.tolerance import Limits
from metrology.messages import BadInput, located, quoted
from metrology.record.details import Details
from metrology.record.parts import (
    MAX_STATEMENTS,
    Batch,
    Check,
    Density,
    Gross,
    Measured,
    Product,
    Tare,
    Volume,
)
from metrology.schema import Count, Flag, Strict, Text, load_json, parse
from metrology.series import Series
from metrology.uncertainty.density import check_density_reading

FORMAT = 1


class Record(Strict):
    format: Count
    rules: Text
    product: Product
    batch: Batch
    balances: Annotated[dict[Text, Balance], Field(max_length=10)] = {}
    tare: Tare | None = None
    density: Density | None = None
    gross: Gross | None = None
    volume: Volume | None = None
    checks: Annotated[list[Check], Field(max_length=100)] = []
    checks_required: Flag = False
    objections: Annotated[list[Text], Field(max_length=MAX_STATEMENTS)] = []  # leave no verdict
    cautions: Annotated[list[Text], Field(max_length=MAX_STATEMENTS)] = []
    in_progress: Flag = False  # parts may still be short of readings
    details: Details = Field(default_factory=Details)

    @property
    def rule_set(self) -> RuleSet:
        return rule_set(self.rules)

    @cached_property
    def limits(self) -> Limits:
        return self.rule_set.limits(self.product.nominal)

    @cached_property
    def plan(self) -> Plan | None:
        return self.rule_set.plan(
            size=self.batch.size,
            test=self.batch.test,
            single=self.batch.plan == "single",
            e_mark=self.product.e_mark,
            end_of_line=self.batch.end_of_line,
            department_share=self.batch.small_batch_share,
        )

    @property
    def sample(self) -> Gross | Volume:
        """The part that has one reading for each pack."""
        sample = self.gross or self.volume
        assert sample
        return sample

    @property
    def weighings(self) -> list[tuple[Literal["tare", "density", "gross"], Measured, str]]:
        """Each part that is weighed, with its name and its balance's key."""
        parts = (("tare", self.tare), ("density", self.density), ("gross", self.gross))
        return [
            (name, part, part.balance)  # type: ignore[misc]
            for name, part in parts
            if part and part.balance is not None
        ]

    @cached_property
    def net_masses(self) -> Series:
        """Of the packs that have both a gross reading and a tare."""
        if not (self.gross and self.tare and self.tare.summary):
            return Series.of(())
        if self.tare.method == "individual":
            return self.gross.series.minus_each(self.tare.series)
        return self.gross.series.plus(-self.tare.summary.mean)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.format != FORMAT:
            raise BadInput("This version reads format %(known)s only.", known=FORMAT).at("format")
        with located("rules"):
            _ = self.rule_set
        with located("product.nominal"):
            _ = self.limits
        with located("batch"):
            _ = self.plan
        for check in (_check_parts, _check_readings, _check_scatter, _check_tares, _check_marks):
            check(self)
        if not self.in_progress:
            _check_finished(self)
        return self


def parse_record(data: object) -> Record:
    """A record from parsed JSON. Raises `BadInput`, whose text names the place and the cause."""
    return parse(Record, data)


def read_record(data: bytes) -> Record:
    return parse_record(load_json(data))


def _check_parts(record: Record) -> None:
    liquid = record.product.unit == "ml"
    if record.volume:
        if not liquid or record.tare or record.density or record.gross:
            raise BadInput(
                "A volume read directly is for goods sold in ml, with no tare, density or gross."
            ).at("volume")
        if record.batch.test == "non-destructive":
            raise BadInput("Pouring packs out is a destructive test.").at("batch.test")
        return
    for name, needed in (("tare", True), ("gross", True), ("density", liquid)):
        if needed and getattr(record, name) is None:
            raise BadInput("This field is missing.").at(name)
    if record.density and not liquid:
        raise BadInput("Goods sold by mass need no density.").at("density")


def _balance(record: Record, key: str, place: str) -> Balance:
    if key not in record.balances:
        raise BadInput("There is no balance %(key)s in balances.", key=quoted(key)).at(place)
    return record.balances[key]


def _check_each(name: str, part: Measured, check: Callable[[Decimal], object]) -> None:
    for position, reading in enumerate(part.readings or (), start=1):
        try:  # `located` for each reading would take longer than the evaluation
            check(reading)
        except BadInput as refusal:
            raise refusal.at(f"{name}.readings[{position}]") from None


def _check_readings(record: Record) -> None:
    for name, part, key in record.weighings:
        balance = _balance(record, key, f"{name}.balance")
        _check_each(name, part, balance.check_reading)
        if part.mean is not None:
            with located(f"{name}.mean"):
                balance.interval_at(part.mean)
    if density := record.density:
        _check_each("density", density, lambda run: check_density_reading(run, density.volume))
        for field, volume in (("mean", density.volume), ("value", None)):
            if stated := getattr(density, field):
                with located(f"density.{field}"):
                    check_density_reading(stated, volume)
    if volume_part := record.volume:
        _check_each("volume", volume_part, volume_part.check_reading)
        with located("volume.mean"):
            volume_part.check_reading(volume_part.mean or Decimal(0))
    for position, check in enumerate(record.checks, start=1):
        balance = _balance(record, check.balance, f"checks[{position}].balance")
        with located(f"checks[{position}]"):
            balance.interval_at(check.mass)


def _scattering_parts(record: Record) -> list[tuple[str, Measured]]:
    """The parts whose s/√n is a line of the budget."""
    parts: list[tuple[str, Measured]] = []
    if record.tare and record.tare.method == "average":
        parts.append(("tare", record.tare))
    if record.density:
        parts.append(("density", record.density))
    return parts


def _check_scatter(record: Record) -> None:
    for name, part in _scattering_parts(record):
        if part.readings is None and (part.s is None or part.n is None):
            raise BadInput("This summary needs s and n beside its mean.").at(name)


def _check_tares(record: Record) -> None:
    tare, gross = record.tare, record.gross
    if not (tare and gross):
        return
    if tare.method == "individual" and tare.readings is None and gross.readings is not None:
        raise BadInput("Individual tares are given as one reading for each pack.").at("tare")
    if negative := record.net_masses.below(0):
        place = f"gross.readings[{negative[0]}]"
    elif gross.mean and tare.summary and Fraction(gross.mean) < tare.summary.mean:
        place = "gross.mean"
    else:
        return
    raise BadInput("The tare is above the gross mass.").at(place)


def _check_marks(record: Record) -> None:
    plan, marks = record.plan, record.sample.mean_sample
    place = "gross.mean_sample" if record.gross else "volume.mean_sample"
    if plan is None:
        if marks:
            raise BadInput("A screening takes the mean of all its packs.").at(place)
        return
    if not marks and not (plan.needs_marking and record.sample.readings is not None):
        return
    marks = marks or []
    if not len(marks) == len(set(marks)) == plan.mean_size or max(marks) > plan.first.n:
        raise BadInput(
            "The mean takes %(n)s different positions from 1 to %(last)s, marked before weighing.",
            n=plan.mean_size,
            last=plan.first.n,
        ).at(place)


def _check_finished(record: Record) -> None:
    for name, part in _scattering_parts(record):
        if part.count < 2:
            raise BadInput("At least two readings are needed.").at(name)
    for name, liquid in (("density", record.density), ("volume", record.volume)):
        if liquid and liquid.temperature is None:
            raise BadInput("This field is missing.").at(f"{name}.temperature")
    if not record.sample.count:
        raise BadInput("There is no reading.").at("gross" if record.gross else "volume")
    tare, packs = record.tare, record.sample.readings
    if tare and tare.method == "individual" and packs and tare.count != len(packs):
        raise BadInput(
            "Each pack needs its own tare. Packs: %(packs)s; tares: %(tares)s.",
            packs=len(packs),
            tares=tare.count,
        ).at("tare.readings")

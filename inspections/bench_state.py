"""What the bench shows of one kind of reading. Every figure in it comes from `evaluate`."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from budgets.charts import pack_chart
from common.localising import number
from inspections.reading_values import quantity_of
from inspections.steps import advice_for
from inspections.worksheet import Worksheet
from inspections.worksheet_queries import Entry
from metrology.bench import UNITS
from metrology.evaluation import Evaluation, Pack
from metrology.goods import reading_kinds
from metrology.goods.mass import GROSS, OWN_TARE, TARE, Mass
from metrology.goods.volume_by_density import RUN, USUAL_RUNS, VolumeByDensity
from metrology.law.criteria import mean_and_limit
from metrology.rounding import plain, significant, to_places
from metrology.tare import advised_tares


@dataclass(frozen=True)
class Row:
    entry: int
    position: int | None  # none if struck out
    value: str
    corrected: bool
    url: str
    result: str = ""
    pack: Pack | None = None
    marked: bool = False  # for the mean
    confirmed: bool = False


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    note: str = ""
    alarming: bool = False


class Bench:
    def __init__(self, sheet: Worksheet, kind: str) -> None:
        assert sheet.evaluation
        self.sheet, self.kind = sheet, kind
        self.evaluation: Evaluation = sheet.evaluation
        self.count = len(sheet.values(kind))
        self.unit = UNITS[quantity_of(sheet, kind)]
        self.described = reading_kinds()[kind]
        self.of_packs = self.described.per_pack

    def rows(self) -> list[Row]:
        """The newest row comes first."""
        rows, position = [], 0
        for entry in self.sheet.entries[self.kind].values():
            position += entry.value is not None
            rows.append(self.row(entry, position))
        return rows[::-1]

    def row(self, entry: Entry, position: int) -> Row:
        url = reverse("reading", args=[self.sheet.inspection.pk, self.kind, entry.entry])
        if entry.value is None:
            return Row(entry.entry, None, "", True, url)
        packs = self.evaluation.packs if self.of_packs else []
        pack = packs[position - 1] if position <= len(packs) else None
        return Row(
            entry=entry.entry,
            position=position,
            value=f"{number(entry.value)} {self.unit}",
            corrected=entry.version > 1 and entry.value != self.sheet.first_value(entry),
            confirmed=entry.confirmed,
            url=url,
            result=self._result(entry.value, pack),
            pack=pack,
            marked=self.of_packs and position in (self.evaluation.record.sample.mean_sample or ()),
        )

    def _result(self, value: Decimal, pack: Pack | None) -> str:
        record = self.evaluation.record
        if pack:
            return f"{number(self.evaluation.shown(pack))} {record.product.unit}"
        if self.kind == RUN.key and isinstance(record, VolumeByDensity):
            return f"{number(to_places(record.density.of_run(value), 5))} g/ml"
        return ""

    def panel(self) -> dict[str, Any]:
        by_kind = {TARE.key: self._tare_figures, RUN.key: self._density_figures}
        return {
            "advice": advice_for(self.sheet, at=self.described.step),
            "here": self.described.step,
            "figures": by_kind.get(self.kind, self._pack_figures)(),
            "second_sample": self._second_sample(),
            "count": self.count,
            "wanted": self.wanted,
            "warning": self.evaluation.finding("rejection-number-reached"),
            "chart": pack_chart(self.evaluation) if self.of_packs else "",
        }

    @property
    def wanted(self) -> int | None:
        if self.kind == TARE.key:
            assert self.sheet.terms
            return advised_tares(self.evaluation.record, self.sheet.terms)
        if self.kind == RUN.key:
            return USUAL_RUNS
        test = self.evaluation.test
        return (test and test.called_for) or (self.of_packs and self._other_half()) or None

    def _second_sample(self) -> list[int]:
        """The packs to fetch are shown from when they are called for until the first is weighed."""
        test, plan = self.evaluation.test, self.evaluation.plan
        due = test and plan and test.second_sample and self.count == plan.first.n
        return self.sheet.inspection.draw.get("second", []) if due and self.of_packs else []

    def _other_half(self) -> int:
        return len(self.sheet.values(GROSS.key)) if self.kind == OWN_TARE.key else 0

    def _progress(self, label: str) -> Figure:
        return Figure(label, f"{self.count} / {self.wanted}" if self.wanted else str(self.count))

    def _tare_figures(self) -> list[Figure]:
        figures, record = [self._progress(_("Tares"))], self.evaluation.record
        if isinstance(record, Mass) and record.tare.summary:
            figures.append(
                Figure(_("Mean"), f"{number(significant(record.tare.summary.mean, 5))} g")
            )
        if average := self.evaluation.average_tare:
            unit = record.product.unit
            limit = _("limit %(value)s") % {"value": f"{number(plain(average.s_limit))} {unit}"}
            s = f"{number(significant(average.s, 3))} {unit}"
            figures.append(Figure(_("Standard deviation"), s, limit, not average.allowed))
        return figures

    def _density_figures(self) -> list[Figure]:
        record = self.evaluation.record
        density = record.rho if isinstance(record, VolumeByDensity) else None
        corrected = isinstance(record, VolumeByDensity) and record.density.correcting
        mean = (
            [
                Figure(
                    _("Density at 20 °C") if corrected else _("Density"),
                    f"{number(to_places(density, 5))} g/ml",
                )
            ]
            if density
            else []
        )
        return [self._progress(_("Runs")), *mean]

    def _pack_figures(self) -> list[Figure]:
        test, unit = self.evaluation.test, self.evaluation.record.product.unit
        assert test
        accepted = _("the plan accepts %(n)s") % {"n": test.stage.accept} if test.stage else ""
        if self.evaluation.record.batch.test == "single-packs":
            short = len(test.below_twice)
            beyond = Figure(_("Short by more than twice the TNE"), str(short), alarming=bool(short))
            return [self._progress(_("Packs")), beyond]
        too_many = test.stage is not None and len(test.defective) > test.stage.accept
        figures = [
            self._progress(_("Packs")),
            Figure(_("Defective"), str(len(test.defective)), accepted, too_many),
        ]
        if test.mean is not None and test.mean_limit is not None:
            mean, limit = mean_and_limit(test.mean, test.mean_limit, places=self.evaluation.places)
            note = _("limit %(value)s") % {"value": f"{number(limit)} {unit}"}
            figures.append(Figure(_("Mean"), f"{number(mean)} {unit}", note, mean < limit))
        return figures

"""What the bench shows of one kind of reading. Every figure in it comes from `evaluate`."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _

from budgets.charts import pack_chart
from common.localising import number, say
from inspections.draws import packs_of
from inspections.reading_values import quantity_of
from inspections.steps import Advice, advice_for
from inspections.worksheet import Worksheet
from inspections.worksheet_queries import Entry
from instruments.models import Instrument
from metrology.bench import UNITS
from metrology.evaluation import Evaluation, Pack
from metrology.goods import reading_kinds
from metrology.goods.mass import GROSS, OWN_TARE, TARE, Mass
from metrology.goods.volume_by_density import RUN, USUAL_RUNS, VolumeByDensity
from metrology.labels import unit_name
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
    label: str = ""  # of an unequal pack
    label_url: str = ""
    difference: str = ""  # from the label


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
        self.unit = say(unit_name(UNITS[quantity_of(sheet, kind)]))
        self.label = sheet.goods.entered_with if kind == sheet.pack_kind else None
        self.described = reading_kinds()[kind]
        self.of_packs = self.described.per_pack

    def address_of(self, entry: Entry) -> str:
        return reverse("reading", args=[self.sheet.inspection.pk, entry.kind, entry.entry])

    def advice(self) -> Advice:
        return advice_for(self.sheet, at=self.described.step)

    def live(self, rows: list[Row]) -> dict[str, Any]:
        """This much of the page changes with a reading."""
        return {
            "revision": self.sheet.inspection.revision,
            "count": self.count,
            "panel": render_to_string("inspections/panel.html", {"panel": self.panel()}),
            "rows": render_to_string("inspections/rows.html", {"rows": rows}),
        }

    def for_script(self) -> dict[str, Any]:
        inspection, used = self.sheet.inspection, self.sheet.balance_for(self.kind)
        wired = Instrument.objects.get(pk=used.instrument_id) if used and used.protocol else None
        return {
            "name": f"{inspection.product_name}, {say(self.described.name)}",
            "revision": inspection.revision,
            "count": self.count,
            "labelled": self.label is not None,
            "drawn": packs_of(inspection.draw) if self.of_packs else [],
            "marked": inspection.draw.get("mean_sample", []) if self.of_packs else [],
            "port": wired.port_settings if wired else None,
        }

    def rows(self) -> list[Row]:
        """The newest row comes first."""
        rows, position = [], 0
        for entry in self.sheet.entries[self.kind].values():
            position += entry.value is not None
            rows.append(self.row(entry, position))
        return rows[::-1]

    def row(self, entry: Entry, position: int) -> Row:
        url = self.address_of(entry)
        if entry.value is None:
            return Row(entry.entry, None, "", True, url)
        packs = self.evaluation.packs if self.of_packs else []
        pack = packs[position - 1] if position <= len(packs) else None
        return Row(
            entry=entry.entry,
            position=position,
            value=f"{number(entry.value)} {self.unit}",
            corrected=entry.version > 1 and entry.value != self.sheet.first_version(entry).value,
            confirmed=entry.confirmed,
            url=url,
            result=self._result(entry.value, pack),
            pack=pack,
            marked=self.of_packs and position in (self.evaluation.record.sample.mean_sample or ()),
            **self._label_of(position, pack),
        )

    @cached_property
    def _labels(self) -> list[Entry]:
        entries = self.sheet.entries[self.label.key].values() if self.label else ()
        return [entry for entry in entries if entry.value is not None]

    def _label_of(self, position: int, pack: Pack | None) -> dict[str, Any]:
        if position > len(self._labels):
            return {}
        label = self._labels[position - 1]
        off = pack and self.evaluation.difference(pack)
        return {
            "label": f"{number(label.value or Decimal(0))} g",
            "label_url": self.address_of(label),
            "difference": "" if off is None else f"{'+' * (off > 0)}{number(off)}",
        }

    def _result(self, value: Decimal, pack: Pack | None) -> str:
        record = self.evaluation.record
        if pack and record.is_measured:
            return f"{number(self.evaluation.shown(pack))} {say(record.product.unit_name)}"
        if self.kind == RUN.key and isinstance(record, VolumeByDensity):
            return f"{number(to_places(record.density.of_run(value), 5))} g/ml"
        return ""

    def panel(self) -> dict[str, Any]:
        by_kind = {TARE.key: self._tare_figures, RUN.key: self._density_figures}
        of_this_kind = (
            self._pack_figures if self.of_packs else lambda: [self._progress(_("Readings"))]
        )
        return {
            "advice": self.advice(),
            "here": self.described.step,
            "figures": by_kind.get(self.kind, of_this_kind)(),
            "second_sample": self._second_sample(),
            "count": self.count,
            "wanted": self.wanted,
            "warning": self.evaluation.finding("rejection-number-reached"),
            "chart": pack_chart(self.evaluation) if self.of_packs else "",
        }

    @property
    def wanted(self) -> int | None:
        if self.described.wanted:
            return self.described.wanted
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
        test, unit = self.evaluation.test, say(self.evaluation.record.product.unit_name)
        assert test
        plan, figures = self.evaluation.plan, [self._progress(_("Packs"))]
        if self.evaluation.is_uncovered:
            return figures
        accepted = _("the plan accepts %(n)s") % {"n": test.stage.accept} if test.stage else ""
        if self.evaluation.record.batch.test == "single-packs" or (
            plan and not plan.counts_defectives
        ):
            short = len(test.below_twice)
            figures.append(
                Figure(say(self.evaluation.limits.too_short), str(short), alarming=bool(short))
            )
        else:
            too_many = test.stage is not None and len(test.defective) > test.stage.accept
            figures.append(Figure(_("Defective"), str(len(test.defective)), accepted, too_many))
        if test.mean is not None and test.mean_limit is not None:
            mean, limit = mean_and_limit(test.mean, test.mean_limit, places=self.evaluation.places)
            note = _("limit %(value)s") % {"value": f"{number(limit)} {unit}"}
            name = (
                _("Mean difference from the labels") if self.evaluation.record.labels else _("Mean")
            )
            figures.append(Figure(name, f"{number(mean)} {unit}", note, mean < limit))
        return figures

"""A derivation as a page shows it: two charts, their table, and the answer at one reading."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from common.line_chart import Axis, Chart
from common.localising import say
from instruments.forms.error_table import ReadingForm
from instruments.models import Certificate
from metrology.instruments.calibration.coverage import lines_of
from metrology.instruments.calibration.derivation import Derivation, fit
from metrology.instruments.calibration.plot import Plot, plot
from metrology.messages import BadInput
from metrology.places import for_people
from metrology.rounding import plain, significant, to_places

SHOWN_IN_MG = Decimal("0.1")  # g; where every U is smaller, errors are shown in mg
DIGITS = 3


@dataclass
class DerivationView:
    derivation: Derivation
    asked: Any  # the query or the posted form, which may name a reading

    @classmethod
    def of(cls, certificate: Certificate, asked: Any) -> "DerivationView | None":
        """The curves are fitted anew; the formula is the stored one, which inspections use."""
        if not (provenance := certificate.provenance):
            return None
        curves = fit(provenance.table, provenance.model)
        return cls(curves.with_formula(lines_of(certificate.stated)), asked)

    @cached_property
    def unit(self) -> str:
        return "mg" if max(point.U for point in self.derivation.table.points) < SHOWN_IN_MG else "g"

    @property
    def w_in_millionths(self) -> Decimal:
        return significant(self.derivation.table.w * 1e6, DIGITS)

    @cached_property
    def reading_form(self) -> ReadingForm:
        form = ReadingForm(self.asked)
        form.fields["at"].step = self.derivation.table.intervals[0].d  # type: ignore[attr-defined]
        if form.is_valid() and form.cleaned_data["at"] is not None:
            try:
                self.derivation.at(form.cleaned_data["at"])
            except BadInput as refusal:
                form.add_error("at", ValidationError(say(for_people(refusal)), code=refusal.code))
        return form

    @cached_property
    def answer(self) -> dict[str, Decimal] | None:
        reading = self.reading_form.cleaned_data.get("at")
        return None if reading is None else self._at(reading)

    @property
    def rows(self) -> list[dict[str, Decimal]]:
        return [
            self._at(point.load)
            | {
                "stated_error": plain(point.error * self._scale),
                "U": plain(point.U * self._scale),
                "k": point.k,
                "needed": plain(point.uncorrected * self._scale),
            }
            for point in self.derivation.table.points
        ]

    @property
    def error_chart(self) -> Chart:
        scale, chosen = self._scale, self.derivation.chosen
        points = [
            (float(p.load), float(p.error) * scale, float(p.U) * scale) for p in self._plot.points
        ]
        upper = [(e.reading, (e.error + e.U_error) * scale) for e in self._plot.band]
        lower = [(e.reading, (e.error - e.U_error) * scale) for e in self._plot.band]
        heights = [y for _, y in upper + lower]
        heights += [y + side * bar for _, y, bar in points for side in (-1, 1)]
        chart = Chart(
            _("Errors over the reading, with each model. The table below has the figures."),
            self._readings,
            Axis.covering(_("Error (%(unit)s)") % {"unit": self.unit}, min(heights), max(heights)),
        )
        chart.add_lines("band", _("Uncertainty U(E) of the chosen model"), [upper + lower[::-1]])
        for candidate, path in sorted(self._plot.models, key=lambda each: each[0] is chosen):
            style, label = candidate.model, say(candidate.label)
            if candidate is chosen:
                style, label = "chosen", _("%(model)s (chosen)") % {"model": label}
            chart.add_lines(style, label, [[(x, y * scale) for x, y in path]])
        chart.add_points(_("The certificate's errors, ± U"), points)
        return chart

    @property
    def formula_chart(self) -> Chart:
        curve = [(e.reading, e.U_global * self._scale) for e in self._plot.band]
        lines = [[(x, y * self._scale) for x, y in line] for line in self._plot.lines]
        table = [(float(p.load), float(p.uncorrected) * self._scale) for p in self._plot.points]
        highest = max(y for line in [curve, table, *lines] for _, y in line)
        chart = Chart(
            _("The formula beside the global uncertainty. The table below has the figures."),
            self._readings,
            Axis.covering(f"U ({self.unit})", 0, highest),
            height=230,
        )
        chart.add_lines("global", _("Global uncertainty, the error included"), [curve])
        chart.add_lines("formula", _("Formula for inspections"), lines)
        chart.add_points(_("The certificate's U + |E|"), [(x, y, 0) for x, y in table])
        return chart

    @property
    def _scale(self) -> int:
        return 1000 if self.unit == "mg" else 1

    @cached_property
    def _plot(self) -> Plot:
        return plot(self.derivation)

    @property
    def _readings(self) -> Axis:
        return Axis.covering(_("Reading (g)"), 0, float(self.derivation.table.reach))

    def _at(self, reading: Decimal) -> dict[str, Decimal]:
        estimate = self.derivation.at(reading)
        figures = vars(estimate) | {"formula": float(self.derivation.formula_at(reading))}
        shown = {name: significant(value * self._scale, DIGITS) for name, value in figures.items()}
        places = -int(shown["U_error"].as_tuple().exponent) if estimate.U_error else DIGITS
        error = to_places(estimate.error * self._scale, places)  # to the last place of its U
        return shown | {"reading": plain(reading), "error": error}

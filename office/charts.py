"""The office's charts.

As in a result's charts, x is in per cent of the width, and y is in pixels from the top.
"""

import math
from collections.abc import Sequence
from decimal import Decimal
from html import escape

from django.utils.formats import date_format
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from budgets.charts import drawing
from budgets.charts.drawing import ACCENT, BAD, BAR, INK, MUTED, RULE, box, label, line
from common.line_chart import round_ticks
from common.localising import number
from inspections.models import Inspection
from metrology.rounding import plain
from office.statistics import Row, Tally

_TOP, _BASE = 10, 190  # pixels from the top to the ends of the upright axis
_MOST_MONTHS_NAMED = 4  # as many as a telephone has room for
_TICKS = 4
_MOST_LETTERS = 32
_BAR_PITCH = 44


def month_chart(months: Sequence[Row]) -> SafeString:
    ticks = round_ticks(0, max(_TICKS, *(row.tally.tests for row in months)), about=_TICKS)

    def y(count: float) -> float:
        return _height(count, ticks)

    body, width = _grid(ticks), 100 / len(months)
    half_bar = min(0.35 * width, 4)
    for place, (_label, tally, month) in enumerate(months):
        x = (place + 0.5) * width
        body.append(box(x - half_bar, x + half_bar, y(tally.tests), y(tally.rejected), BAR))
        body.append(box(x - half_bar, x + half_bar, y(tally.rejected), _BASE, BAD))
        if place % math.ceil(len(months) / _MOST_MONTHS_NAMED) == 0:
            body.append(label(x, _BASE + 16, escape(date_format(month, "M Y"))))
    return _figure(_("Reference tests by month, accepted and rejected"), _BASE + 28, body, _keys())


def ranking_chart(rows: Sequence[Row], description: str) -> SafeString:
    """The chart has a bar for each row, with the row's name above it."""
    longest, body = max(1, *(row.tally.tests for row in rows)), []
    for place, (name, tally, _key) in enumerate(rows):
        rejected, tests = (100 * count / longest for count in (tally.rejected, tally.tests))
        figures = _("%(n)s of %(total)s") % {"n": tally.rejected, "total": tally.tests}
        body += _bar(place, name, figures, [(0, rejected, BAD), (rejected, tests, BAR)])
    return _figure(description, _BAR_PITCH * len(rows), body, _keys())


def reason_chart(total: Tally) -> SafeString:
    reasons = {
        _("Mean too low"): total.mean_only,
        _("Too many defectives"): total.defectives_only,
        _("Both"): total.both,
    }
    longest, body = max(1, *reasons.values()), []
    for place, (name, count) in enumerate(reasons.items()):
        body += _bar(place, name, str(count), [(0, 100 * count / longest, BAD)])
    return _figure(_("Rejected batches by reason"), _BAR_PITCH * len(reasons), body, [])


def fill_chart(inspections: Sequence[Inspection]) -> SafeString:
    """The chart shows each batch's mean fill against its day.

    No line joins the marks, because the batches may be of different products.
    """
    days = [inspection.measured_on for inspection in inspections]
    fills = [inspection.mean_fill or 0 for inspection in inspections]
    first, last = min(days), max(days)
    ticks = round_ticks(min(99.5, *fills), max(100.5, *fills), about=_TICKS)
    body, nominal = _grid(ticks, " %"), _height(100, ticks)
    body.append(line(0, 100, nominal, nominal, INK, 'stroke-dasharray="5 3"'))
    accepted = f'<circle r="4.5" fill="{ACCENT}"/>'
    rejected = f'<path d="M-5-5L5 5M-5 5L5-5" stroke="{BAD}" stroke-width="2.5"/>'
    screening = f'<path d="M0-5L5 0 0 5-5 0Z" fill="#fff" stroke="{MUTED}" stroke-width="2"/>'
    marks = {_("Accepted"): accepted, _("Rejected"): rejected, _("Screening"): screening}
    across = {day: 3 + 94 * (day - first) / (last - first) if last > first else 50 for day in days}
    for inspection, day, fill in zip(inspections, days, fills, strict=True):
        mark = {"accepted": accepted, "rejected": rejected}.get(inspection.verdict, screening)
        place = f'x="{across[day]:.2f}%" y="{_height(fill, ticks):.1f}"'
        body.append(f'<svg {place} overflow="visible">{mark}</svg>')
    for day in sorted({first, last}):
        body.append(label(across[day], _BASE + 18, escape(date_format(day))))
    keys = [drawing.key(mark, name) for name, mark in marks.items()]
    dashes = f'<path d="M-9 0H9" stroke="{INK}" stroke-dasharray="5 3"/>'
    keys.append(drawing.key(dashes, _("Nominal quantity")))
    return _figure(_("Mean fill of each signed batch over time"), _BASE + 30, body, keys)


def _height(value: float, ticks: list[Decimal]) -> float:
    return _BASE - (_BASE - _TOP) * (value - float(ticks[0])) / float(ticks[-1] - ticks[0])


def _grid(ticks: list[Decimal], unit: str = "") -> list[str]:
    heights = {number(plain(tick)) + unit: _height(float(tick), ticks) for tick in ticks}
    return [
        line(0, 100, y, y, RULE) + label(0, y, text, anchor="end", dx=-6)
        for text, y in heights.items()
    ]


def _bar(place: int, name: str, figures: str, parts: list[tuple[float, float, str]]) -> list[str]:
    top = place * _BAR_PITCH
    short = name if len(name) <= _MOST_LETTERS else name[: _MOST_LETTERS - 1] + "…"
    return [
        label(0, top + 9, escape(short), anchor="start", colour=INK),
        label(100, top + 9, escape(figures), anchor="end"),
        *(box(start, end, top + 19, top + 35, colour) for start, end, colour in parts),
    ]


def _keys() -> list[str]:
    return [
        drawing.key(f'<rect x="-6" y="-6" width="12" height="12" fill="{colour}"/>', name)
        for name, colour in ((_("Rejected"), BAD), (_("Accepted"), BAR))
    ]


def _figure(description: str, height: int, body: list[str], keys: list[str]) -> SafeString:
    chart = drawing.svg(height=height, description=description, body="".join(body))
    return SafeString(drawing.figure(chart, keys) if keys else chart)

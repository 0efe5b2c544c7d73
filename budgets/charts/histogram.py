"""The draws of a Monte Carlo check, above its interval and the budget's."""

from html import escape
from itertools import pairwise
from typing import TYPE_CHECKING

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from budgets.charts import drawing
from budgets.charts.drawing import ACCENT, BAR, CAUTION, MUTED, label, line
from common.localising import number
from metrology.rounding import significant

if TYPE_CHECKING:
    from metrology.uncertainty.monte_carlo import MonteCarlo

_BASE = 110  # pixels from the top to the foot of the bars
_SOLID, _DASHED = 'stroke-width="2"', 'stroke-width="2" stroke-dasharray="5 3"'


def histogram(check: "MonteCarlo", unit: str) -> SafeString:
    first, last, U = check.edges[0], check.edges[-1], check.budget.U

    def x(error: float) -> float:
        return 100 * (error - first) / (last - first)

    tallest = max(check.counts)
    body = [
        drawing.box(x(left) + 0.1, x(right) - 0.1, _BASE * (1 - count / tallest), _BASE, BAR)
        for (left, right), count in zip(pairwise(check.edges), check.counts, strict=True)
    ]
    body.append(line(0, 100, _BASE, _BASE, MUTED))
    keys = []
    for low, high, y, colour, stroke, name in (
        (check.low, check.high, _BASE + 10, ACCENT, _SOLID, _("Monte Carlo interval")),
        (-U, U, _BASE + 22, CAUTION, _DASHED, _("Interval of the budget (GUM)")),
    ):
        body.append(line(x(low), x(high), y, y, colour, stroke))
        body += [line(x(end), x(end), _BASE / 2, y + 4, colour, stroke) for end in (low, high)]
        keys.append(drawing.key(f'<path d="M-9 0H9" stroke="{colour}" {stroke}/>', name))
    shown = f"{number(significant(U, 3))} {unit}"
    for error, text in ((-U, f"−{shown}"), (0, "0"), (U, f"+{shown}")):
        body.append(label(x(error), _BASE + 37, escape(text)))
    description = _("Histogram of the simulated errors of one pack, with both intervals")
    chart = drawing.svg(height=_BASE + 46, description=description, body="".join(body))
    return SafeString(drawing.figure(chart, keys))

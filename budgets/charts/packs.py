"""Every pack against the nominal quantity and both limits. Redrawn at each reading, so it is
plain string work."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from budgets.charts import drawing
from budgets.charts.drawing import ACCENT, BAD, CAUTION, INK, MEAN, MUTED, PALE, RULE, label, line
from common.localising import decimal_mark
from metrology.evaluation import Evaluation, Pack
from metrology.findings import listed
from metrology.law.criteria import mean_and_limit
from metrology.rounding import plain

HEIGHT = 280
FEWEST_PLACES = 10
# In TNE: how far the scale follows a pack from the median, and the median from Qn.
REACH, DRIFT = 4, 6
_TOP, _AXIS = 22, 24  # pixels above and below the plot

_OUTLINES = {"defective": "M-5.5-4h11L0 6z", "below-twice": "M-4.5-4.5h9v9h-9z"}
_COLOURS = {"ok": ACCENT, "defective": CAUTION, "below-twice": BAD}
_RING = f'r="7.3" fill="none" stroke="{INK}"'
_ARROW = f'fill="none" stroke="{INK}" stroke-width="1.5"'
_UP, _DOWN = f'<path d="M-5-8l5-5 5 5" {_ARROW}/>', f'<path d="M-5 7l5 5 5-5" {_ARROW}/>'
_BOUNDARY = 'stroke-dasharray="2 3"'


@dataclass(frozen=True)
class _Scale:
    places: int  # for packs, weighed or still to come
    low: float
    high: float
    bottom: int

    def x(self, position: float) -> float:
        return (position - 0.5) * 100 / self.places

    def y(self, quantity: float) -> float:
        share = (self.high - quantity) / (self.high - self.low)
        return _TOP + (self.bottom - _TOP) * (0 if share < 0 else 1 if share > 1 else share)


def pack_chart(evaluation: Evaluation, *, height: int = HEIGHT) -> SafeString:
    scale, mark = _scale(evaluation, height), decimal_mark()
    body = [
        *_background(evaluation, scale),
        *_levels(evaluation, scale, mark),
        *_marks(evaluation.packs, scale, hollow=_has_hollow(evaluation)),
    ]
    description = _("Chart of each pack against the nominal quantity and both limits")
    chart = drawing.svg(height=height, description=description, body="".join(body))
    return SafeString(drawing.figure(chart, list(_keys(evaluation, scale, mark))))


def _called_for(evaluation: Evaluation) -> int:
    return (evaluation.test and evaluation.test.called_for) or 0


def _scale(evaluation: Evaluation, height: int) -> _Scale:
    """A wild reading is pinned to the edge, so that it cannot flatten the others."""
    limits = evaluation.limits
    nominal, tne = float(limits.nominal), float(limits.tne)
    errors = sorted([(pack.quantity - nominal) / tne for pack in evaluation.packs]) or [0]
    centre = max(-DRIFT, min(errors[len(errors) // 2], DRIFT))
    least, most = min(centre, 0) - REACH, max(centre, 0) + REACH
    within = errors[bisect_left(errors, least) : bisect_right(errors, most)] or [0]
    # Room beyond the last limit, so that a pinned pack is not taken for one just past it.
    low = min(-3 if errors[0] < least else -2, within[0]) - 0.4
    high = max(2 if errors[-1] > most else 0.8, within[-1]) + 0.4
    places = max(len(evaluation.packs), _called_for(evaluation)) or FEWEST_PLACES
    return _Scale(places, nominal + low * tne, nominal + high * tne, height - _AXIS - 10)


def _background(evaluation: Evaluation, scale: _Scale) -> Iterator[str]:
    weighed, plan, axis = len(evaluation.packs), evaluation.plan, scale.bottom + 14
    if weighed < _called_for(evaluation):
        yield drawing.box(scale.x(weighed + 0.5), 100, _TOP, axis, PALE)
    if plan:
        for end in sorted({plan.first.n, _called_for(evaluation)}):
            if 0 < end < scale.places:
                yield line(scale.x(end + 0.5), scale.x(end + 0.5), _TOP, axis, INK, _BOUNDARY)
    yield line(0, 100, axis, axis, MUTED)
    step = next(s for s in (1, 2, 5, 10, 20, 50, 100, 200, 500) if scale.places <= 8 * s)
    for position in range(step, scale.places + 1, step):
        x = scale.x(position)
        yield line(x, x, axis, axis + 4, MUTED) + label(x, axis + 12, position)
    yield label(0, axis + 12, escape(_("Pack")), anchor="end", dx=-6)
    yield label(0, 7, evaluation.record.product.unit, anchor="end", dx=-6)


def _levels(evaluation: Evaluation, scale: _Scale, mark: str) -> Iterator[str]:
    limits, test = evaluation.limits, evaluation.test
    levels = [
        (limits.nominal, "Qn", INK, ""),
        (limits.minimum, "−TNE", CAUTION, 'stroke-dasharray="7 4"'),
        (limits.double_minimum, "−2 TNE", BAD, 'stroke-dasharray="10 3 2 3"'),
    ]
    for times in (-10, -8, -6, -4, 1, 2, 4, 6, 8, 10):
        value = limits.nominal + times * limits.tne
        if value >= 0 and scale.low < float(value) < scale.high:
            levels.append((value, "", RULE, ""))
    for value, name, colour, dashes in levels:
        y, text = scale.y(float(value)), f"{plain(value):f}".replace(".", mark)
        yield line(0, 100, y, y, colour, dashes)
        yield label(0, y, text, anchor="end", dx=-6, colour=colour if name else MUTED)
        if name:
            yield label(100, y, name, anchor="start", dx=6, colour=colour)
    if test and test.mean is not None:
        plan, y = evaluation.plan, scale.y(test.mean)
        end = scale.x(max(plan.first.n, *test.in_mean) + 0.5) if plan else 100
        yield line(0, end, y, y, MEAN, 'stroke-width="2"')


def _shape(state: str, *, filled: bool = True) -> str:
    colour = _COLOURS[state]
    paint = f'stroke="{colour}" stroke-width="1.3" fill="{colour if filled else "#fff"}"'
    if state == "ok":
        return f'<circle r="3" {paint}/>'
    return f'<path d="{_OUTLINES[state]}" {paint}/>'


def _has_hollow(evaluation: Evaluation) -> bool:
    """Packs outside the mean are drawn hollow, unless the test takes no mean at all."""
    return evaluation.plan is not None and not all(pack.in_mean for pack in evaluation.packs)


def _marks(packs: list[Pack], scale: _Scale, *, hollow: bool) -> Iterator[str]:
    """The few packs that stand out are drawn last, on top."""
    radius = "3" if scale.places <= 80 else "2.3" if scale.places <= 400 else "1.2"
    low, high, across = scale.low, scale.high, 100 / scale.places
    down = (scale.bottom - _TOP) / (high - low)
    special = []
    yield f'<g fill="{ACCENT}" stroke="{ACCENT}">'
    for position, quantity, state, near_limit, in_mean, _counted in packs:
        x, in_mean = (position - 0.5) * across, in_mean or not hollow
        if state == "ok" and not near_limit and low <= quantity <= high:
            y, fill = _TOP + (high - quantity) * down, "" if in_mean else ' fill="#fff"'
            yield f'<circle cx="{x:.2f}%" cy="{y:.1f}" r="{radius}"{fill}/>'
            continue
        ring = f"<circle {_RING}/>" if near_limit else ""
        arrow = _UP if quantity > high else _DOWN if quantity < low else ""
        special.append(
            f'<svg x="{x:.2f}%" y="{scale.y(quantity):.1f}" width="1" height="1" '
            f'overflow="visible">{_shape(state, filled=in_mean)}{ring}{arrow}</svg>'
        )
    yield "</g>"
    yield from special


def _keys(evaluation: Evaluation, scale: _Scale, mark: str) -> Iterator[str]:
    """The legend has keys only for what the chart shows."""
    packs, test, plan = evaluation.packs, evaluation.test, evaluation.plan
    key, states = drawing.key, {pack.state for pack in packs}
    if "ok" in states:
        yield key(_shape("ok"), _("Within tolerance"))
    if "defective" in states:
        yield key(_shape("defective"), _("Defective"))
    if "below-twice" in states:
        yield key(_shape("below-twice"), _("Short by more than twice the TNE"))
    if _has_hollow(evaluation):
        yield key(_shape("ok", filled=False), _("Hollow: not in the mean"))
    if evaluation.near_limit:
        yield key(f"<circle {_RING}/>", _("Within U of a limit"))
    if test and test.mean is not None:
        limit = test.mean if test.mean_limit is None else test.mean_limit
        mean, _limit = mean_and_limit(test.mean, limit, places=evaluation.places)
        figures = {"mean": f"{mean:f}".replace(".", mark), "unit": evaluation.record.product.unit}
        stroke = f'<path d="M-9 0H9" stroke="{MEAN}" stroke-width="2"/>'
        yield key(stroke, _("Mean %(mean)s %(unit)s") % figures)
    if plan and test and plan.first.n < scale.places:
        yield key(f'<path d="M0-8V8" stroke="{INK}" {_BOUNDARY}/>', _("End of a sample"))
    if len(packs) < _called_for(evaluation):
        area = f'<path d="M-7-6H7V6H-7z" fill="{PALE}" stroke="{MUTED}" stroke-width="0.5"/>'
        yield key(area, _("Still to measure"))
    if off := [pack.position for pack in packs if not scale.low <= pack.quantity <= scale.high]:
        arrows = f'<path d="M-4-2l4-4 4 4M-4 2l4 4 4-4" {_ARROW}/>'
        yield key(arrows, _("Off the scale: pack %(packs)s") % {"packs": listed(off)})

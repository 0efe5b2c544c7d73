"""Every pack against the nominal quantity and both limits. Redrawn at each reading, so it is
plain string work."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from html import escape

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from budgets.charts import drawing
from budgets.charts.drawing import ACCENT, BAD, CAUTION, INK, MEAN, MUTED, PALE, RULE, label, line
from common.localising import decimal_mark, say
from metrology.evaluation import Evaluation, Pack
from metrology.findings import listed
from metrology.law.criteria import mean_and_limit
from metrology.law.limits import Limits
from metrology.rounding import plain

HEIGHT = 280
FEWEST_PLACES = 10
# In TNE: how far the scale follows a pack from the median, and the median from Qn.
REACH, DRIFT = 4, 6
_TOP, _AXIS = 22, 24  # pixels above and below the plot

_SQUARE = "M-4.5-4.5h9v9h-9z"
_OUTLINES = {"defective": "M-5.5-4h11L0 6z", "below-twice": _SQUARE, "too-short": _SQUARE}
_COLOURS = {"defective": CAUTION, "below-twice": BAD, "too-short": BAD}
_DASHED, _DASH_DOTTED = 'stroke-dasharray="7 4"', 'stroke-dasharray="10 3 2 3"'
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
        *_marks(_plotted(evaluation), scale, hollow=_has_hollow(evaluation)),
    ]
    description = _("Chart of each pack against the nominal quantity and both limits")
    chart = drawing.svg(height=height, description=description, body="".join(body))
    return SafeString(drawing.figure(chart, list(_keys(evaluation, scale, mark))))


def _plotted(evaluation: Evaluation) -> list[Pack]:
    """Unequal packs are drawn by their differences from their labels."""
    limits = evaluation.limits
    if limits.each is None:
        return evaluation.packs
    return [
        pack._replace(quantity=pack.quantity - float(limits.of(pack.position).nominal))
        for pack in evaluation.packs
    ]


def _origin_and_step(limits: Limits) -> tuple[Decimal, Decimal]:
    """The scale counts in TNEs from Qn. A count that may not be short at all has no TNE."""
    if limits.each is None:
        return limits.nominal, limits.tne or Decimal(1)
    return Decimal(0), max((each.tne for each in limits.each), default=limits.tne)


def _called_for(evaluation: Evaluation) -> int:
    return (evaluation.test and evaluation.test.called_for) or 0


def _scale(evaluation: Evaluation, height: int) -> _Scale:
    """A wild reading is pinned to the edge, so that it cannot flatten the others."""
    limits = evaluation.limits
    nominal, tne = map(float, _origin_and_step(limits))
    errors = sorted([(pack.quantity - nominal) / tne for pack in _plotted(evaluation)]) or [0]
    centre = max(-DRIFT, min(errors[len(errors) // 2], DRIFT))
    least, most = min(centre, 0) - REACH, max(centre, 0) + REACH
    within = errors[bisect_left(errors, least) : bisect_right(errors, most)] or [0]
    # Room beyond the last limit, so that a pinned pack is not taken for one just past it.
    low = min(-limits.times - (errors[0] < least), within[0]) - 0.4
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
    yield label(0, 7, escape(say(evaluation.record.product.unit_name)), anchor="end", dx=-6)


def _levels(evaluation: Evaluation, scale: _Scale, mark: str) -> Iterator[str]:
    limits, test = evaluation.limits, evaluation.test
    origin, step = _origin_and_step(limits)
    levels, own = [(origin, "Qn", INK, "")], []
    for edges, name, colour, dashes in _limit_lines(evaluation):
        if limits.each is None:
            levels.append((origin - edges[0], name, colour, dashes))
            continue
        for position, edge in enumerate(edges, start=1):
            y = scale.y(-float(edge))
            own.append(line(scale.x(position - 0.5), scale.x(position + 0.5), y, y, colour, dashes))
    unmarked = (-2, -1) if len(levels) == 1 else ()
    for times in (-10, -8, -6, -4, *unmarked, 1, 2, 4, 6, 8, 10):
        value = origin + times * step
        if (value >= 0 or not origin) and scale.low < float(value) < scale.high:
            levels.append((value, "", RULE, ""))
    for value, name, colour, dashes in levels:
        y, text = scale.y(float(value)), f"{plain(value):f}".replace(".", mark)
        yield line(0, 100, y, y, colour, dashes)
        yield label(0, y, text, anchor="end", dx=-6, colour=colour if name else MUTED)
        if name:
            yield label(100, y, name, anchor="start", dx=6, colour=colour)
    yield from own
    if test and test.mean is not None:
        plan, y = evaluation.plan, scale.y(test.mean)
        end = scale.x(max(plan.first.n, *test.in_mean) + 0.5) if plan else 100
        yield line(0, end, y, y, MEAN, 'stroke-width="2"')


def _limit_lines(evaluation: Evaluation) -> Iterator[tuple[list[Decimal], str, str, str]]:
    """Each limit comes as the shortfall that it allows: one for all packs, or one for each."""
    limits = evaluation.limits
    each = [limits] if limits.each is None else limits.each
    if evaluation.is_uncovered or not limits.tne:
        return
    if limits.times > 1:
        yield [one.tne for one in each], "−TNE", CAUTION, _DASHED
    name = f"−{limits.times} TNE" if limits.times > 1 else "min"
    yield [one.twice_tne for one in each], name, BAD, _DASH_DOTTED


def _shape(state: str, *, filled: bool = True) -> str:
    colour = _COLOURS.get(state, ACCENT)
    paint = f'stroke="{colour}" stroke-width="1.3" fill="{colour if filled else "#fff"}"'
    if state not in _OUTLINES:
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
    packs, test, plan = _plotted(evaluation), evaluation.test, evaluation.plan
    key, states = drawing.key, {pack.state for pack in packs}
    if "ok" in states:
        yield key(_shape("ok"), _("Within tolerance"))
    if "defective" in states:
        yield key(_shape("defective"), _("Defective"))
    if states & {"below-twice", "too-short"}:
        yield key(_shape("below-twice"), say(evaluation.limits.too_short))
    if evaluation.limits.each:
        limit_key = f'<path d="M-9 0H9" stroke="{BAD}" {_DASH_DOTTED}/>'
        yield key(limit_key, _("Each pack's limit, below its own label"))
    if _has_hollow(evaluation):
        yield key(_shape("ok", filled=False), _("Hollow: not in the mean"))
    if evaluation.near_limit:
        yield key(f"<circle {_RING}/>", _("Within U of a limit"))
    if test and test.mean is not None:
        limit = test.mean if test.mean_limit is None else test.mean_limit
        mean, _limit = mean_and_limit(test.mean, limit, places=evaluation.places)
        figures = {
            "mean": f"{mean:f}".replace(".", mark),
            "unit": say(evaluation.record.product.unit_name),
        }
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

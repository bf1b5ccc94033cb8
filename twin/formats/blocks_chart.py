"""A time-distance diagram with blocking times, as SVG: the whole trunk, and its limiting place."""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from twin.formats.capacity_chart import COLOURS
from twin.formats.report_page import Html
from twin.line.vehicle import Vehicle
from twin.proving.comparison import Diagram, blocking_s, needed_m
from twin.proving.convoy import Journey, Series

WIDTH, TOP, HEIGHT, BOTTOM = 960, 24, 330, 22
WHOLE_X, WHOLE_WIDTH, NEAR_X, NEAR_WIDTH = 48, 510, 616, 320
BEFORE_M, BEYOND_M, NEAR_S, NEAR_LEAD_S = 1100.0, 1700.0, 420.0, 30.0  # of the close-up
MOST_TICKS = 8
GRID = 'stroke="#c3cad3" stroke-width=".6"'


class Window(NamedTuple):
    """What a panel shows, and where."""

    x: float
    width: float
    from_m: float
    to_m: float
    from_s: float
    to_s: float

    def across(self, at_m: float) -> float:
        return self.width * (at_m - self.from_m) / (self.to_m - self.from_m)

    def down(self, time_s: float) -> float:
        return HEIGHT * (time_s - self.from_s) / (self.to_s - self.from_s)

    def box(self, from_m: float, to_m: float, from_s: float, to_s: float, style: str) -> str:
        x, y = self.across(from_m), self.down(from_s)
        width, height = self.across(to_m) - x, self.down(to_s) - y
        return f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" {style}/>'

    def band(self, times_s: Series, rear_m: Series, front_m: Series, style: str) -> str:
        """Between two curves, to about a pixel."""
        rows = np.flatnonzero((front_m >= self.from_m) & (rear_m <= self.to_m))
        rows = rows[(times_s[rows] >= self.from_s) & (times_s[rows] <= self.to_s)]
        rows = rows[np.unique((times_s[rows] * self.down(self.from_s + 1)).round(), True)[1]]
        corners = [(front_m[i], times_s[i]) for i in rows]
        corners += [(rear_m[i], times_s[i]) for i in rows[::-1]]
        points = " ".join(f"{self.across(m):.1f},{self.down(s):.1f}" for m, s in corners)
        return f'<polygon points="{points}" {style}/>' if points else ""


def duration_s(diagram: Diagram) -> float:
    return float(diagram.trains[-1][-1].times_s[-1]) - diagram.trains[0][0].start_s


def diagram_svg(diagram: Diagram, vehicle: Vehicle, span_s: float, title: str) -> Html:
    """Diagrams with one `span_s` have one scale of time."""
    first = diagram.trains[0][0]
    end_m, start_s = float(first.front_m[-1]), first.start_s
    whole = Window(WHOLE_X, WHOLE_WIDTH, -200.0, end_m, start_s, start_s + span_s)
    from_m = max(min(diagram.limit_m - BEFORE_M, end_m - BEFORE_M - BEYOND_M), whole.from_m)
    from_s = float(first.passes_s(np.array([from_m]))[0]) - NEAR_LEAD_S
    from_s = max(from_s, start_s)
    near = Window(NEAR_X, NEAR_WIDTH, from_m, from_m + BEFORE_M + BEYOND_M, from_s, from_s + NEAR_S)
    outline = whole.box(*near[2:], 'fill="none" stroke="#1b2430" stroke-dasharray="4 3"')
    panels = (
        f'<g transform="translate({window.x} {TOP})">{"".join(_axes(window, diagram, start_s))}'
        f'<svg width="{window.width}" height="{HEIGHT}">'
        f"{''.join(_trains(window, diagram, vehicle))}{more}</svg></g>"
        for window, more in ((whole, outline), (near, ""))
    )
    return Html(
        f'<svg viewBox="0 0 {WIDTH} {TOP + HEIGHT + BOTTOM}" role="img" font-size="12">'
        f"<title>{escape(title)}</title>{''.join(panels)}</svg>"
    )


def _axes(window: Window, diagram: Diagram, start_s: float) -> Iterator[str]:
    yield f'<rect width="{window.width}" height="{HEIGHT}" fill="none" stroke="#4a5666"/>'
    for time_s in _ticks(window.from_s - start_s, window.to_s - start_s, 60):
        y = window.down(start_s + time_s)
        yield f'<path d="M0 {y:.1f}H{window.width}" {GRID}/>'
        yield f'<text x="-5" y="{y + 4:.1f}" text-anchor="end">{time_s} s</text>'
    for metres in _ticks(window.from_m, window.to_m, 500):
        x, km = window.across(metres), metres / 1000
        yield f'<path d="M{x:.1f} {HEIGHT}v4" stroke="#4a5666"/>'
        yield f'<text x="{x:.1f}" y="{HEIGHT + 16}" text-anchor="middle">{km:g} km</text>'
    for name, at_m in diagram.stops.items():
        if 0 <= (x := window.across(at_m)) <= window.width:
            yield f'<path d="M{x:.1f} 0V{HEIGHT}" {GRID}/>'
            yield (
                f'<text x="{x:.1f}" y="-11" text-anchor="middle" font-weight="700">'
                f"{escape(name)}</text>"
            )
    for at_m in diagram.signals_m:
        if 0 <= (x := window.across(at_m)) <= window.width:
            yield f'<path d="M{x:.1f} 0l-3 -7h6z" fill="#b3261e"/>'


def _ticks(low: float, high: float, least: int) -> range:
    step = least * (1 + int((high - low) / least / MOST_TICKS))
    return range(int(-(-low // step)) * step, int(high) + 1, step)


def _trains(window: Window, diagram: Diagram, vehicle: Vehicle) -> Iterator[str]:
    for number, units in enumerate(diagram.trains):
        colour = COLOURS[number % len(COLOURS)]
        light = f'fill="{colour}" opacity=".28"'
        if signals_m := diagram.signals_m:
            spans_s = blocking_s(vehicle, units[0], signals_m)
            for block_m, span_s in zip(pairwise(signals_m), spans_s, strict=True):
                yield window.box(*block_m, *span_s, light)
        else:
            yield window.band(*_blocked(vehicle, units), light)
        dark = f'fill="{colour}" stroke="{colour}" stroke-width=".7"'
        for unit in units:
            yield window.band(unit.times_s, unit.front_m - vehicle.length_m, unit.front_m, dark)


def _blocked(vehicle: Vehicle, units: Sequence[Journey]) -> tuple[Series, Series, Series]:
    """From the last unit's tail to as far as the first one needs the track."""
    first, last = units[0], units[-1]
    reach_m = np.interp(last.times_s, first.times_s, needed_m(vehicle, first))
    return last.times_s, last.front_m - vehicle.length_m, reach_m

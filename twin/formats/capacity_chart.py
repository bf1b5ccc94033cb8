"""A blocking-time chart as SVG: the track from left to right, and time downwards."""

from collections.abc import Iterator
from html import escape
from itertools import accumulate, groupby

from twin.formats.report_page import Html
from twin.proving.blocking import Chart

WIDTH, LEFT, TOP, PLOT_HEIGHT, RIGHT, BOTTOM = 960, 48, 96, 430, 70, 12
SHARES = {"plain": 1.0, "switch": 1.2, "place": 1.6}  # of a column's width
SHADES = {"plain": "#ffffff", "switch": "#f1ede2", "place": "#e4ebf3"}
COLOURS = "#0b62a4", "#c2570c"
GRID_S = 60
MOST_GRID_LINES = 16


def chart_svg(chart: Chart, title: str) -> Html:
    shares = [SHARES[kind] for _, kind in chart.pieces]
    scale = (WIDTH - LEFT - RIGHT) / sum(shares)
    xs = [LEFT + scale * share for share in (0, *accumulate(shares))]
    first_s = min(block.blocked_s[0] for block in chart.blocks)
    span_s = max(block.blocked_s[1] for block in chart.blocks) - first_s
    parts = [*_columns(chart, xs), *_grid(xs[-1], span_s)]
    for block in chart.blocks:
        x, width = xs[block.piece], xs[block.piece + 1] - xs[block.piece]
        for (from_s, to_s), opacity in ((block.blocked_s, 0.28), (block.occupied_s, 0.8)):
            y, height = (PLOT_HEIGHT * s / span_s for s in (from_s - first_s, to_s - from_s))
            parts.append(
                f'<rect x="{x:.1f}" y="{TOP + y:.1f}" width="{width:.1f}" height="{height:.1f}" '
                f'fill="{_colour(block.train)}" opacity="{opacity}"/>'
            )
    for train, last in {block.train: block for block in chart.blocks}.items():
        y = TOP + PLOT_HEIGHT * (last.blocked_s[1] - first_s) / span_s
        parts.append(
            f'<text x="{xs[last.piece + 1] + 4:.1f}" y="{y:.1f}" fill="{_colour(train)}" '
            f'font-weight="700">{train}</text>'
        )
    return Html(
        f'<svg viewBox="0 0 {WIDTH} {TOP + PLOT_HEIGHT + BOTTOM}" role="img" font-size="12">'
        f"<title>{escape(title)}</title>{''.join(parts)}</svg>"
    )


def _colour(train: int) -> str:
    return COLOURS[(train - 1) % len(COLOURS)]


def _columns(chart: Chart, xs: list[float]) -> Iterator[str]:
    index = 0
    for (name, kind), pieces in groupby(chart.pieces):
        left = xs[index]
        index += len(list(pieces))
        yield (
            f'<rect x="{left:.1f}" y="{TOP}" width="{xs[index] - left:.1f}" '
            f'height="{PLOT_HEIGHT}" fill="{SHADES[kind]}" stroke="#c3cad3" stroke-width=".6"/>'
        )
        if kind != "plain" or xs[index] - left > 30:
            yield (
                f'<text transform="translate({(left + xs[index]) / 2 + 2:.1f} {TOP - 5}) '
                f'rotate(-55)" font-weight="{700 if kind == "place" else 400}">'
                f"{escape(name)}</text>"
            )


def _grid(right: float, span_s: float) -> Iterator[str]:
    step_s = GRID_S * (1 + int(span_s / GRID_S / MOST_GRID_LINES))
    for time_s in range(0, int(span_s) + 1, step_s):
        y = TOP + PLOT_HEIGHT * time_s / span_s
        yield (
            f'<path d="M{LEFT} {y:.1f}H{right:.1f}" stroke="#c3cad3" stroke-width=".6"/>'
            f'<text x="{LEFT - 5}" y="{y + 4:.1f}" text-anchor="end">{time_s} s</text>'
        )

"""A time-distance graph to print: one HTML file with no script, in A4 landscape pages."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from html import escape
from itertools import pairwise
from math import atan2, degrees
from typing import NamedTuple, get_args

from twin.formats.station_axis import StationAxis
from twin.line.model import Line
from twin.timetable import Call, CouplingKind, CouplingPlace, Timetable, Trip, clock_text

WIDTH, HEIGHT = 1120, 760
LEFT, RIGHT, TOP, BOTTOM = 140, 1100, 92, 692
PAGE_SPANS_S = 4 * 3600, 2 * 3600, 3600, 1800
TRIPS_PER_PAGE = 75  # beyond this the numbers crowd

_WORDS = {
    "en": (
        "Train graph",
        "Page {} of {}",
        "Towards the foot of the page",
        "Towards the top",
        "Virtually coupled",
        "Mechanically coupled",
    ),
    "zh": (
        "列车运行图",
        "第 {} 页，共 {} 页",
        "自上而下运行",
        "自下而上运行",
        "虚拟编组",
        "机械编组",
    ),
}
_STYLE = """
@page { size: A4 landscape; margin: 8mm }
body { margin: 0; font-family: system-ui, "Noto Sans CJK SC", "Microsoft YaHei", sans-serif }
body > svg { display: block; width: 100%; break-inside: avoid; background: #fff }
body > svg + svg { break-before: page }
path { fill: none; stroke-linejoin: round }
text { font-size: 11px; fill: #222 }
.title { font-size: 17px; font-weight: 600 }
.minor { stroke: #dfe6df; stroke-width: .5 }
.major { stroke: #93a593; stroke-width: .7 }
path.down { stroke: #1553a8; stroke-width: .9 } text.down { fill: #1553a8 }
path.up { stroke: #c0392b; stroke-width: .9 } text.up { fill: #c0392b }
path.virtual, path.mechanical { stroke-width: 5; opacity: .45 }
path.virtual { stroke: #b04fc4 } path.mechanical { stroke: #e08a00 }
text.trip { font-size: 8px; paint-order: stroke; stroke: #fff; stroke-width: 2px }
"""

Point = tuple[float, float]  # a time, and a height on the axis


class _Thread(NamedTuple):
    """A trip's line. It is in several strokes where it passes between strands."""

    trip: Trip
    strokes: list[list[Point]]
    way: str
    coupled: list[list[Point]]


def draw_graph(timetable: Timetable, line: Line, title: str, language: str) -> str:
    axis = StationAxis(line)
    threads = list(_threads(timetable, axis))
    span_s = next(
        (s for s in PAGE_SPANS_S if _busiest(threads, s) <= TRIPS_PER_PAGE), PAGE_SPANS_S[-1]
    )
    chinese = language == "zh"
    heading, page_words, down, up, *kinds = _WORDS[language]
    heading = escape(
        " · ".join(filter(None, ((chinese and line.name_zh) or line.name, title, heading)))
    )
    stations = "".join(
        _stations(axis, {s.id: (chinese and s.name_zh) or s.name for s in line.stations})
    )
    pages, key = _pages(threads, span_s), "".join(_key(timetable, kinds))
    drawn = [
        f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{heading}">'
        f'<text class="title" x="20" y="28">{heading}</text>'
        f'<text x="{RIGHT}" y="28" text-anchor="end">{_clock(from_s)}–{_clock(from_s + span_s)}'
        f" · {page_words.format(number, len(pages))}</text>"
        f'<text class="down" x="{LEFT}" y="{HEIGHT - 6}">╲ {down}</text>'
        f'<text class="up" x="{LEFT + 220}" y="{HEIGHT - 6}">╱ {up}</text>{key}'
        f"{''.join(_times(axis, from_s, span_s))}{stations}"
        f"{''.join(_trips(shown, from_s, span_s))}</svg>\n"
        for number, (from_s, shown) in enumerate(pages, 1)
    ]
    return (
        f'<!doctype html>\n<html lang="{language}"><head><meta charset="utf-8">'
        f"<title>{heading}</title><style>{_STYLE}</style></head><body>\n{''.join(drawn)}</body></html>\n"
    )


def _key(timetable: Timetable, names: list[str]) -> Iterator[str]:
    used = {trip.coupling.how for trip in timetable.trips if trip.coupling}
    for x, how, name in zip((LEFT + 400, LEFT + 570), get_args(CouplingKind), names, strict=True):
        if how in used:
            yield f'<path class="{how}" d="M{x} {HEIGHT - 10}h24"/>'
            yield f'<text x="{x + 30}" y="{HEIGHT - 6}">{name}</text>'


def _coupled(trip: Trip, strokes: list[list[Point]]) -> list[list[Point]]:
    """The part of its line where it runs coupled. On the move is halfway to the next call."""
    if trip.coupling is None or trip.coupling.how == "mechanical":
        return strokes if trip.coupling else []
    if (span := trip.coupled_calls) is None:
        return []

    def time_s(index: int, place: CouplingPlace, side: int) -> float:
        before = _given_s(trip.calls[: index + 1])[-1:] or [trip.start_s]
        after = _given_s(trip.calls[index + 1 :])[:1] or before
        if place == "moving":
            return (before[0] + after[0]) / 2
        return (_given_s(trip.calls[index : index + 1]) or before)[side]

    from_s, to_s = time_s(span[0], trip.coupling.joins, 0), time_s(span[1], trip.coupling.parts, -1)
    return [list(_cut(stroke, from_s, to_s)) for stroke in strokes]


def _given_s(calls: Sequence[Call]) -> list[int]:
    return [t for call in calls for t in (call.arrival_s, call.departure_s) if t is not None]


def _threads(timetable: Timetable, axis: StationAxis) -> Iterator[_Thread]:
    pieces = cache(lambda a, b: list(axis.pieces(a, b)))
    for trip in timetable.trips:
        timed = [
            (call.station, times_s[0], times_s[-1])
            for call in trip.calls
            if (times_s := _given_s([call]))
        ]
        strokes: list[list[Point]] = []
        for (here, came_s, leaves_s), (there, arrives_s, _) in pairwise(timed):
            for piece in pieces(here, there):
                if not strokes or strokes[-1][-1][1] != piece.from_y:
                    dwells = strokes and not piece.from_share
                    strokes.append([(came_s, piece.from_y)] if dwells else [])
                run_s = arrives_s - leaves_s
                strokes[-1].append((leaves_s + piece.from_share * run_s, piece.from_y))
                strokes[-1].append((leaves_s + piece.to_share * run_s, piece.to_y))
        if strokes:
            way = "down" if strokes[0][1][1] > strokes[0][0][1] else "up"
            yield _Thread(trip, strokes, way, _coupled(trip, strokes))


def _busiest(threads: list[_Thread], span_s: int) -> int:
    return max(Counter(t.trip.start_s // span_s for t in threads).values(), default=0)


def _pages(threads: list[_Thread], span_s: int) -> list[tuple[int, list[_Thread]]]:
    """Each page's start and trips. Hours with no train get no page."""
    first_s = min((t.trip.start_s for t in threads), default=0)
    first_s -= first_s % min(span_s, 3600)
    pages: dict[int, list[_Thread]] = {first_s: []}
    for thread in threads:
        start_s = thread.trip.start_s - (thread.trip.start_s - first_s) % span_s
        for from_s in range(start_s, max(thread.trip.end_s, start_s + 1), span_s):
            pages.setdefault(from_s, []).append(thread)
    return sorted(pages.items())


def _clock(time_s: int) -> str:
    return clock_text(time_s)[:-3]


def _x(time_s: float, from_s: int, span_s: int) -> float:
    return LEFT + (RIGHT - LEFT) * (time_s - from_s) / span_s


def _y(height: float) -> float:
    return TOP + (BOTTOM - TOP) * height


def _stations(axis: StationAxis, names: dict[str, str]) -> Iterator[str]:
    size = min(11.0, 0.5 * (BOTTOM - TOP) / sum(map(len, axis.strands)))
    for strand in axis.strands:
        for station, height in strand:
            name, y = names[station], _y(height)
            ems = sum(0.56 if character.isascii() else 1 for character in name)
            fitted = min(size, (LEFT - 12) / max(ems, 1))
            yield f'<path class="major" d="M{LEFT} {y:.1f}H{RIGHT}"/>'
            yield (
                f'<text x="{LEFT - 8}" y="{y + fitted / 3:.1f}" text-anchor="end" '
                f'style="font-size:{fitted:.1f}px">{escape(name)}</text>'
            )


def _times(axis: StationAxis, from_s: int, span_s: int) -> Iterator[str]:
    minor_s, major_s = (
        (60, 600) if span_s <= 3600 else (120, 600) if span_s <= 7200 else (600, 1800)
    )
    for time_s in range(from_s, from_s + span_s + 1, minor_s):
        x, major = _x(time_s, from_s, span_s), time_s % major_s == 0
        rules = "".join(f"M{x:.1f} {_y(s[0][1]):.1f}V{_y(s[-1][1]):.1f}" for s in axis.strands)
        yield f'<path class="{"major" if major else "minor"}" d="{rules}"/>'
        for y in (TOP - 36, BOTTOM + 42) if major else ():
            yield f'<text x="{x:.1f}" y="{y}" text-anchor="middle">{_clock(time_s)}</text>'


def _trips(threads: list[_Thread], from_s: int, span_s: int) -> Iterator[str]:
    def on_page(stroke: list[Point]) -> list[Point]:
        return [(_x(t, from_s, span_s), _y(y)) for t, y in _cut(stroke, from_s, from_s + span_s)]

    for thread in threads:
        for points in filter(None, map(on_page, thread.coupled)):
            yield _path(thread.trip.coupling.how if thread.trip.coupling else "", points)
    labels = []
    for thread in threads:
        for number, stroke in enumerate(thread.strokes):
            if points := on_page(stroke):
                yield _path(thread.way, points)
                labels.append(_label(thread, points, begins=not number and stroke[0][0] >= from_s))
    yield from labels


def _path(look: str, points: list[Point]) -> str:
    course = "L".join(f"{x:.1f} {y:.1f}" for x, y in points)
    return f'<path class="{look}" d="M{course}"/>'


def _cut(stroke: list[Point], from_s: float, until_s: float) -> Iterator[Point]:
    """The part of a stroke that lies between two times."""
    for (a_s, a_y), (b_s, b_y) in pairwise(stroke):
        if b_s > from_s and a_s < until_s:
            slope = (b_y - a_y) / ((b_s - a_s) or 1)
            yield max(a_s, from_s), a_y + slope * max(from_s - a_s, 0)
            yield min(b_s, until_s), b_y - slope * max(b_s - until_s, 0)


def _label(thread: _Thread, points: list[Point], *, begins: bool) -> str:
    """The number stands before a trip's start, or lies along a line that comes from elsewhere."""
    opening, name = f'<text class="trip {thread.way}" transform="translate', escape(thread.trip.id)
    if begins:
        (x, y), falls = points[0], thread.way == "down"
        if (span := thread.trip.coupled_calls) and span[0] == 0:
            x += 8  # beside its leader's
        place = f'({x + 3:.1f} {y + (-3 if falls else 3):.1f})rotate(-90)"'
        return f'{opening}{place} text-anchor="{"start" if falls else "end"}">{name}</text>'
    runs = [(a, b) for a, b in pairwise(points) if abs(b[1] - a[1]) > 24]
    if not runs:
        return ""
    (a_x, a_y), (b_x, b_y) = runs[0]
    share, angle = 0.4, degrees(atan2(b_y - a_y, b_x - a_x))
    x, y = a_x + share * (b_x - a_x), a_y + share * (b_y - a_y)
    return (
        f'{opening}({x:.1f} {y:.1f})rotate({angle:.0f})" y="-2" text-anchor="middle">{name}</text>'
    )

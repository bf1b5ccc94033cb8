"""The distance axis of a train graph: the main line, then each branch from its junction."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from twin.errors import InputError
from twin.line.model import Line
from twin.plan.generate import stations_between

BRANCH_GAP = 1.1  # of the mean spacing
LEAST_SPACING = 0.5  # of the mean spacing, so that names never collide


class Piece(NamedTuple):
    """A stretch of a run between two calls. Shares are of the run, and heights of the axis."""

    from_share: float
    to_share: float
    from_y: float
    to_y: float


class StationAxis:
    def __init__(self, line: Line) -> None:
        strands = _strands(line)
        km = {station.id: station.km for station in line.stations}
        hops = [hop for strand in strands for hop in pairwise(strand)]
        mean_km = sum(abs(km[a] - km[b]) for a, b in hops) / max(len(hops), 1) or 1.0
        self._parents = {b: a for a, b in hops}
        rows: list[list[tuple[str, float]]] = []
        y = -BRANCH_GAP
        for strand in strands:
            y += BRANCH_GAP
            rows.append([(strand[0], y)])
            for a, b in pairwise(strand):
                y += max(abs(km[a] - km[b]) / mean_km, LEAST_SPACING)
                rows[-1].append((b, y))
        # Each strand's stations with their heights, from 0 to 1. A junction is in two strands.
        self.strands = [[(station, at / (y or 1)) for station, at in row] for row in rows]
        self._heights: dict[tuple[str, str], tuple[float, float]] = {}
        for row in self.strands:
            for (a, a_y), (b, b_y) in pairwise(row):
                self._heights[a, b], self._heights[b, a] = (a_y, b_y), (b_y, a_y)

    def pieces(self, origin: str, destination: str) -> Iterator[Piece]:
        up, down = self._to_root(origin), self._to_root(destination)
        meeting = next(station for station in up if station in down)
        way = up[: up.index(meeting)] + down[: down.index(meeting) + 1][::-1]
        heights = [self._heights[hop] for hop in pairwise(way)]
        whole, share = sum(abs(b - a) for a, b in heights), 0.0
        for from_y, to_y in heights:
            onward = share + abs(to_y - from_y) / whole
            yield Piece(share, onward, from_y, to_y)
            share = onward

    def _to_root(self, station: str) -> list[str]:
        way = [station]
        while way[-1] in self._parents:
            way.append(self._parents[way[-1]])
        return way


def _strands(line: Line) -> list[list[str]]:
    """The way to the farthest station, then the ways to those left over."""
    first = line.stations[0]
    placed, strands = {first.id}, list[list[str]]()
    for station in sorted(line.stations, key=lambda station: -abs(station.km - first.km)):
        if station.id in placed:
            continue
        way = [strands[-1][-1] if strands else first.id, station.id]  # if no train runs there
        for start in (first.id, *(strand[-1] for strand in strands)):
            with suppress(InputError):
                way = stations_between(line, start, station.id)
                break
        junction = max(i for i, name in enumerate(way) if name in placed)
        strands.append(list(dict.fromkeys(way[junction:])))
        placed.update(strands[-1])
    return strands or [[first.id]]

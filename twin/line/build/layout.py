"""A drawing board: lay tracks between spots, and get a line's nodes, switches and sections."""

import copy
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count, pairwise

import numpy as np

from twin.line.build.alignment import Spot
from twin.line.build.equipment import balises, signals
from twin.line.build.radio import with_radio
from twin.line.check_operation import BUFFER_CLEARANCE_M
from twin.line.geometry import Floats, distances_m
from twin.line.model import (
    Berth,
    BerthKind,
    BufferStop,
    Line,
    Platform,
    Segment,
    Station,
    Switch,
    Traffic,
    Train,
)
from twin.line.vehicle import Vehicle
from twin.line.walk import Walk, Way

CLEARANCE_M = 15.0  # from a stop mark to the signal ahead
POINT_SPACING_M = 10.0
STRAIGHT_WITHIN_M = 1e-5  # a point that bends the track less than this is left out

Ease = Callable[[Floats], Floats]


def s_curve(share: Floats) -> Floats:
    """How much of a sideways or upward shift is made after a share of the way."""
    return np.asarray((1 - np.cos(np.pi * share)) / 2)


def s_curve_start(share: Floats) -> Floats:
    return 2 * s_curve(share / 2)


@dataclass(frozen=True)
class _Track:
    id: str
    start: Spot
    end: Spot
    points: Floats
    limit_kmh: float
    traffic: Traffic
    section: str

    def other_end(self, spot: Spot) -> Spot:
        return self.end if spot == self.start else self.start


class Layout:
    """Every segment runs forward up the chainage. An end that meets nothing gets a buffer stop."""

    def __init__(self) -> None:
        self.platforms: list[Platform] = []
        self.berths: list[Berth] = []
        self._tracks: list[_Track] = []
        self._switches: dict[Spot, str] = {}
        self._same: dict[Spot, Spot] = {}
        self._waits: list[Way] = []

    def copy(self) -> "Layout":
        """Another board with the same drawing, to go on with separately."""
        other = Layout()
        vars(other).update({name: copy.copy(value) for name, value in vars(self).items()})
        return other

    def track(
        self,
        name: str,
        *spots: Spot,
        limit_kmh: float,
        one_way: bool = False,
        section: str = "",
        ease: Ease = s_curve,
    ) -> None:
        """Lays a segment through the spots; if `one_way`, its traffic runs in their order."""
        points = np.vstack([spots[0].point(), *(_trace(*p, ease)[1:] for p in pairwise(spots))])
        start, end = (self._same.get(spot, spot) for spot in (spots[0], spots[-1]))
        traffic: Traffic = "forward"
        if spots[0].chainage_m > spots[-1].chainage_m:
            start, end, points, traffic = end, start, points[::-1], "backward"
        traffic = traffic if one_way else "both"
        self._tracks.append(_Track(name, start, end, points, limit_kmh, traffic, section or name))

    def switch(self, name: str, at: Spot) -> str:
        """Names the switch where three tracks meet, and its section, which takes in both legs."""
        self._switches[at] = name
        return name

    def join(self, new: Spot, old: Spot) -> None:
        """Makes tracks laid from a spot on a new alignment meet those that end at an old one."""
        self._same[new] = old

    def waiting_track(self, name: str, start: Spot, end: Spot, limit_kmh: float) -> None:
        """One-way track that ends at a signal, whatever follows it."""
        self.track(name, start, end, limit_kmh=limit_kmh, one_way=True)
        self._waits.append(
            Way(name, "forward" if end.chainage_m > start.chainage_m else "backward")
        )

    def place_track(
        self,
        name: str,
        start: Spot,
        span_m: float,
        *,
        limit_kmh: float,
        one_way: bool = False,
        dead_end: bool = False,
    ) -> tuple[Spot, float, float]:
        """Lays a place's segment ahead of `start`. Returns its far end, `from_m` and `to_m`."""
        beyond_m = BUFFER_CLEARANCE_M if dead_end else CLEARANCE_M
        end = start.moved(CLEARANCE_M + span_m + beyond_m)
        self.track(name, start, end, limit_kmh=limit_kmh, one_way=one_way)
        from_m = CLEARANCE_M if start.facing > 0 else beyond_m
        return end, from_m, from_m + span_m

    def berth(
        self,
        name: str,
        kind: BerthKind,
        start: Spot,
        span_m: float,
        *,
        limit_kmh: float,
        dead_end: bool = False,
    ) -> Spot:
        """Lays a berth ahead of `start` and returns its far end. Transfer berths are one-way."""
        end, from_m, to_m = self.place_track(
            name, start, span_m, limit_kmh=limit_kmh, one_way=kind == "transfer", dead_end=dead_end
        )
        self.berths.append(Berth(id=name, kind=kind, segment=name, from_m=from_m, to_m=to_m))
        return end

    def line(
        self,
        *,
        id: str,
        name: str,
        name_zh: str = "",
        stations: Sequence[Station],
        vehicles: Sequence[Vehicle],
        trains: Sequence[Train],
    ) -> Line:
        """The finished line, with its signals and balises."""
        meeting: dict[Spot, list[_Track]] = {}
        for track in self._tracks:
            meeting.setdefault(track.start, []).append(track)
            meeting.setdefault(track.end, []).append(track)
        ends = {spot: f"{at[0].id}-end" for spot, at in meeting.items() if len(at) == 1}
        numbers = count(1)
        named = ends | self._switches
        nodes = {spot: named.get(spot) or f"N{next(numbers)}" for spot in meeting}
        switches = [_switch(name, spot, meeting[spot]) for spot, name in self._switches.items()]
        legs = {leg: switch.id for switch in switches for leg in (switch.normal, switch.reverse)}
        segments = [_segment(t, nodes, legs.get(t.id, t.section)) for t in self._tracks]
        walk = Walk(segments, switches)
        places = [*self.platforms, *self.berths]
        line = Line(
            id=id,
            name=name,
            name_zh=name_zh,
            stations=tuple(stations),
            vehicles=tuple(vehicles),
            trains=tuple(trains),
            platforms=tuple(self.platforms),
            berths=tuple(self.berths),
            switches=tuple(switches),
            buffer_stops=tuple(BufferStop(id=node) for node in ends.values()),
            signals=signals(walk, places, self._waits),
            balises=balises(walk, places),
            segments=tuple(segments),
        )
        return with_radio(line)


def _trace(start: Spot, end: Spot, ease: Ease) -> Floats:
    """Points from one spot to the next, as few as the shape needs."""
    steps = max(8, math.ceil(start.distance_m(end) / POINT_SPACING_M))
    share = np.linspace(0.0, 1.0, steps + 1)
    points = start.alignment.points(
        start.chainage_m + share * (end.chainage_m - start.chainage_m),
        start.left_m + ease(share) * (end.left_m - start.left_m),
        start.up_m + ease(share) * (end.up_m - start.up_m),
    )
    bends = np.linalg.norm(np.diff(points, 2, axis=0), axis=1) > STRAIGHT_WITHIN_M
    return points[np.concatenate(([True], bends, [True]))]


def _switch(name: str, at: Spot, tracks: list[_Track]) -> Switch:
    """The toe is the track alone on its side; the normal leg is the straighter of the others."""
    above = [track for track in tracks if track.start == at]
    below = [track for track in tracks if track.end == at]
    (toe,), legs = sorted((above, below), key=len)
    normal, reverse = sorted(legs, key=lambda leg: abs(leg.other_end(at).left_m - at.left_m))
    return Switch(id=name, toe=toe.id, normal=normal.id, reverse=reverse.id)


def _segment(track: _Track, nodes: dict[Spot, str], section: str) -> Segment:
    return Segment(
        id=track.id,
        start=nodes[track.start],
        end=nodes[track.end],
        length_m=round(float(distances_m(track.points)[-1]), 2),
        section=section,
        limit_kmh=float(track.limit_kmh),
        traffic=track.traffic,
        points=tuple((x, y, z) for x, y, z in (track.points.round(3) + 0.0).tolist()),
    )

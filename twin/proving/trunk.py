"""A line's trunk, and the ways through it on which signalling systems are compared."""

from collections.abc import Iterator
from typing import NamedTuple

from twin.line.formations import pair_length_m
from twin.plan.journeys import Move
from twin.plan.running import Timer
from twin.proving.sites import Course, Sites, Stage


class Direction(NamedTuple):
    """Trains queue behind the first stop and run on beyond the last, so neither is a terminus."""

    stations: tuple[str, ...]
    hops: tuple[Move, ...]  # between them
    onward: Move

    @property
    def stops(self) -> list[int]:
        return [self.hops[0].start, *(hop.end for hop in self.hops)]


class Trunk:
    """The run of the most stations with no junction between them; all of an unbranched line."""

    def __init__(self, sites: Sites) -> None:
        self.sites, self.graph = sites, sites.graph
        self.stations = max(self._runs(), key=len, default=[])
        through = [s for s in self.stations if len(sites.neighbours[s]) > 1]
        both = (self._direction(order) for order in (through, through[::-1]) if len(order) > 1)
        self.directions = list(filter(None, both)) if sites.timers else []

    def course(self, direction: Direction, timer: Timer, paired: bool = False) -> Course | None:
        """Pairs stop short of the station beyond, or they might part for it within the trunk."""
        onward, after = direction.onward, list[Move]()
        if paired and len(onward.routes) > 1:
            path = self.sites.fleet.atlas.path(onward.start, onward.routes)
            signal = path.routes[-2].exit
            if not self._fits_pair(onward.end, timer):
                after = [Move(signal, onward.routes[-1:], onward.end)]
                onward = Move(onward.start, onward.routes[:-1], signal)
        whole = Stage((*direction.hops, direction.onward), True)
        course = self.sites.course(timer, (whole,), direction.stops[-1])
        return course and course._replace(
            stages=(Stage((*direction.hops, onward), True),), lead_out=(*after, *course.lead_out)
        )

    def takes(self, timer: Timer) -> bool:
        return all(self.course(direction, timer) for direction in self.directions)

    def too_short_for_pair(self, timer: Timer) -> list[str]:
        stops = (edge for direction in self.directions for edge in direction.stops)
        return [self.graph.place_at[e].id for e in stops if not self._fits_pair(e, timer)]

    def _fits_pair(self, edge: int, timer: Timer) -> bool:
        return self.graph.fits(edge, pair_length_m(timer.vehicle, timer.vehicle))

    def _runs(self) -> Iterator[list[str]]:
        """From each terminus and junction to the next; or else once round a ring."""
        neighbours = self.sites.neighbours
        stations = [station.id for station in self.sites.line.stations]
        ends = [station for station in stations if len(neighbours[station]) != 2]
        for first in ends or stations[:1]:
            for second in neighbours[first]:
                run = [first, second]
                while run[-1] not in ends and (on := {*neighbours[run[-1]]} - {*run}):
                    run.append(on.pop())
                yield run

    def _direction(self, stations: list[str]) -> Direction | None:
        sites = self.sites
        for start in (hop.end for hop in sites.hops() if sites.station(hop.end) == stations[0]):
            hops, edge = [], start
            for station in stations[1:]:
                hop = next((m for m in sites.after(edge) if sites.station(m.end) == station), None)
                if hop is None:
                    break
                hops.append(hop)
                edge = hop.end
            if len(hops) == len(stations) - 1 and (onward := sites.after(edge)):
                return Direction(tuple(stations), tuple(hops), onward[0])
        return None

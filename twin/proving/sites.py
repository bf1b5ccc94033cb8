"""Where a line hosts each capacity test, and the way that the trains take there (DB61 7.2)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations, cycle, islice
from typing import Literal, NamedTuple, get_args

from twin.line.graph import opposite
from twin.line.model import Berth, Platform
from twin.plan.fleet import Fleet
from twin.plan.journeys import Move, Way
from twin.plan.running import Timer
from twin.plan.sides import Sides

TestName = Literal[
    "headway", "turnback_front", "turnback_behind", "depot_out", "depot_in", "diverge", "merge"
]
TESTS: tuple[TestName, ...] = get_args(TestName)
TRAINS = 6  # DB61 7.2
RUN_OUT_HOPS = 2  # after the test, so that no train stands in the way of the next
QUEUE_M, RUN_UP_M = 500.0, 800.0  # behind and ahead of a start on plain track


class Stage(NamedTuple):
    """A trip with a move to each of its stops, or empty moves with a change of ends between."""

    moves: tuple[Move, ...]
    carries: bool


class Course(NamedTuple):
    """One train's way through a test. It is timed at the platform whose edge is `timed`."""

    timer: Timer
    stages: tuple[Stage, ...]
    timed: int
    lead_in: tuple[Move, ...]  # from the depot's gate to the start, where the trains line up
    lead_out: tuple[
        Move, ...
    ]  # on from the last platform, which would else take one train at a time

    @property
    def start(self) -> int:
        return self.stages[0].moves[0].start


class Site(NamedTuple):
    """One way of working a test at a place. The six trains take its courses in turn."""

    test: TestName
    place: str  # a platform for the headway, and otherwise a station
    courses: tuple[Course, ...]
    via: tuple[str, ...]  # the places that tell this way from the others
    dwell_s: float

    @property
    def trains(self) -> list[Course]:
        return list(islice(cycle(self.courses), TRAINS))


class Sites:
    """Each test takes the longest trains that fit its course, and of which there are enough."""

    def __init__(self, fleet: Fleet) -> None:
        self.fleet, self.graph, self.line = fleet, fleet.atlas.graph, fleet.atlas.line
        self.timers = [t for t in fleet.timers if fleet.of_train.count(t) >= TRAINS]
        self._dwell_s = {station.id: station.dwell_s for station in self.line.stations}
        self.neighbours: dict[str, list[str]] = defaultdict(list)
        for one, other in sorted(Sides(fleet.timers).hops):
            self.neighbours[one].append(other)
            self.neighbours[other].append(one)
        self.after = cache(self._find_after)

    def of(self, test: TestName) -> list[Site]:
        finders = {
            "headway": self._headways,
            "turnback_front": self._front_turns,
            "turnback_behind": self._turns_behind,
            "depot_out": self._depot_exits,
            "depot_in": self._depot_entries,
            "diverge": self._forks,
            "merge": self._joins,
        }
        return list(finders[test]()) if self.timers else []

    def _headways(self) -> Iterator[Site]:
        """Every platform that trains run through, with the line's longest dwell (table 43)."""
        longest_s, seen = max(self._dwell_s.values()), set()
        for hop in self.hops():
            onward = (self._through(hop, after) for after in self.after(hop.end))
            course, key = self._longest(onward), (self.station(hop.start), hop.end)
            if course and key not in seen:
                seen.add(key)
                yield Site("headway", self._name(hop.end), (course,), key[:1], longest_s)

    def _forks(self) -> Iterator[Site]:
        for hop in self.hops():
            for ways in combinations(self.after(hop.end), 2):
                courses = [self._through(hop, after) for after in ways]
                yield from self._site("diverge", courses, [after.end for after in ways])

    def _joins(self) -> Iterator[Site]:
        for hops in combinations(self.hops(), 2):
            origins = {self.station(hop.start) for hop in hops}
            if hops[0].end == hops[1].end and len(origins) == 2:
                for after in self.after(hops[0].end)[:1]:
                    courses = [self._through(hop, after) for hop in hops]
                    yield from self._site("merge", courses, [hop.start for hop in hops])

    def _front_turns(self) -> Iterator[Site]:
        """At the platforms that are laid out for it, and at any terminus that allows it."""
        for station, origin, start in self._approaches():
            ways = []
            for edge in self.timers[-1].navigator.platforms[station]:
                laid_out = self.graph.segment(edge).traffic == "both"
                inward, outward = self._move(start, edge), self._towards(opposite(edge), origin)
                if inward and outward and (laid_out or len(self.neighbours[station]) == 1):
                    stages = Stage((inward,), True), self._run_out(outward)
                    ways.append((self._course(stages, outward.start), edge))
            yield from self._singly_and_in_turn("turnback_front", ways)

    def _turns_behind(self) -> Iterator[Site]:
        navigator = self.timers[-1].navigator
        for station, origin, start in self._approaches():
            ways, inward = [], self._towards(start, station)
            for edge in filter(self._usual, navigator.platforms[station]):
                outward = self._towards(edge, origin)
                if inward is None or outward is None:
                    continue
                for way in navigator.empty_ways(inward.end, edge):
                    if self._by_one_berth(way):
                        turn = Stage(way.moves, False)
                        stages = Stage((inward,), True), turn, self._run_out(outward)
                        ways.append((self._course(stages, edge), way.moves[0].end))
            yield from self._singly_and_in_turn("turnback_behind", ways)

    def _depot_exits(self) -> Iterator[Site]:
        timer = self.timers[-1]
        starts = sorted({hop.start for hop in self.hops()})
        gates = map(self.fleet.depots[timer].gate_out, starts)
        for gate in sorted({gate for gate in gates if gate is not None}):
            if way := timer.navigator.nearest((gate, edge) for edge in starts):
                edge = way.moves[-1].end if way.moves else gate
                stages = Stage(way.moves, False), self._run_out(self.after(edge)[0])
                yield from self._site("depot_out", [self._course(stages, edge)], [gate])

    def _depot_entries(self) -> Iterator[Site]:
        timer, into = self.timers[-1], {hop.end: hop for hop in self.hops()}
        for gate in sorted(self.fleet.depots[timer].gates_in):
            if way := timer.navigator.nearest((edge, gate) for edge in into):
                edge = way.moves[0].start if way.moves else gate
                edge = edge if edge in into else opposite(edge)
                stages = Stage((into[edge],), True), Stage(way.moves, False)
                yield from self._site("depot_in", [self._course(stages, edge)], [gate])

    def _singly_and_in_turn(
        self, test: TestName, ways: list[tuple[Course | None, int]]
    ) -> Iterator[Site]:
        for chosen in (*combinations(ways, 1), *combinations(ways, 2)):
            yield from self._site(test, [way[0] for way in chosen], [way[1] for way in chosen])

    def _site(self, test: TestName, courses: list[Course | None], via: list[int]) -> Iterator[Site]:
        if len(found := tuple(filter(None, courses))) == len(courses):
            station = self.station(found[0].timed)
            yield Site(test, station, found, tuple(map(self._name, via)), self._dwell_s[station])

    def _through(self, hop: Move, after: Move) -> Course | None:
        """A terminus cannot send trains off as closely as the line takes them, so from there
        they start on plain track if there is room.
        """
        onward = self._run_out(after).moves
        course = self._course([Stage((hop, *onward), True)], hop.end)
        if course is None or self.before(hop.start):
            return course
        path = self.fleet.atlas.path(hop.start, hop.routes)
        for count, route in enumerate(path.routes, 1):
            at_m = path.exits_m[count] - self.graph.length_m[route.exit]
            if QUEUE_M <= at_m <= path.marks[-1][1] - RUN_UP_M:
                out = Move(hop.start, hop.routes[:count], route.exit)
                rest = Move(route.exit, hop.routes[count:], hop.end)
                stages = (Stage((rest, *onward), True),)
                return course._replace(stages=stages, lead_in=(*course.lead_in, out))
        return course

    def _course(self, stages: Iterable[Stage], timed: int) -> Course | None:
        kept = tuple(stage for stage in stages if stage.moves)
        return next(filter(None, (self.course(t, kept, timed) for t in self.timers)), None)

    def course(self, timer: Timer, stages: tuple[Stage, ...], timed: int) -> Course | None:
        """None if this type does not fit its stops, or cannot get there."""
        stops = {edge for s in stages for move in s.moves for edge in (move.start, move.end)}
        start, usable = stages[0].moves[0].start, timer.navigator.usable
        queue = [hop for hop in self.before(start) if hop.start in usable][:1]
        origin = queue[0].start if queue else start
        gate = self.fleet.depots[timer].gate_out(origin)
        way = None if gate is None else timer.navigator.way(gate, origin)
        if way and stops <= usable:
            return Course(timer, stages, timed, (*way.moves, *queue), self._beyond(timer, stages))
        return None

    def _beyond(self, timer: Timer, stages: tuple[Stage, ...]) -> tuple[Move, ...]:
        """To the next station or, from a terminus, to the depot."""
        if not stages[-1].carries:
            return ()
        end = stages[-1].moves[-1].end
        if onward := [move for move in self.after(end) if move.end in timer.navigator.usable]:
            return (onward[0],)
        gate = self.fleet.depots[timer].gate_in(end)
        way = None if gate is None else timer.navigator.way(end, gate)
        return way.moves if way else ()

    def _longest(self, courses: Iterable[Course | None]) -> Course | None:
        return max(filter(None, courses), key=lambda c: c.timer.vehicle.length_m, default=None)

    def _run_out(self, first: Move) -> Stage:
        """It goes on only where the trains that fit so far fit too."""
        moves = [first]
        usable = next(t.navigator.usable for t in self.timers if first.end in t.navigator.usable)
        while len(moves) < RUN_OUT_HOPS and (
            onward := [move for move in self.after(moves[-1].end) if move.end in usable]
        ):
            moves.append(onward[0])
        return Stage(tuple(moves), True)

    def hops(self) -> list[Move]:
        """From each platform to the next station, as trains usually run."""
        platforms = self.timers[-1].navigator.platforms
        edges = (e for s in self.line.stations for e in platforms[s.id] if self._usual(e))
        return [hop for edge in edges for hop in self.after(edge)]

    def before(self, edge: int) -> list[Move]:
        return [hop for hop in self.hops() if hop.end == edge]

    def _approaches(self) -> Iterator[tuple[str, str, int]]:
        """A station, a neighbour, and the platform that trains leave that neighbour from."""
        starts = {(self.station(h.end), self.station(h.start)): h.start for h in self.hops()}
        return ((*stations, start) for stations, start in starts.items())

    def _find_after(self, edge: int) -> list[Move]:
        """The straightest first."""
        moves = (self._towards(edge, other) for other in self.neighbours[self.station(edge)])
        return sorted(filter(None, moves), key=self._reversed_switches)

    def _towards(self, edge: int, station: str) -> Move | None:
        navigator = self.timers[-1].navigator
        ends = filter(self._usual, navigator.platforms[station])
        ways = [navigator.way(edge, end, reversing=False) for end in ends]
        best = min(filter(None, ways), default=None)
        return best.moves[0] if best else None

    def _move(self, start: int, end: int) -> Move | None:
        way = self.timers[-1].navigator.way(start, end, reversing=False)
        return way.moves[0] if way and way.moves else None

    def _by_one_berth(self, way: Way) -> bool:
        paths = (self.fleet.atlas.path(move.start, move.routes) for move in way.moves)
        if len(way.moves) != 2 or any(len(path.marks) > 2 for path in paths):
            return False
        place = self.graph.place_at[way.moves[0].end]
        return isinstance(place, Berth) and place.kind in ("turnback", "siding")

    def _reversed_switches(self, move: Move) -> int:
        path = self.fleet.atlas.path(move.start, move.routes)
        return sum(lie.position for r in path.routes for p in r.passages for lie in p.lies)

    def _usual(self, edge: int) -> bool:
        return not self.graph.against_traffic(edge)

    def _name(self, edge: int) -> str:
        return self.graph.place_at[edge].id

    def station(self, edge: int) -> str:
        platform = self.graph.place_at[edge]
        assert isinstance(platform, Platform)
        return platform.station

"""Finds where two units of a line's shortest type can run coupled."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import permutations, takewhile

from twin.errors import InputError
from twin.line.formations import pair_length_m
from twin.line.graph import Graph
from twin.line.model import Line
from twin.plan.generate import Running
from twin.scenario.casting import Spot
from twin.scenario.pair_trips import Span, as_formation, pair_trips
from twin.scenario.stage import LAYOVER_S, LEAST_RUN_S, OUT, Stage, first_legs, round_trips
from twin.timetable import Timetable

Run = Sequence[str]

CLOSING_RUN_S = 100.0  # for a follower to catch up with its leader on the move


def stations_for_pairs(line: Line) -> set[str]:
    """Those whose platforms all take a virtual pair."""
    graph, counts = Graph(line), Counter(train.vehicle for train in line.trains)
    lengths_m = [pair_length_m(v, v) for v in line.vehicles if counts[v.id] > 1]
    short = {
        platform.station
        for platform in line.platforms
        if not any(graph.fits(graph.place_edges(platform.id)[0], m) for m in lengths_m)
    }
    return {station.id for station in line.stations} - short


class PairSites:
    """`runs` start at the line's first station, and the longest comes first."""

    def __init__(
        self,
        line: Line,
        runs: Sequence[Run],
        running: Running,
        stage: Callable[[Timetable], Stage],
        first_s: int,
    ) -> None:
        self.line, self.runs, self.running, self.stage = line, runs, running, stage
        self.first_s = first_s
        self.roomy = stations_for_pairs(line)

    def platforms(self, planned: bool) -> Iterator[Spot]:
        """They join here, stop once as a pair, and part at the stop after that."""
        for run in self.runs:
            for call in range(1, len(run) - 2):
                runs_s = (self.running(run[i], run[i + 1]) for i in (call, call + 1))
                if self._takes(run, call, call + 2) and min(runs_s) >= LEAST_RUN_S:
                    span = Span(call, call + 2)
                    yield from self._spot(run, call, span) if planned else self._singly(run, call)

    def stretches(self, planned: bool) -> Iterator[Spot]:
        """They join on the longest run to a through platform, and part on the run after it."""
        for run in self.runs:
            runs_s = {i: self.running(run[i - 1], run[i]) for i in range(1, len(run) - 1)}
            for call in sorted(runs_s, key=runs_s.__getitem__, reverse=True):
                if self._takes(run, call, call) and runs_s[call] >= CLOSING_RUN_S:
                    span = Span(call - 1, call, "moving", "moving")
                    yield from self._spot(run, call, span) if planned else self._singly(run, call)

    def depots(self) -> Iterator[Spot]:
        """They leave the depot as a pair, and come back to it as one."""
        for run in self.runs:
            if len(run) > 2 and self._takes(run, 0, 1):
                home = Span(len(run) - 2, len(run) - 1, parts="depot")
                yield from self._spot(run, 0, Span(0, 1, joins="depot"), home)

    def junctions(self) -> Iterator[Spot]:
        """They part on the move before the last station that two runs share."""
        for run, other in permutations(self.runs, 2):
            shared = takewhile(lambda both: both[0] == both[1], zip(run, other, strict=False))
            call = len(list(shared)) - 1
            if 2 <= call < min(len(run), len(other)) - 1 and self._takes(run, call - 2, call - 1):
                span = Span(call - 2, call - 1, parts="moving")
                yield from self._spot(run, call, span, other=other)

    def formations(self) -> Iterator[Spot]:
        """One round trip is worked by two units as one train."""
        singles = {vehicle.id for vehicle in self.line.vehicles}
        for run in self.runs:
            with suppress(InputError):
                trips = round_trips(self.line, self.running, run, LAYOVER_S, 1, self.first_s)
                spot = self._on(as_formation(trips), 1)
                if not any(duty.vehicle in singles for duty in spot.stage.roster.duties):
                    yield spot

    def _takes(self, run: Run, first: int, last: int) -> bool:
        return self.roomy.issuperset(run[first : last + 1])

    def _singly(self, run: Run, call: int) -> Iterator[Spot]:
        """Only their way back is planned as a pair, so that they are short units."""
        back = next(i for i, station in enumerate(run[-2:0:-1], 1) if station in self.roomy)
        return self._spot(run, call, None, Span(back, back, parts="moving"))

    def _spot(
        self, run: Run, call: int, out: Span | None, back: Span | None = None, other: Run = ()
    ) -> Iterator[Spot]:
        with suppress(InputError):
            yield self._on(
                pair_trips(self.line, self.running, (run, other or run), out, back, self.first_s),
                call,
            )

    def _on(self, timetable: Timetable, call: int) -> Spot:
        stage = self.stage(timetable)
        return Spot(stage, next(leg for leg in first_legs(stage.roster) if leg.trip == OUT), call)

"""The empty runs before, between and after trips: which way, and when (SMTC 10.3, 10.10, 10.14)."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import count
from typing import NamedTuple

from twin.errors import InputError, Problem, ProblemCode
from twin.line.graph import is_forward
from twin.line.model import Berth
from twin.plan.duty import ALIGHT_S, CHANGE_ENDS_S, Call, Leg
from twin.plan.fleet import Fleet
from twin.plan.journeys import ALTERNATIVE_M, Way
from twin.plan.running import Timer
from twin.plan.slots import Diary, Point, Visit
from twin.plan.trips import Run

RUNNING_MARGIN = 1.05  # on the least running time
MOVE_MARGIN_S = 5.0
TURN_S = 20.0  # to change ends while the switches move
SWITCHES_S = 17.0  # the least of that
GATE_S = 30.0
HURRIED_DWELL_S = 17.0
BOARD_S = 20.0  # the least time at the first platform
# A turn that clashes or is late by its usual ways may take any other that is near and quick.
TROUBLE_S = 100.0  # of penalty
OTHER_WAYS_M, OTHER_WAYS_S = 10_000.0, 240.0
PENCIL_ROUNDS = 3
CROSSING_S = 70.0, 30.0  # before its arrival, when a train holds the crossovers in front

Stay = tuple[str, float, float]  # a place, from and to


class Option(NamedTuple):
    start: int
    way: Way
    end: int


class Timed(NamedTuple):
    option: Option
    points: list[Point]
    times_s: list[tuple[float, float]]
    clash_s: float
    penalty_s: float
    stays: list[Stay]  # at the points, and then on any crossovers


class EmptyRuns:
    """Plans each empty run against a diary of everything planned before it."""

    def __init__(self, runs: Iterable[Run], fleet: Fleet, slots: bool) -> None:
        self.diary = Diary()
        self.depots = fleet.depots
        self.turn_stays: dict[tuple[Run, Run], list[Stay]] = {}
        self._traffic = self.diary if slots else Diary()  # what empty runs must fit between
        self._points = cache(_points)
        self._numbers = count()
        self._number = {run: next(self._numbers) for run in runs}
        self._pencilled: dict[tuple[Run, int], list[tuple[str, Visit]]] = {}
        self._turns: dict[tuple[object, ...], list[Option]] = {}
        self._ends = Diary()  # the first and last calls that have no choice of platform
        for run, number in self._number.items():
            calls = run.leg().calls
            for call in calls[1:-1]:
                self.diary.book(call.place, Visit(call.arrival_s, call.departure_s, (number,)))
            for side, call in enumerate((calls[0], calls[-1])):
                if sum(cost_m <= ALTERNATIVE_M for cost_m in run.ends(side).values()) == 1:
                    self._ends.book(call.place, Visit(call.arrival_s, call.departure_s, (number,)))

    def least_turn_s(self, before: Run, after: Run) -> float:
        """From one trip's arrival to the next one's departure; infinite if there is no way."""
        return min(
            (self._least_s(before.timer, option) for option in self._turn_options(before, after)),
            default=float("inf"),
        )

    def quickest_turn_s(self, before: Run, after: Run) -> float:
        """The same, flat out and with the shortest dwells, as a late train makes it."""
        times_s = []
        for option in self._all_turn_options(before, after):
            moves = option.way.moves
            running_s = sum(before.timer.move_s(move) + SWITCHES_S for move in moves)
            times_s.append(
                running_s + HURRIED_DWELL_S * (2 if moves else 1) - SWITCHES_S * bool(moves)
            )
        return min(times_s)

    def in_the_way(self, before: Run, after: Run) -> bool:
        """Whether a train between these trips has nowhere to wait that others do not need."""
        options = self._turn_options(before, after)
        places = before.timer.atlas.graph.place_at
        own = (self._number[before],), (self._number[after],)
        return all(
            not any(point.holds for point in self._points(before.timer, option)[1:-1])
            and any(
                visit.runs not in own
                for diary in (self.diary, self._ends)
                for visit in diary.within(
                    places[option.end].id, before.arrival_s, after.departure_s
                )
            )
            for option in options
        )

    def depot_visit_s(self, before: Run, after: Run) -> float:
        """The same, by way of a berth in the depot."""
        inward, outward = self._in_options(before)[0], self._out_options(after)[0]
        inside_s = 2 * self.depots[after.timer].leaving_s(outward.start)
        return inside_s + sum(self._least_s(after.timer, option) for option in (inward, outward))

    def depot_run_m(self, run: Run, side: int) -> float:
        """The cost of the way from the depot to a trip (side 0), or back from it (1)."""
        return (self._in_options if side else self._out_options)(run)[0].way.cost_m

    def pencil_turns(self, turns: Sequence[tuple[Run, Run]]) -> None:
        """Where turns have a choice of platform, each chooses again in the light of the others."""
        unsure = [
            turn for turn in turns if len({(o.start, o.end) for o in self._turn_options(*turn)}) > 1
        ]
        for _ in range(PENCIL_ROUNDS):
            troubled = False
            for before, after in unsure:
                self._erase(before, 1)
                best = self._best_turn(before, after)
                self._pencil(before, 1, best.stays)
                troubled |= 10 * best.clash_s > TROUBLE_S
            if not troubled:
                break

    def turn(self, before: Run, after: Run) -> list[Leg]:
        self._erase(before, 1)
        best = self._best_turn(before, after)
        stays = zip(best.points, best.times_s, strict=True)
        self.turn_stays[before, after] = [(p.place, *s) for p, s in stays if p.stay_s or p.holds]
        return self._book(best, before, after)

    def pull_out(self, run: Run) -> list[Leg]:
        """From a gate to the first platform of a trip."""
        self._erase(run, 0)
        timed = []
        for option in self._out_options(run):
            points = self._points(run.timer, option)
            points = [points[0]._replace(stay_s=GATE_S), *points[1:]]
            times_s = self._traffic.fit_before(points, run.times_s[0][0] - MOVE_MARGIN_S)
            times_s[-1] = times_s[-1][0], run.departure_s
            lost_s, crossing = run.departure_s - times_s[0][0], _crossing(run, 0, option.end)
            timed.append(self._rate(option, points, times_s, lost_s, crossing))
        return self._book(min(timed, key=_penalty), None, run)

    def pull_in(self, run: Run) -> list[Leg]:
        """From the last platform of a trip to a gate."""
        self._erase(run, 1)
        timed = []
        for option in self._in_options(run):
            points = self._points(run.timer, option)
            times_s = self._traffic.fit_after(points, run.arrival_s + ALIGHT_S)
            times_s[0] = run.arrival_s, times_s[0][1]
            lost_s, crossing = times_s[-1][1] - run.arrival_s, _crossing(run, 1, option.start)
            timed.append(self._rate(option, points, times_s, lost_s, crossing))
        return self._book(min(timed, key=_penalty), run, None)

    def expect(self, firsts: Iterable[Run], lasts: Iterable[Run]) -> None:
        """Pencils in the outer calls of trips whose depot runs are still to be planned."""
        for side, runs in ((0, firsts), (1, lasts)):
            for run in runs:
                option = (self._in_options if side else self._out_options)(run)[0]
                place = run.timer.atlas.graph.place_at[option.start if side else option.end]
                arrival_s, departure_s = run.times_s[-side]
                leave_s = arrival_s + ALIGHT_S if side else departure_s
                self._pencil(run, side, [(place.id, arrival_s, leave_s)])

    def _pencil(self, run: Run, side: int, stays: Iterable[Stay]) -> None:
        visits = self._pencilled[run, side] = []
        for place, from_s, to_s in stays:
            visits.append((place, Visit(from_s, to_s, () if visits else (self._number[run],))))
            self.diary.book(*visits[-1])

    def _erase(self, run: Run, side: int) -> None:
        for place, visit in self._pencilled.pop((run, side), ()):
            self.diary.cancel(place, visit)

    def _best_turn(self, before: Run, after: Run) -> Timed:
        usual = self._turn_options(before, after)
        if not usual:
            code = ProblemCode.TRIP_UNREACHABLE
            raise InputError([Problem.about(f"trip {after.trip.id}", code, before=before.trip.id)])
        timed = [self._time_turn(before, option, after) for option in usual]
        if min(each.penalty_s - each.option.way.cost_m / 100 for each in timed) > TROUBLE_S:
            others = self._all_turn_options(before, after)[len(usual) :]
            timed += [self._time_turn(before, option, after) for option in others]
        return min(timed, key=_penalty)

    def _time_turn(self, before: Run, option: Option, after: Run) -> Timed:
        points = self._points(before.timer, option)
        arrival_s = before.likely_arrival_s
        times_s = [(arrival_s, after.departure_s)]
        late_s = 0.0
        if option.way.moves:
            times_s = self._traffic.fit_after(points, arrival_s + ALIGHT_S)
            if times_s[-1][0] + BOARD_S > after.departure_s:  # no time to wait for a slot
                times_s = Diary().fit_after(points, arrival_s + ALIGHT_S)
            times_s[0] = arrival_s, times_s[0][1]
            spare_s = after.times_s[0][0] - MOVE_MARGIN_S - times_s[-1][0]
            # Spare time is spent at the last place where the train is in nobody's way.
            holds = [i for i, point in enumerate(points[1:-1], 1) if point.holds]
            if holds and spare_s > 0:
                times_s[holds[-1] :] = [
                    (arrival_s + spare_s * (i > 0), departure_s + spare_s)
                    for i, (arrival_s, departure_s) in enumerate(times_s[holds[-1] :])
                ]
            if holds:  # and so is any wait for a slot, or the train would arrive out of turn
                last = holds[-1]
                times_s[last] = times_s[last][0], times_s[last + 1][0] - points[last + 1].run_s
            late_s = max(times_s[-1][0] + BOARD_S - after.departure_s, 0.0)
            # If it is short of time, every move is due that much earlier, so the train hurries.
            times_s = [(max(a - late_s, arrival_s), max(d - late_s, arrival_s)) for a, d in times_s]
            times_s[-1] = times_s[-1][0], max(after.departure_s, times_s[-1][0])
        crossings = [*_crossing(before, 1, option.start), *_crossing(after, 0, option.end)]
        return self._rate(option, points, times_s, 10 * late_s, crossings)

    def _rate(
        self,
        option: Option,
        points: list[Point],
        times_s: list[tuple[float, float]],
        lost_s: float,
        crossings: Iterable[Stay],
    ) -> Timed:
        stays = [(point.place, *times) for point, times in zip(points, times_s, strict=True)]
        stays += crossings
        clash_s = self.diary.clash_s(stays)
        penalty_s = 10 * clash_s + lost_s + option.way.cost_m / 100
        return Timed(option, points, times_s, clash_s, penalty_s, stays)

    def _book(self, timed: Timed, before: Run | None, after: Run | None) -> list[Leg]:
        number = next(self._numbers)
        numbers = [[number] for _ in timed.points]
        for run, side, edge in ((before, 1, timed.option.start), (after, 0, timed.option.end)):
            if run:
                run.settle(side, edge)
                numbers[side - 1].append(self._number[run])
                timer = run.timer
        for point, times_s, runs in zip(timed.points, timed.times_s, numbers, strict=True):
            self.diary.book(point.place, Visit(*times_s, tuple(runs)))
        for place, from_s, to_s in timed.stays[len(timed.points) :]:
            self.diary.book(place, Visit(from_s, to_s, ()))
        calls = [Call(p.place, *s) for p, s in zip(timed.points, timed.times_s, strict=True)]
        legs, first = [], 0
        for move in timed.option.way.moves:
            last = first + len(timer.passing_s(move))
            passed = (
                Call(c.place, c.arrival_s, c.arrival_s, False) for c in calls[first + 1 : last]
            )
            legs.append(
                Leg(None, is_forward(move.start), move.routes, (calls[first], *passed, calls[last]))
            )
            first = last
        return legs

    def _least_s(self, timer: Timer, option: Option) -> float:
        if not option.way.moves:
            return ALIGHT_S + CHANGE_ENDS_S * (option.start != option.end)
        points = self._points(timer, option)
        return ALIGHT_S + sum(point.run_s + point.stay_s for point in points) + BOARD_S

    def _turn_options(
        self, before: Run, after: Run, slack_m: float = ALTERNATIVE_M
    ) -> list[Option]:
        starts, ends = before.ends(1), after.ends(0)
        key = before.timer, slack_m, *starts.items(), None, *ends.items()
        if key not in self._turns:
            pairs = ((a, b, a_m + b_m) for a, a_m in starts.items() for b, b_m in ends.items())
            options = _options(before.timer, pairs, slack_m)
            self._turns[key] = [
                option
                for option in options
                if option.way.cost_m <= options[0].way.cost_m + ALTERNATIVE_M
                or self._least_s(before.timer, option) <= OTHER_WAYS_S
            ]
        return self._turns[key]

    def _all_turn_options(self, before: Run, after: Run) -> list[Option]:
        """The usual ones, and after them the others."""
        return self._turn_options(before, after, OTHER_WAYS_M)

    def _out_options(self, run: Run) -> list[Option]:
        gate = self.depots[run.timer].gate_out
        pairs = ((gate(edge), edge, cost_m) for edge, cost_m in run.ends(0).items())
        return _required(_options(run.timer, pairs), run, ProblemCode.NO_WAY_OUT)

    def _in_options(self, run: Run) -> list[Option]:
        gate = self.depots[run.timer].gate_in
        pairs = ((edge, gate(edge), cost_m) for edge, cost_m in run.ends(1).items())
        return _required(_options(run.timer, pairs), run, ProblemCode.NO_WAY_HOME)


def _points(timer: Timer, option: Option) -> list[Point]:
    places = timer.atlas.graph.place_at
    points = [Point(places[option.start].id, 0.0, 0.0, True)]
    for move in option.way.moves:
        before_s = -MOVE_MARGIN_S
        for edge, passing_s in timer.passing_s(move):
            run_s = (passing_s - before_s) * RUNNING_MARGIN
            stops = edge == move.end
            holds = stops and (
                isinstance(places[edge], Berth) or timer.atlas.graph.segment(edge).traffic == "both"
            )
            points.append(Point(places[edge].id, run_s, TURN_S * stops, holds))
            before_s = passing_s
    points[-1] = points[-1]._replace(stay_s=0.0, holds=True)
    return points


def _crossing(run: Run, side: int, edge: int) -> Iterator[Stay]:
    """In front of a station, a train that crosses over to arrive bars one that does so to leave."""
    costs_m = run.ends(side)
    if costs_m[edge] > min(costs_m.values()):
        times_s = [run.likely_arrival_s - s for s in CROSSING_S] if side else [run.departure_s]
        yield f"in front of {run.trip.calls[-side].station}", times_s[0], times_s[-1]


def _penalty(timed: Timed) -> float:
    return timed.penalty_s


def _options(
    timer: Timer,
    pairs: Iterator[tuple[int | None, int | None, float]],
    slack_m: float = ALTERNATIVE_M,
) -> list[Option]:
    """The ways between pairs of edges that are about as good as the best, the best first."""
    options = [
        Option(start, way._replace(cost_m=way.cost_m + extra_m), end)
        for start, end, extra_m in pairs
        if start is not None and end is not None
        for way in timer.navigator.empty_ways(start, end)
    ]
    options.sort(key=lambda option: option.way.cost_m)
    return [o for o in options if o.way.cost_m <= options[0].way.cost_m + slack_m]


def _required(options: Sequence[Option], run: Run, code: ProblemCode) -> list[Option]:
    if not options:
        raise InputError([Problem.about(f"trip {run.trip.id}", code, vehicle=run.timer.vehicle.id)])
    return list(options)

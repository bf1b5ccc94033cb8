"""Makes a proposal: drafts it on the plan, then lets the engine judge it against the original."""

from collections.abc import Callable
from itertools import pairwise
from typing import Literal, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from twin.demand import Demand
from twin.errors import InputError, Problem, ProblemCode
from twin.line.model import Line
from twin.passengers.assignment import assign
from twin.plan.conflicts import Checker
from twin.plan.roster import make_roster
from twin.plan.trips import plan_runs
from twin.proposals.drafting import Drafter
from twin.proposals.goals import Connect, Goal, Peaks, Surge, Tide
from twin.proposals.reasons import Reason, Reasons
from twin.proposals.rounds import Timed
from twin.proposals.sections import Sections, Traffic
from twin.proposals.sketch import Sketch
from twin.proposals.transfers import Transfers
from twin.proposals.trial import DayFigures, run_trial
from twin.timetable import Timetable, Trip

MOST_TRIPS = 3000
PUNCTUAL = 0.985  # DB61 7.1
CLEARLY = 0.02  # the share by which a figure must fall to count as a gain
NOISE = 0.001  # of all passengers: a change of no more in those left behind says nothing

Verdict = Literal["gain", "no_gain", "unreliable", "no_change"]


class ProposalReport(Struct, kw_only=True):
    """`before` and `after` are days in the engine, with `seed`. With `no_change` there is one."""

    verdict: Verdict
    reasons: list[Reason]
    before: DayFigures
    after: DayFigures | None
    added: int = 0  # trips
    removed: int = 0
    moved: int = 0
    seed: int


class Proposal(NamedTuple):
    report: ProposalReport
    timetable: Timetable | None  # only with a gain


def propose(
    line: Line,
    timetable: Timetable,
    demand: Demand,
    goal: Goal,
    seed: int = 0,
    progress: Callable[[float], None] = lambda share: None,
) -> Proposal:
    """`progress` is told the share done, often. It may raise to cancel."""
    vet(line, demand, goal, timetable)
    study = Study(line, timetable, demand, goal, progress)
    before, tried = study.trial(timetable, seed, 0.3), [timetable]
    report = None
    for bold in True, False:
        draft, reasons = study.draft(bold)
        if any(set(draft.trips) == set(other.trips) for other in tried):
            break
        if report:
            reasons.add("bolder_failed")
        tried.append(draft)
        after = study.trial(draft, seed, 0.9 if bold else 1.0)
        verdict = verdict_on(goal, before, after)
        _explain(reasons, verdict, after)
        old, new = ({trip.id: trip.calls for trip in each.trips} for each in (timetable, draft))
        report = ProposalReport(
            verdict=verdict,
            reasons=list(reasons),
            before=before,
            after=after,
            added=len(new.keys() - old),
            removed=len(old.keys() - new),
            moved=sum(old[name] != new[name] for name in old.keys() & new),
            seed=seed,
        )
        if verdict == "gain":
            return Proposal(report, draft)
    unchanged = ProposalReport(
        verdict="no_change", reasons=list(reasons), before=before, after=None, seed=seed
    )
    return Proposal(report or unchanged, None)


def vet(
    line: Line, demand: Demand, goal: Goal | None = None, timetable: Timetable | None = None
) -> None:
    """Refuses a station that the line does not have, and a timetable that is too large."""
    if timetable and len(timetable.trips) > MOST_TRIPS:
        raise InputError.at("timetable", f"a proposal can start from at most {MOST_TRIPS} trips")
    named = dict.fromkeys(demand.stations(), "demand")
    if isinstance(goal, Surge) and goal.station is not None:
        named[goal.station] = "station"
    elif isinstance(goal, Connect):
        named |= {each.station: "connections" for each in goal.connections}
    ids = [station.id for station in line.stations]
    problems = [
        Problem.about(place, ProblemCode.UNKNOWN_STATION, value=name[:80], stations=", ".join(ids))
        for name, place in named.items()
        if name not in ids
    ]
    if problems:
        raise InputError(problems[:20])


class Study:
    """One timetable, one demand and one goal."""

    def __init__(
        self,
        line: Line,
        timetable: Timetable,
        demand: Demand,
        goal: Goal,
        progress: Callable[[float], None] = lambda share: None,
    ) -> None:
        self.line, self.timetable, self.demand, self.goal = line, timetable, demand, goal
        self.checker, self._progress, self._done = Checker(line), progress, 0.0
        self.roster = make_roster(self.checker.fleet, timetable)
        trips = self._timed(timetable)
        self.sections = Sections(line, demand, trips)
        traffic = Traffic(self.sections, trips)
        self._transfers = Transfers(goal, traffic) if isinstance(goal, Connect) else None

    def draft(self, bold: bool = True) -> tuple[Timetable, Reasons]:
        reasons, goal = Reasons(self.line), self.goal
        start = self._without_services() if isinstance(goal, Peaks) else self.timetable
        sketch = Sketch(self.checker, start, self._tick)
        drafter = Drafter(sketch, self.sections, reasons, bold)
        match goal:
            case Tide():
                drafter.tide(goal)
            case Peaks():
                drafter.peaks(goal)
            case Connect():
                drafter.connections(goal)
            case Surge():
                if station := goal.station or self._worst_station(goal, reasons):
                    drafter.surge(goal, station)
        if sketch.refusals:
            reasons.add("refused", count=sketch.refusals)
        if set(sketch.timetable.trips) == set(start.trips):
            return self.timetable, reasons
        if start is not self.timetable:
            reasons.add("services_dropped")
        if coupled := sum(bool(trip.coupling) for trip in start.trips):
            reasons.add("coupled_kept", count=coupled)
        if conflicts := self.checker.check(sketch.timetable).conflicts:
            reasons.add("inherited", count=len(conflicts))
        return sketch.timetable, reasons

    def trial(self, timetable: Timetable, seed: int, done: float = 1.0) -> DayFigures:
        """`done` is the share of all the work that is done at its end."""
        start = self._done

        def progress(share: float) -> None:
            self._done = start + share * (done - start)
            self._tick()

        figures, arrivals_s, departures_s = run_trial(
            self.line, timetable, self.demand, seed, progress
        )
        if self._transfers:
            hops = []  # as they were run, each as a trip of its own
            for timed in self._timed(timetable):
                for i, calls in enumerate(pairwise(timed.trip.calls)):
                    left_s = departures_s.get((timed.trip.id, i))
                    came_s = arrivals_s.get((timed.trip.id, i + 1))
                    if left_s is not None and came_s is not None:
                        times_s = (left_s, left_s), (came_s, came_s)
                        hops.append(Timed(Trip("", calls), times_s, timed.vehicle))
            figures.transfers = self._transfers.figures(Traffic(self.sections, hops))
        return figures

    def _tick(self) -> None:
        self._progress(self._done)

    def _timed(self, timetable: Timetable) -> list[Timed]:
        return [Timed.of(run) for run in plan_runs(self.line, timetable, self.checker.fleet.timers)]

    def _without_services(self) -> Timetable:
        """A service ties a train to headways that are about to change."""
        trips = self.timetable.trips
        if not any(trip.service for trip in trips):
            return self.timetable
        free = Timetable(tuple(replace(trip, service="") for trip in trips))
        now, then = (self.checker.check(each).conflicts for each in (self.timetable, free))
        sound = set(then) <= set(now)
        return free if sound else self.timetable

    def _worst_station(self, goal: Surge, reasons: Reasons) -> str | None:
        day = assign(self.line, self.roster, self.demand, None, goal.from_s, goal.until_s)
        worst = max(day.stations, key=lambda station: station.left_behind)
        reasons.add("worst_station" if worst.left_behind else "nobody_left", station=worst.id)
        return worst.id if worst.left_behind else None


def verdict_on(goal: Goal, before: DayFigures, after: DayFigures) -> Verdict:
    if (
        after.safety_violations > before.safety_violations
        or after.trips - after.trips_completed > before.trips - before.trips_completed
        or (after.punctuality or 0) < min(before.punctuality or 0, PUNCTUAL)
    ):
        return "unreliable"
    noise = NOISE * before.passengers
    fewer = before.left_behind - after.left_behind
    gains = fewer > CLEARLY * before.left_behind
    if isinstance(goal, Peaks):
        gains |= fewer >= -noise and (
            _falls(before.train_km, after.train_km) or _falls(before.mean_wait_s, after.mean_wait_s)
        )
    elif before.transfers and after.transfers:
        old, new = before.transfers, after.transfers
        quicker = new.missed == old.missed and _falls(old.mean_wait_s or 0, new.mean_wait_s or 0)
        gains = new.missed < old.missed or quicker
    return "gain" if gains else "no_gain"


def _falls(before: float, after: float) -> bool:
    return after < (1 - CLEARLY) * before


def _explain(reasons: Reasons, verdict: Verdict, after: DayFigures) -> None:
    if verdict == "no_gain":
        reasons.add(verdict)
    elif verdict == "unreliable":
        reasons.add(
            verdict,
            percent=f"{100 * (after.punctuality or 0):.1f}",
            completed=after.trips_completed,
            trips=after.trips,
            violations=after.safety_violations,
        )

"""Changes today's timetable under running trains (WP 6.3.1).

Each train on duty keeps what it is committed to, and is planned onward from where that ends. No
train is moved, and no locked route is taken back. A train that is off its plan runs one more trip,
and is then free.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from msgspec.structs import replace

from twin.ats.duties import Duties
from twin.ats.supervision import Supervision
from twin.ats.vacancies import from_next_trip
from twin.ats.working import Phase, Working
from twin.line.graph import is_forward
from twin.plan.duty import ALIGHT_S, Call, Leg
from twin.plan.fleet import Fleet
from twin.plan.journeys import Way
from twin.plan.roster import Plan, checked_plan, start_edge
from twin.plan.trips import Run, plan_runs
from twin.timetable import Call as TimedCall
from twin.timetable import Timetable, Trip


@dataclass
class Commitment:
    """The first `kept` legs of a train's working stay as they are."""

    train: int
    working: Working
    kept: int
    bound: bool  # its routes are locked to the end of those legs, on the old plan's assumptions


class Replanner:
    def __init__(self, fleet: Fleet, supervision: Supervision, duties: Duties) -> None:
        self.fleet, self.atlas, self.ats, self.duties = fleet, fleet.atlas, supervision, duties
        self.journal, self.interlocking = supervision.journal, supervision.interlocking

    def started(self) -> set[str]:
        """Today's trips that have left, or whose route out of the first platform is locked."""
        leaving = (w.legs[0].trip for train, w in self._workings() if self._begun(train, w))
        astray = (leg.trip for _, w in self._workings(True) for leg in from_next_trip(w.legs)[:1])
        return {*self.ats.state.started, *filter(None, (*leaving, *astray))}

    def replan(self, old: Timetable, new: Timetable) -> Timetable:
        """Returns today's timetable as it now stands. Changes nothing if it raises InputError.

        Trips that have started stay as they were. New trips whose time is past are left out.
        """
        now_s, started = self.journal.time_s(self.journal.tick), self.started()
        before = {trip.id: trip for trip in old.trips}
        coming = {
            trip.id: trip
            for trip in new.trips
            if trip.id not in started
            and (not trip.calls or trip.start_s >= now_s or trip.id in before)
        }
        same = started | {name for name, trip in coming.items() if before.get(name) == trip}
        commitments = [self._commitment(train, w, same) for train, w in self._workings()]
        while True:
            kept = {leg.trip for c in commitments for leg in c.working.legs[: c.kept]} & same
            free = Timetable(tuple(trip for name, trip in coming.items() if name not in kept))
            runs = [self._run(c, before, same, now_s) for c in commitments]
            plan = checked_plan(
                self.fleet, [*runs, *plan_runs(self.atlas.line, free, self.fleet.timers)]
            )
            astray = [
                c for c, run in zip(commitments, runs, strict=True) if self._astray(c, plan, run)
            ]
            if not astray:
                break
            for commitment in astray:
                commitment.kept, commitment.bound = commitment.kept + 1, False

        for commitment, run in zip(commitments, runs, strict=True):
            train, working = commitment.train, commitment.working
            kept_legs = [_unless_changed(leg, same) for leg in working.legs[: commitment.kept]]
            if working.phase is Phase.STANDING and not self._begun(train, working):
                self.ats.set_back(train)
            working.legs = [*kept_legs, *plan.duties[run].legs[1:]]
        for _, working in self._workings(off_plan=True):
            del working.legs[working.first_trip_legs() :]
        self.ats.detours.vacancies.waiting.clear()
        self.duties.schedule(plan.roster())
        for commitment in commitments:
            self.ats.proceed(commitment.train)
        trips = [*(before[name] for name in started if name in before), *coming.values()]
        return Timetable(tuple(sorted(trips, key=lambda trip: (trip.start_s, trip.id))))

    def _workings(self, off_plan: bool = False) -> list[tuple[int, Working]]:
        """Of today's trains that have a trip still to run or to finish."""
        return [
            (train, working)
            for train, working in enumerate(self.ats.state.workings)
            if working
            and working.day == self.journal.state.day
            and working.off_plan == off_plan
            and any(leg.trip is not None for leg in working.legs)
        ]

    def _begun(self, train: int, working: Working) -> bool:
        return working.on_its_path and self.interlocking.claims[train].routed > 0

    def _commitment(self, train: int, working: Working, same: set[str]) -> Commitment:
        """The leg under way and the way out of the depot; and all up to the next trip, if that
        is unchanged.
        """
        legs, begun = working.legs, self._begun(train, working)
        next_trip = next(i for i, leg in enumerate(legs) if leg.trip is not None)
        in_depot = sum(leg.in_depot for leg in legs)
        kept = next_trip + 1 if legs[next_trip].trip in same else max(begun, in_depot)
        claim = self.interlocking.claims[train]
        bound = kept == begun and (not begun or claim.routed == len(claim.routes))
        return Commitment(train, working, kept, bound)

    def _run(
        self, commitment: Commitment, trips: Mapping[str, Trip], same: set[str], now_s: float
    ) -> Run:
        """A stand-in for what is committed, for the planner to chain the next trip to."""
        legs, kept = commitment.working.legs, commitment.kept
        trip = trips[next(leg.trip for leg in legs if leg.trip is not None)]
        if kept and legs[kept - 1].trip is not None:
            last = legs[kept - 1]
            station, free_s = (
                self.ats.platforms[last.calls[-1].place].station,
                last.calls[-1].arrival_s,
            )
        else:  # on its way to a trip that has changed: any from that station will do
            here = legs[min(kept, len(legs) - 1)].calls[0 if kept < len(legs) else -1]
            station, free_s = trip.calls[0].station, here.arrival_s - ALIGHT_S
            last = legs[kept - 1] if kept else Leg(None, True, (), (here, here))
        edge = self.interlocking.paths[commitment.train].start
        if kept:
            edge = self.atlas.path(start_edge(self.atlas, last), last.routes).end
        elif commitment.working.phase is Phase.BETWEEN_LEGS:
            edge = self.interlocking.paths[commitment.train].end
        end = Call(last.calls[-1].place, free_s, free_s)
        return Run(
            Trip(trip.id, (TimedCall(station),), trip.service),
            self.fleet.of_train[commitment.train],
            {(edge, edge): Way(0.0, ())},
            [(free_s, min(free_s, now_s) - 1)],
            committed=Leg(None, is_forward(edge), (), (*last.calls[:-1], end)),
        )

    def _astray(self, commitment: Commitment, plan: Plan, run: Run) -> bool:
        """Whether the new plan leaves a place in another direction than was reckoned with.

        A follower may already be waiting on that side, so the train must run one more old leg.
        """
        old, new = commitment.working.legs[commitment.kept :], plan.duties[run].legs[1:]
        return commitment.bound and bool(old) and (not new or new[0].forward != old[0].forward)


def _unless_changed(leg: Leg, same: set[str]) -> Leg:
    """A committed leg whose trip has changed is run empty."""
    if leg.trip is None or leg.trip in same:
        return leg
    passed = (replace(call, stops=False) for call in leg.calls[1:-1])
    return replace(leg, trip=None, calls=(leg.calls[0], *passed, leg.calls[-1]))

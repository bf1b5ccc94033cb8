"""Orders the couplings and uncouplings that today's timetable plans (WP 5.9.1)."""

from collections.abc import Iterator
from typing import NamedTuple

from msgspec import Struct

from twin.ats.pairs import Pair
from twin.ats.timetables import Timetables
from twin.ats.working import Phase, Working
from twin.coupling.berthing import permits_coupling
from twin.coupling.mechanical import Mechanical
from twin.coupling.virtual import Virtual
from twin.line.formations import formation_id
from twin.plan.duty import Duty
from twin.timetable import Coupling, Timetable

EARLY_S, LATE_S = 300.0, 900.0  # around its planned time, a coupling may begin
LEGS_AHEAD = 4
UNDER_WAY_M, UNDER_WAY_SHARE = 400.0, 0.2  # of its run, before a pair parts on the move


class PlannedState(Struct):
    day: int = 0
    begun: list[str] = []  # followers' trips
    behind: dict[str, int] = {}  # a follower's trip, and the leading train of its double berth
    formed: list[str] = []  # the first trips of duties whose units have been ordered to couple


class Plan(NamedTuple):
    time_s: float
    trip: str
    coupling: Coupling


class Planned:
    def __init__(
        self, state: PlannedState, timetables: Timetables, virtual: Virtual, mechanical: Mechanical
    ) -> None:
        ats = self.ats = virtual.ats
        self.state, self.timetables, self.virtual, self.mechanical = (
            state,
            timetables,
            virtual,
            mechanical,
        )
        self.journal, self.pairs, self.workings = ats.journal, ats.pairs, ats.state.workings
        self._read: tuple[Timetable | None, dict[str, Plan]] = None, {}

    @property
    def plans(self) -> dict[str, Plan]:
        """Today's virtual ones, by the follower's trip."""
        today, state = self.timetables.today, self.state
        if state.day != self.journal.state.day:
            state.day, state.begun, state.behind, state.formed = self.journal.state.day, [], {}, []
        if self._read[0] is not today:
            found = {}
            for trip in today.trips:
                if trip.coupling and (calls := trip.coupled_calls):
                    join = trip.calls[calls[0]]
                    time_s = join.arrival_s or join.departure_s or trip.start_s
                    found[trip.id] = Plan(time_s, trip.id, trip.coupling)
            self._read = today, found
        return self._read[1]

    def review(self) -> int | None:
        """Begins what is due. Returns the tick from which there will be more to begin."""
        now_s, times_s = self.journal.time_s(self.journal.tick), []
        for plan in self.plans.values():
            if now_s <= plan.time_s + LATE_S and plan.trip not in self.state.begun:
                times_s.append(plan.time_s - EARLY_S)
                if now_s >= times_s[-1]:
                    self._try(plan)
        return self.journal.tick_at(min(times_s)) if times_s else None

    def steer(self, pair: Pair) -> bool:
        """Orders a pair to part where it should. Returns whether it is about to, on the move."""
        plan = self.plans.get(pair.trip or "")
        leading = self.workings[pair.leader]
        if not (plan and leading and leading.on_its_path and pair.step == "coupled"):
            return False
        coupling, stop = plan.coupling, self.pairs.stop_of(pair.leader)
        if leading.legs[0].trip not in (plan.trip, coupling.leader):
            return False
        if coupling.parts == "platform" and self._station(stop) == coupling.part:
            self.virtual.part(pair, stop)
        elif coupling.parts == "moving" and self._last_call(leading) == coupling.part:
            if self._left(pair.leader, coupling.part) and self._under_way(pair.leader, leading):
                self.virtual.part(pair)
            return True
        return False

    def train_for(self, duty: Duty) -> int | None:
        """For two duties that couple in the depot, the two trains of a double berth."""
        first = duty.trips[0].trip
        plans = (p for p in self.plans.values() if p.coupling.joins == "depot")
        plan = next((p for p in plans if first in (p.trip, p.coupling.leader)), None)
        if not plan or plan.trip in self.state.begun:
            return None
        stabling = self.ats.stabling
        if (outer := self.state.behind.pop(plan.trip, None)) is None:
            found = next(self._like_pairs(duty.vehicle), None)
            if found:
                self.state.behind[plan.trip] = found[0]
            return found[0] if found else None
        own = {berth for berth, train in stabling.state.berths.items() if train == outer}
        inner = next(
            (t for b, t in stabling.state.berths.items() if stabling.outer_of(b) in own), None
        )
        if inner is None or self.pairs.of(outer) or not stabling.best_train(duty, only=inner):
            return None
        self._begin(plan, Pair("virtual", outer, inner, self.journal.tick, where="depot"))
        return inner

    def forming(self, duty: Duty) -> bool:
        """Couples two units for a duty that needs a formation. Returns whether it must wait."""
        fleet, stabling = self.ats.detours.fleet, self.ats.stabling
        single = next(
            (t.vehicle for t in fleet.timers if formation_id(t.vehicle, t.vehicle) == duty.vehicle),
            None,
        )
        if single is None or any(
            fleet.of_train[train].vehicle.id == duty.vehicle for train in stabling.state.rested
        ):
            return False
        first = str(duty.trips[0].trip)
        if first in self.state.formed:
            mine = (pair for pair in self.pairs if pair.trip == first and pair.how == "mechanical")
            return any(pair.step != "part_ordered" and not pair.has_run for pair in mine)
        for outer, inner in self._like_pairs(single.id):
            place = self.mechanical.berthing.resting_at(inner) or ""
            if permits_coupling(self.ats.atlas.graph, place):
                self.state.formed.append(first)
                now = self.journal.tick
                self.mechanical.couple(
                    Pair("mechanical", inner, outer, now, place=place, trip=first, planned=True)
                )
                return True
        return False

    def _like_pairs(self, vehicle: str) -> Iterator[tuple[int, int]]:
        ats = self.ats
        for trains in ats.stabling.double_berths():
            alike = all(ats.units[train].vehicle.id == vehicle for train in trains)
            if alike and all(ats.lives[t].fit and not self.pairs.of(t) for t in trains):
                yield trains

    def _try(self, plan: Plan) -> None:
        """Whichever of the two comes first leads."""
        coupling, trains = plan.coupling, self._trains(plan)
        if len(trains) < 2 or any(self.pairs.of(t) or self.ats.units[t].mate for t in trains):
            return
        now = self.journal.tick
        if coupling.joins == "moving":
            stc, (one, other) = self.virtual.stc, trains
            if all(self._left(train, coupling.join) for train in trains):
                for leader, follower in (one, other), (other, one):
                    if stc.next_ahead(follower) == leader:
                        self._begin(plan, Pair("virtual", leader, follower, now))
            return
        for train in trains:
            place = self.pairs.stop_of(train)
            if place is None or self._station(place) != coupling.join:
                continue
            holders = self.ats.interlocking.holders[self.ats.atlas.graph.place_section(place)]
            other = trains[trains[0] == train]
            first = next((holder for holder, _ in holders if holder in trains), None)
            pair = Pair("virtual", train, other, now, where="platform", place=place)
            boards = self._starts_or_calls(train, plan, place) and self._starts_or_calls(
                other, plan, place
            )
            if first == train and boards and self.pairs.fits(pair, place):
                self._begin(plan, pair)
                self._lead_as_planned(pair, plan)
                return

    def _lead_as_planned(self, pair: Pair, plan: Plan) -> None:
        """Like units that come to their first platform in the wrong order exchange their duties."""
        (leading, following), units = (self.workings[t] for t in pair.trains), self.ats.units
        if not (leading and following) or len({units[t].vehicle for t in pair.trains}) > 1:
            return
        one, other = (w.first_trip_legs() - 1 for w in (leading, following))
        trips = leading.legs[one], following.legs[other]
        starts = all(leg.calls[0].place == pair.place and not leg.boarded for leg in trips)
        if one and other and starts and trips[0].trip == plan.trip:
            leading.legs[one:], following.legs[other:] = following.legs[other:], leading.legs[one:]

    def _starts_or_calls(self, train: int, plan: Plan, place: str) -> bool:
        working = self.workings[train]
        legs = working.legs[:LEGS_AHEAD] if working else []
        trip = next((leg for leg in legs if leg.trip is not None), None)
        ours = trip is not None and trip.trip in (plan.trip, plan.coupling.leader)
        return ours and trip is not None and any(c.place == place and c.stops for c in trip.calls)

    def _begin(self, plan: Plan, pair: Pair) -> None:
        pair.trip, pair.planned = plan.trip, True
        self.state.begun.append(plan.trip)
        self.virtual.couple(pair)

    def _trains(self, plan: Plan) -> list[int]:
        return [
            train
            for train, working in enumerate(self.workings)
            if working
            and working.day == self.state.day
            and any(
                leg.trip in (plan.trip, plan.coupling.leader) for leg in working.legs[:LEGS_AHEAD]
            )
        ]

    def _station(self, place: str | None) -> str | None:
        platform = self.ats.platforms.get(place or "")
        return platform.station if platform else None

    def _last_call(self, working: Working) -> str | None:
        return self._station(working.legs[0].calls[working.call].place)

    def _under_way(self, train: int, working: Working) -> bool:
        from_m, to_m = working.marks_m[working.call], working.marks_m[working.next_stop()]
        run_m: float = self.ats.units[train].belief.front_m - from_m
        return run_m >= min(UNDER_WAY_M, UNDER_WAY_SHARE * (to_m - from_m))

    def _left(self, train: int, station: str) -> bool:
        working = self.workings[train]
        running = working is not None and working.phase is Phase.RUNNING
        return running and working is not None and self._last_call(working) == station

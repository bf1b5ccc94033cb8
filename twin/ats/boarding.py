"""Passengers get off and on, which sets a train's mass and lengthens its stop (WP 5.3.3)."""

from collections.abc import Callable
from functools import cached_property
from math import nan

from msgspec import Struct

from twin.ats.loading import load_after_call
from twin.ats.regulation import Regulation
from twin.ats.working import Working
from twin.commands import Blocker, Refusal
from twin.demand import Demand, PassengerTotals
from twin.errors import InputError
from twin.events import Kind
from twin.kernel.state import ticks
from twin.line.model import Platform
from twin.line.vehicle import DOORS_PER_CAR
from twin.onboard.doors import closing_ticks
from twin.onboard.unit import Unit
from twin.passengers.assignment import CLOSING_S, planned_time_s
from twin.passengers.choice import Choice, Network
from twin.passengers.crowds import Crowds, CrowdsState, capacity_of, no_crowds
from twin.plan.duty import Roster
from twin.plan.fleet import Fleet
from twin.plan.roster import make_roster
from twin.timetable import Timetable

PEOPLE_PER_DOOR_S = 1.2  # through a double door, in two files


class BoardingState(Struct):
    crowds: CrowdsState | None = None  # without a demand, loads follow an assumed pattern


class Boarding:
    def __init__(
        self, state: BoardingState, fleet: Fleet, regulation: Regulation, seed: Callable[[], int]
    ) -> None:
        self.state, self.fleet, self.regulation, self._seed = state, fleet, regulation, seed
        self.journal, self.platforms = regulation.journal, regulation.platforms
        self.crowds: Crowds | None = None
        self._today = Timetable(())
        self._roster: Roster | None = None

    @cached_property
    def network(self) -> Network:
        return Network(self.fleet.atlas.graph)

    @property
    def demand(self) -> Demand | None:
        return self.state.crowds.demand if self.state.crowds else None

    @property
    def now_s(self) -> float:
        return self.journal.time_s(self.journal.tick)

    def expect(self, today: Timetable, roster: Roster | None) -> None:
        """Passengers know the timetable. `roster` is today's, if there is one to hand."""
        self._today, self._roster = today, roster
        self._take_up()

    def start_day(self) -> None:
        """Those still on board ride on."""
        if old := self.state.crowds:
            new = no_crowds(self.network, old.demand, self._seed(), self.journal.state.day, 0.0)
            for train, ride in old.rides.items():
                ride.since_s, new.rides[train] = self.now_s, ride
                new.queues[0].entered += sum(ride.riders)
            self.state.crowds = new

    def set_demand(self, demand: Demand | None) -> Refusal | None:
        """Those who have come already stay, unless there is to be no demand."""
        for station in demand.stations() if demand else ():
            if station not in self.network.index:
                return Refusal(Blocker.UNKNOWN_STATION, station)
        if demand and self.crowds:
            self.crowds.settle(self.now_s)
            self.crowds.state.demand = demand
        else:
            since = self._seed(), self.journal.state.day, self.now_s
            self.state.crowds = no_crowds(self.network, demand, *since) if demand else None
        self._take_up()
        self.journal.emit(Kind.DEMAND_CHANGED)
        return None

    def reseed(self) -> None:
        """From the next draw on."""
        if self.state.crowds:
            self.state.crowds.seeds.append((self.now_s, self._seed()))
            self._take_up()

    def totals(self) -> PassengerTotals | None:
        return self.crowds.totals(self.now_s) if self.crowds else None

    def planned_s(self, from_t: float, until_t: float) -> float:
        """The waiting and riding between two times of today, had today's timetable been kept.

        It is NaN where changes during the day have left a timetable that no fleet could begin.
        """
        if not self.crowds:
            return 0.0
        try:
            self._roster = self._roster or make_roster(self.fleet, self._today)
        except InputError:
            return nan
        return planned_time_s(self.fleet.atlas.graph, self._roster, self.crowds, from_t, until_t)

    def exchange(self, unit: Unit, working: Working, platform: Platform) -> None:
        """With the doors open, at the call `working.call`."""
        if self.crowds and unit.state.doors:
            moved = self._move(self.crowds, unit, working, platform, leaves=False)
            people_per_s = PEOPLE_PER_DOOR_S * DOORS_PER_CAR * unit.vehicle.cars
            begins = max(working.exchanged_tick, unit.state.doors.open_tick, self.journal.tick)
            working.exchanged_tick = begins + ticks(moved / people_per_s)
            ready_tick = working.exchanged_tick + closing_ticks(platform)
            working.ready_tick = max(working.ready_tick, ready_tick)

    def depart(self, unit: Unit, working: Working) -> None:
        """Those who came during the stop have got on by now."""
        leg = working.legs[0]
        call, empty = leg.calls[working.call], leg.trip is None or working.clearing == "done"
        platform = self.platforms.get(call.place)
        if empty and not (self.crowds and working.rescuing):
            self.empty(unit, platform)
        elif platform and leg.trip is not None:
            key = self._seed(), working.day, leg.trip, leg.number(working.call)
            load, error = load_after_call(*key, call.departure_s)
            if self.crowds:
                if working.exchanged_tick >= working.arrived_tick:
                    self._move(self.crowds, unit, working, platform, leaves=True)
                load = self.crowds.on_board(unit.index) / capacity_of(unit.vehicle)
            unit.board(load, error)

    def empty(self, unit: Unit, platform: Platform | None = None) -> None:
        """All get off. Away from a platform, they end their journey there."""
        unit.board(0.0, 0.0)
        if self.crowds and platform:
            here = self.network.index[platform.station]
            self.crowds.alight(unit.index, here, self._choice.stays(here, ()), self.now_s)
        elif self.crowds:
            self.crowds.strand(unit.index, self.now_s)

    def move_over(self, source: Unit, target: Unit, share: float) -> None:
        """Counts some riders to another unit, as two are coupled or parted."""
        if self.crowds:
            riders = self.crowds.take_riders(source.index, self.now_s)
            self.crowds.add_riders(source.index, riders * (1 - share), self.now_s)
            self.crowds.add_riders(target.index, riders * share, self.now_s)

    def _take_up(self) -> None:
        self.crowds, trips = None, self._today.trips
        if self.state.crowds:
            closing_s = max((trip.end_s for trip in trips), default=0) + CLOSING_S
            self.crowds = Crowds(self.network, self.state.crowds, closing_s)
            runs = (([call.station for call in t.calls], t.start_s, t.end_s) for t in trips)
            self._choice = Choice(self.network, runs)

    def _move(
        self, crowds: Crowds, unit: Unit, working: Working, platform: Platform, leaves: bool
    ) -> float:
        here, now_s = self.network.index[platform.station], self.now_s
        onward, cut_short = self._onward(unit, working)
        moved = crowds.alight(unit.index, here, self._choice.stays(here, onward), now_s)
        capacity = capacity_of(unit.vehicle)
        if onward:
            wanted = self._choice.boards(here, onward, now_s, cut_short)
            moved += crowds.board(unit.index, here, wanted, capacity, now_s, leaves)
        if not leaves:
            unit.board(crowds.on_board(unit.index) / capacity, 0.0)
        return moved

    def _onward(self, unit: Unit, working: Working) -> tuple[tuple[int, ...], bool]:
        """The stations where it will still stop with passengers, and whether it turns short."""
        if working.clearing or unit.state.outfit.clear_order or working.legs[0].trip is None:
            return (), False
        calls, regulation = working.calls_ahead(), self.regulation
        places = [call.place for call in calls if call.stops and call.place in self.platforms]
        if regulation.skipping(working):
            made = (p for p in places[:-1] if not regulation.skips(working, p, unit.must_stop))
            places = [*made, *places[-1:]]
        index = self.network.index
        stations = tuple(index[self.platforms[place].station] for place in places)
        return stations, working.legs[working.first_trip_legs() - 1].ending == "curtailed"

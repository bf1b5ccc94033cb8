"""The dispatcher's commands to supervision (GBT 7.1.2.1, CJJ 5.3.5)."""

from collections.abc import Callable
from functools import partial
from typing import assert_never

from twin.ats.duties import Duties
from twin.ats.turns import SINGLE_TRACK_M
from twin.ats.working import DEPOT, Phase, Working
from twin.commands import Blocker, Refusal
from twin.commands import traffic as do
from twin.plan.duty import WAKE_LEAD_S, Leg
from twin.plan.improvised import improvised
from twin.plan.roster import start_edge
from twin.stc.panel import add, remove

MOST_SPARE_S = 900.0

Offer = tuple[list[Leg], Callable[[], object]]  # a trip with the legs after it, and how to take it


class Orders:
    def __init__(self, duties: Duties) -> None:
        ats = self.ats = duties.supervision
        self.duties, self.regulation, self.detours = duties, ats.regulation, ats.detours
        self.controls, self.diversions = ats.regulation.controls, ats.detours.diversions
        self.workings, self.graph, self.journal = ats.state.workings, ats.atlas.graph, ats.journal
        self.trains = {unit.id: unit.index for unit in ats.units}

    def apply(self, command: do.Traffic) -> Refusal | None:
        refusal = self._apply(command)
        if not refusal:
            for train in range(len(self.workings)):
                self.ats.proceed(train)
        return refusal

    def _apply(self, command: do.Traffic) -> Refusal | None:
        controls, regulation = self.controls, self.regulation
        match command:
            case do.HoldPlatform(platform):
                regulation.hold(platform)
            case do.ReleasePlatform(platform):
                return regulation.release(platform)
            case do.ReleaseAllHolds():
                for platform in regulation.state.held[:]:
                    regulation.release(platform)
            case do.SkipPlatform(platform):
                add(controls.skipped_platforms, platform)
                for train in range(len(self.workings)):
                    self.ats.skip_now(train)
            case do.UnskipPlatform(platform):
                return remove(controls.skipped_platforms, platform)
            case do.DepartNow(platform):
                return self._depart_now(platform)
            case do.SetDwell(platform, seconds):
                _set(controls.dwells_s, platform, seconds)
            case do.SetPlatformLevel(platform, percent):
                _set(controls.running_levels, platform, None if percent == 100 else percent)
            case do.SetRunningLevel(train, percent):
                self.ats.units[self.trains[train]].set_running_level(percent)
            case do.SkipStation(train, station):
                return self._skip(train, station)
            case do.UnskipStations(train):
                working = self.workings[self.trains[train]]
                if not (working and working.skips):
                    return Refusal(Blocker.NOT_IN_FORCE, train)
                working.skips = []
            case do.SetDestination(train, place):
                return self.send(self.trains[train], place)
            case do.AssignTrip(train, trip):
                return self._assign(self.trains[train], trip)
            case do.ReturnToPlan(train):
                working = self.workings[self.trains[train]]
                if not working or working.destination is None:
                    return Refusal(Blocker.NOT_IN_FORCE, train)
                inside = self.ats.stabling.inside(self.trains[train])
                if working.wash or (inside and working.destination == DEPOT):
                    return Refusal(Blocker.IN_DEPOT, train)
                working.destination, working.tour = None, []
                self._available(self.trains[train], None)
            case do.SetRegulation(by, headway_s):
                controls.headway_s = headway_s if by == "headway" else None
            case do.LimitTrainsBetween(trains):
                controls.trains_between = trains
            case do.ShortTurns(section, stations):
                return self.diversions.turn_short(section, stations) or self._divert()
            case do.SingleTrack(section):
                return self.diversions.use_single_track(section) or self._divert()
            case do.RestoreService(section):
                return self.diversions.restore(section) or self._divert()
            case _:
                assert_never(command)
        return None

    def _depart_now(self, platform: str) -> Refusal | None:
        if platform in self.regulation.state.held:
            return Refusal(Blocker.PLATFORM_HELD, platform)
        standing = (w for w in self.workings if w and w.phase is Phase.STANDING)
        there = [w for w in standing if w.legs[0].calls[w.call].place == platform]
        for working in there:
            working.go_now = True
        return None if there else Refusal(Blocker.NO_TRAIN_THERE, platform)

    def _skip(self, name: str, station: str) -> Refusal | None:
        working = self.workings[self.trains[name]]
        if working is None:
            return Refusal(Blocker.TRAIN_ASLEEP, name)
        on_trip = working.on_its_path and working.legs[0].trip is not None
        calls = working.legs[0].calls[working.call + 1 : -1] if on_trip else ()
        if all(self.diversions.topology.station(call.place) != station for call in calls):
            return Refusal(Blocker.NOT_ON_TRIP, station)
        add(working.skips, station)
        self.ats.skip_now(self.trains[name])
        return None

    def _divert(self) -> Refusal | None:
        """Each train that the diversions concern finds its way anew at its next standstill."""
        for train, working in enumerate(self.workings):
            if not working:
                continue
            self.detours.sharing.rejoin(working)
            if working.on_its_path and not working.legs[0].in_depot:
                passed = self.ats.interlocking.locks.passed(train)
                if self.diversions.affects(working.legs[0], working.call, max(passed - 1, 0)):
                    working.revise = "next_signal"
            if self._goes_round(train, working):
                working.revise = working.revise or "next_stop"
        return None

    def _goes_round(self, train: int, working: Working) -> bool:
        """Whether single-track working lies ahead of a train, beyond its locked routes."""
        names = [name for leg in working.legs if leg.improvised for name in leg.routes]
        locked = self.ats.interlocking.claims[train].routed if working.on_its_path else 0
        routes = map(self.ats.atlas.table.route, names[locked:])
        finder = self.detours.fleet.of_train[train].pathfinder
        return finder.wrong_way_m(list(routes)) > SINGLE_TRACK_M

    def send(self, train: int, place: str | None) -> Refusal | None:
        """Passengers leave at the next stop. The rest of the duty is left to other trains."""
        edges = self.graph.place_edges(place) if place else ()
        finder = self.detours.fleet.of_train[train].pathfinder
        if place and not all(map(finder.can_stand, edges)):
            return Refusal(Blocker.NO_WAY, place)
        usual = min(edges, key=self.graph.against_traffic, default=None)
        working = self._available(train, usual)
        if isinstance(working, Refusal):
            return working
        self._keep_only_the_present(train, working)
        working.destination, working.tour = place or DEPOT, []
        carrying = working.legs and working.legs[0].trip is not None
        working.revise = "next_stop" if carrying else "next_signal"
        return None

    def _assign(self, train: int, trip: str) -> Refusal | None:
        if not (offer := self._offer(trip)):
            started = trip in self.ats.state.started or any(
                leg.trip == trip for working in filter(None, self.workings) for leg in working.legs
            )
            return Refusal(Blocker.TRIP_STARTED if started else Blocker.UNKNOWN_TRIP, trip)
        legs, take = offer
        if not self.detours.ways.fits_train(train, legs):
            return Refusal(Blocker.NO_WAY, trip)
        if self._spare_s(train, legs[0]) > MOST_SPARE_S:
            return Refusal(Blocker.TRIP_TOO_FAR, trip)
        working = self._available(train, start_edge(self.ats.atlas, legs[0]))
        if isinstance(working, Refusal):
            return working
        take()
        self._keep_only_the_present(train, working)
        if working.on_its_path and working.legs[0].trip is None:
            working.revise = "next_signal"
        working.legs += improvised(legs)
        working.day, working.destination, working.tour = self.journal.state.day, None, []
        return None

    def _spare_s(self, train: int, trip: Leg) -> float:
        """About how long a train would have to wait for a trip."""
        working, now_s = self.workings[train], self.journal.time_s(self.journal.tick)
        free_s, edge = now_s + WAKE_LEAD_S * (not working), self.ats.interlocking.paths[train].end
        if working and working.on_its_path and working.legs[0].trip is not None:
            free_s = max(now_s, working.legs[0].calls[-1].arrival_s + working.delay_s)
        finder = self.detours.fleet.of_train[train].pathfinder
        found = finder.find(
            [edge], [self.detours.ways.platforms(train, trip.calls[0])], lambda _: 0.0
        )
        return trip.calls[0].departure_s - free_s - (found.rough_s if found else 0.0)

    def _available(self, train: int, edge: int | None) -> Working | Refusal:
        """The train's working. A stabled train is fetched, to go towards an edge."""
        name = self.ats.units[train].id
        if self.ats.units[train].state.outfit.maintenance:
            return Refusal(Blocker.IN_MAINTENANCE, name)
        if self.workings[train] is None and edge is not None:
            if isinstance(legs := self.ats.stabling.fetch(train, edge), Refusal):
                return legs
            self.ats.start_duty(train, self.journal.state.day, legs, "remote")
        working = self.workings[train]
        if working is None:
            return Refusal(Blocker.TRAIN_ASLEEP, name)
        if (
            working.homeward
            or working.wash
            or (working.destination == DEPOT and self.ats.stabling.inside(train))
        ):
            return Refusal(Blocker.IN_DEPOT, name)
        if not self.ats.lives[train].state.awake:
            self.ats.lives[train].wake("remote")
        return working

    def _keep_only_the_present(self, train: int, working: Working) -> None:
        self.detours.sharing.vacate(train, working, working.under_way())

    def _offer(self, trip: str) -> Offer | None:
        """From the train that has it later today, from a vacancy, or from a duty yet to start."""
        day, vacancies = self.journal.state.day, self.detours.vacancies
        for working in filter(None, self.workings):
            legs, first = working.legs, working.under_way()
            if working.day == day and (at := _index(legs, trip, first)) is not None:
                return legs[at:], partial(
                    legs.__delitem__, slice(_with_trips(legs, at, first), None)
                )
        for vacancy in vacancies:
            if vacancy.day == day and (at := _index(vacancy.legs, trip)) is not None:
                return vacancy.legs[at:], partial(vacancies.shorten, vacancy, at)
        for number, (its_day, duty) in self.duties.state.waiting.items():
            legs = list(duty.legs)
            if its_day == day and (at := _index(legs, trip)) is not None:
                return legs[at:], partial(
                    self.duties.shorten, number, legs[: _with_trips(legs, at)]
                )
        return None


def _index(legs: list[Leg], trip: str, first: int = 0) -> int | None:
    found = (i for i in range(first, len(legs)) if legs[i].trip == trip and not legs[i].boarded)
    return next(found, None)


def _with_trips(legs: list[Leg], end: int, least: int = 0) -> int:
    """Of the legs before `end`, how many there are without the empty ones that close them."""
    return max([least, *(i + 1 for i in range(end) if legs[i].trip is not None)])


def _set(values: dict[str, int], name: str, value: int | None) -> None:
    values.pop(name, None)
    if value is not None:
        values[name] = value

"""Finds a standing train its next leg when the plan no longer fits where it is, or the line."""

from collections.abc import Callable
from itertools import pairwise

from msgspec.structs import replace

from twin.ats.sharing import Sharing
from twin.ats.stabling import Stabling
from twin.ats.vacancies import from_next_trip
from twin.ats.working import DEPOT, Phase, Working
from twin.commands import Blocker, Refusal
from twin.events import Kind
from twin.line.graph import opposite
from twin.line.model import Berth
from twin.plan.duty import Leg
from twin.plan.improvised import improvised, joined, legs_along, stop_on
from twin.plan.pathfinder import Target
from twin.plan.roster import start_edge

OTHER_TERMINUS_M = 20_000.0  # as a cost; the legs that follow start from the planned platform
EMPTY_MPS, BOARDING_S = 8.0, 45.0  # allowed for the way from a berth to the start of a trip
TURNBACK_LEGS = 3  # a trip, the run into the turnback, and the run out of it


class Detours:
    def __init__(self, sharing: Sharing, stabling: Stabling) -> None:
        self.sharing, self.stabling, self.ways = sharing, stabling, sharing.ways
        self.fleet, self.atlas, self.graph = sharing.fleet, sharing.atlas, sharing.graph
        self.locks, self.journal = sharing.locks, sharing.journal
        self.diversions, self.vacancies = sharing.diversions, sharing.vacancies
        self.wash_first: Callable[[int, Working], bool] = lambda train, working: False

    def prepare(self, train: int, working: Working) -> Refusal | None:
        """Makes `legs[0]` a leg that starts where the train stands, or says why there is none."""
        if (working.homeward or working.wash == "approaching") and self._followed_out(train):
            self.stabling.give_up_berths(train)
            working.legs, working.homeward, working.wash = [], False, None
        legs = working.legs
        if legs and legs[0].in_depot:
            return None
        revise, working.revise = working.revise, None
        if working.destination is not None:
            return self._to_destination(train, working, bool(revise))
        if legs and legs[0].trip is not None and not legs[0].improvised:
            self.sharing.keep_order(train, working)
            legs = working.legs
        if (
            legs
            and not (revise and legs[0].improvised)
            and self._fits(train, legs[0])
            and not self._starts_closed(legs)
        ):
            return None
        working.legs = from_next_trip(legs)
        self.sharing.cut(train, working)
        if not working.legs:
            self.sharing.fill_vacancy(train, working)
        if working.legs:
            return self._to_trip(train, working)
        return None if self.sharing.lingers(train, working) else self._home(train, working)

    def break_off(self, working: Working, edge: int) -> None:
        """Leaves of the present leg, and of its trip, only the calls still to make."""
        leg, place = working.legs[0], self.graph.place_at.get(edge)
        if leg.trip is None:
            working.legs = improvised(from_next_trip(working.legs))
            return
        calls = leg.numbered()[working.call :]
        there = working.phase is Phase.STANDING and place and place.id == calls[0].place
        boarded = not (there and calls[0].number == 0)
        first = calls[0] if there else stop_on(self.graph, edge, empty=False)
        rest = replace(leg, routes=(), calls=(first, *calls[1:]), improvised=True, boarded=boarded)
        working.legs = joined([rest, *working.legs[1:]])

    def _fits(self, train: int, leg: Leg) -> bool:
        here = start_edge(self.atlas, leg) // 2 == self.locks.paths[train].end // 2
        return bool(leg.routes) and here and not self.diversions.affects(leg)

    def _starts_closed(self, legs: list[Leg]) -> bool:
        """Whether planned empty legs lead to a trip that must start on the other track."""
        if legs[0].improvised or not self.diversions.shared:
            return False
        return any(self.diversions.affects(leg) for leg in from_next_trip(legs)[:1])

    def _to_destination(self, train: int, working: Working, new: bool) -> Refusal | None:
        if working.legs and not new and self._fits(train, working.legs[0]):
            return None
        if working.legs and working.legs[0].boarded:
            self.sharing.curtailed(train, working, working.legs[0])
        working.legs = []
        place = working.destination
        if place is None or place == DEPOT:
            return self._home(train, working)
        if self.locks.paths[train].end in (edges := self.graph.place_edges(place)):
            if working.tour:
                working.destination = working.tour.pop(0)
                return self._to_destination(train, working, True)
            return Refusal(Blocker.AT_DESTINATION, place)
        target = dict.fromkeys(edges, 0.0)
        if found := self.ways.find(train, [target], working.via, avoid=self._blocked()):
            working.legs = legs_along(self.graph, self.locks.paths[train].end, found)
            return None
        return self._run_empty(train, working, target, place)

    def _home(self, train: int, working: Working) -> Refusal | None:
        depots = self.fleet.depots[self.fleet.of_train[train]]
        at_gate = depots.is_gate_in(self.locks.paths[train].end) and not self._followed_out(train)
        if not (at_gate or self.stabling.inside(train)):
            gates = dict.fromkeys(sorted(depots.gates_in), 0.0)
            return self._run_empty(train, working, gates, self.graph.place_at[min(gates)].id)
        if self.wash_first(train, working):
            return None
        working.legs = self.stabling.choose_berth(train) or []
        working.homeward = bool(working.legs)
        return None

    def _followed_out(self, train: int) -> bool:
        """On its way out of the depot, so that it cannot go back in from where it stands."""
        path, depots = self.locks.paths[train], self.fleet.depots[self.fleet.of_train[train]]
        if not self.graph.with_traffic(path.end):
            return False
        back = self.atlas.table.leaving.get(opposite(path.end), ())
        behind = (
            self.locks.conflict(train, passage) for route in back for passage in route.passages[:1]
        )
        followed = any(behind) or bool(self.locks.followers(train, path.reach[-1] - 1))
        return followed and path.end not in depots.gates_in

    def _run_empty(self, train: int, working: Working, target: Target, name: str) -> Refusal | None:
        found = None
        if self._awaited(train, working):
            found = self.ways.find(train, [target], working.via, self._blocked(), turn=False)
        if not (found := found or self.ways.find(train, [target], working.via)):
            return self.ways.none_to(train, name)
        working.legs = legs_along(self.graph, self.locks.paths[train].end, found)
        return None

    def _awaited(self, train: int, working: Working) -> bool:
        """Whether others are bound for its one-way place, so that setting back would meet them."""
        edge = self.locks.paths[train].end
        if not (self.graph.with_traffic(edge) and (place := self.graph.place_at.get(edge))):
            return False
        others = (other for other in self.sharing.workings if other and other is not working)
        legs = (leg for other in others for leg in other.legs[:TURNBACK_LEGS])
        return any(leg.trip is None and leg.calls[-1].place == place.id for leg in legs)

    def _blocked(self) -> set[int]:
        restrictions = self.locks.restrictions
        return {restrictions.sections[name] for name in restrictions.controls.blocked_sections}

    def _in_time(self, legs: list[Leg]) -> list[Leg]:
        """A train that is early for its trip waits in a berth, and keeps the platform free."""
        for index, (leg, onward) in enumerate(pairwise(legs)):
            first, *others = leg.calls
            if (
                onward.trip
                and not leg.trip
                and isinstance(self.graph.places.get(first.place), Berth)
            ):
                path = self.atlas.path(start_edge(self.atlas, leg), leg.routes)
                leave_s = onward.calls[0].departure_s - path.length_m / EMPTY_MPS - BOARDING_S
                legs[index] = replace(leg, calls=(replace(first, departure_s=leave_s), *others))
        return legs

    def _to_trip(self, train: int, working: Working) -> Refusal | None:
        """The way to the next trip's first station, and through its others."""
        trip, edge = working.legs[0], self.locks.paths[train].end
        calls = [call for call in trip.numbered() if call.place in self.graph.places]
        targets = [self.ways.platforms(train, call) for call in calls]
        targets[-1] = self.ways.platforms(train, calls[-1], OTHER_TERMINUS_M)
        if not (found := self.ways.find(train, targets, working.via, boarded=trip.boarded)):
            refusal = self.ways.none_to(train, calls[-1].place)
            if self.diversions.sections or (refusal.train and not self.graph.onward[edge]):
                return refusal  # at a buffer stop, until the unit behind it has left
            self.sharing.vacate(train, working, 0)
            return self._home(train, working)
        working.legs[:1] = legs = self._in_time(legs_along(self.graph, edge, found, trip, calls))
        if not legs:  # it has come to the last station by the way
            self.sharing.curtailed(train, working, trip)
            return self.prepare(train, working)
        self.journal.emit(Kind.TRAIN_DIVERTED, train=self.locks.names[train], trip=trip.trip)
        return None

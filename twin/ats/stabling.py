"""Which train takes a duty, and which berth it comes back to (SMTC 10.3, 10.14)."""

from collections.abc import Callable, Collection, Iterator
from functools import cache

from msgspec import Struct

from twin.commands import Blocker, Refusal
from twin.line.graph import is_forward, opposite
from twin.line.model import Berth
from twin.plan.depots import Depots
from twin.plan.duty import LONG_AGO_S, Call, Duty, Leg
from twin.plan.fleet import Fleet
from twin.plan.journeys import Way
from twin.plan.roster import start_edge
from twin.stc.interlocking import Interlocking

SAME_DEPOT_M = 3000.0


class StablingState(Struct):
    berths: dict[str, int]  # and the train that stands there, or is on its way there
    rested: list[int]  # the stabled trains without a duty, the longest there first
    leaving: list[int] = []  # on duty, and still in their berths
    services: dict[str, int] = {}  # and the train that worked each one last
    chosen: dict[int, str] = {}  # a train, and the berth that its coupling has it go to


class Stabling:
    """`needed_s` tells when a service has its next duty, if it has one, and `fit` whether a
    train may be given one.
    """

    def __init__(
        self,
        fleet: Fleet,
        interlocking: Interlocking,
        state: StablingState,
        needed_s: Callable[[str], float | None],
        fit: Callable[[int], bool],
    ) -> None:
        self.atlas, self.interlocking, self.state = fleet.atlas, interlocking, state
        self.needed_s, self.fit, self._timers = needed_s, fit, fleet.of_train
        self._depots_by_type = fleet.depots
        self.follower_of: Callable[[int], int | None] = lambda train: None
        self.joins: Callable[[int], bool] = lambda train: False  # another, in its berth
        self._passed, self.outer_of = cache(self._find_passed), cache(self._find_outer)

    def choose_train(self, duty: Duty, train: int | None = None) -> tuple[int, list[Leg]] | None:
        """A stabled train that can get out, if need be a shorter one, and its way to the gate."""
        if not (best := self.best_train(duty, only=train) or self.best_train(duty)):
            return None
        train, way = best
        self.take(train)
        if duty.service:
            self.state.services[duty.service] = train
        return train, self._legs(way)

    def best_train(
        self, duty: Duty, gone: Collection[int] = (), only: int | None = None
    ) -> tuple[int, Way] | None:
        """The one that would be chosen once some others have left."""
        first, edge = duty.legs[0], start_edge(self.atlas, duty.legs[0])
        length_m = self.atlas.vehicles[self.atlas.vehicle_index[duty.vehicle]].length_m
        promised, own, taken = self._promised(), self.state.services.get(duty.service), set(gone)
        choices = []
        for rank, train in enumerate(self.state.rested):
            vehicle = self._timers[train].vehicle
            if train in taken or vehicle.length_m > length_m or only not in (None, train):
                continue
            if way := self._way_out(train, edge, first.improvised):
                order = vehicle.id != duty.vehicle, own != train, train in promised
                choices.append((order, way.cost_m // SAME_DEPOT_M, rank, train, way))
        for *_, train, way in sorted(choices):
            if self.fit(train) and not self._shut_in(way, taken):
                return train, way
        return None

    def fetch(self, train: int, edge: int) -> list[Leg] | Refusal:
        """The legs that bring this stabled train to its gate for an edge."""
        if not self.fit(train):
            return Refusal(Blocker.TRAIN_FAULT, self.interlocking.locks.names[train])
        if not (way := self._way_out(train, edge, to_gate=True)):
            return Refusal(Blocker.NO_WAY, self.atlas.graph.place_at[edge].id)
        if self._shut_in(way):
            return self._in_the_way(way)
        self.take(train)
        return self._legs(way)

    def give_back(self, train: int) -> None:
        """Takes back the choice of a train that has not moved."""
        self.state.leaving.remove(train)
        self.state.rested.append(train)
        self.state.berths = {
            berth: other
            for berth, other in self.state.berths.items()
            if other != train or self.atlas.graph.place_section(berth) == self._section(train)
        }

    def give_up_berths(self, train: int) -> None:
        berths = self.state.berths
        for berth in [berth for berth, other in berths.items() if other == train]:
            del berths[berth]

    def shunt(self, train: int, berth: str) -> list[Leg] | Refusal:
        """The legs that bring a stabled train to another berth (SMTC 10.16)."""
        berths, names = self.state.berths, self.interlocking.locks.names
        navigator, start = self._timers[train].navigator, self.interlocking.paths[train].end
        edges = [e for e in navigator.berth_edges("stabling") if self._name(e) == berth]
        if berth in berths:
            return Refusal(Blocker.PLACE_TAKEN, berth, train=names[berths[berth]])
        if not (way := self._depots(train).shunting_way(start, edges)):
            return Refusal(Blocker.NO_WAY, berth)
        if self._passed(way) & berths.keys() - {self._name(start)}:
            return self._in_the_way(way)
        sector_of, section = self.atlas.sectors.sector_of, self.atlas.graph.place_section
        for place, other in berths.items():
            if sector_of[section(place)] is sector_of[section(berth)] and not self._settled(other):
                return Refusal(Blocker.PLACE_TAKEN, place, train=names[other])
        self.take(train)
        berths[berth] = train
        return self._legs(way)

    def to_wash(self, train: int) -> list[Leg] | Refusal:
        """The legs to a free wash plant, from a berth or a gate."""
        navigator, start = self._timers[train].navigator, self.interlocking.paths[train].end
        holders, section = self.interlocking.holders, self.atlas.graph.section
        free = (
            edge
            for edge in navigator.berth_edges("wash")
            if self._name(edge) not in self.state.berths and not holders[section[edge]]
        )
        way = self._depots(train).shunting_way(start, list(free))
        if not way or not way.moves:
            return Refusal(Blocker.NO_WASH_PLANT, self.interlocking.locks.names[train])
        if self._shut_in(way):
            return self._in_the_way(way)
        if train in self.state.rested:
            self.take(train)
        self.state.berths[self._name(way.moves[-1].end)] = train
        return self._legs(way)

    def can_wash(self, train: int) -> bool:
        return bool(self._timers[train].navigator.berth_edges("wash"))

    def inside(self, train: int) -> bool:
        """Whether its path ends in a shed."""
        sectors = self.atlas.sectors
        return sectors.sector_of[self._section(train)].id in sectors.sheds

    def choose_berth(self, train: int) -> list[Leg] | None:
        """The legs to a free berth. A track fills from its far end, and nobody is parked in."""
        berths, navigator = self.state.berths, self._timers[train].navigator
        start, inside = self.interlocking.paths[train].end, self.inside(train)
        ways: dict[str, Way] = {}
        for edge in navigator.berth_edges("stabling"):
            berth = self.atlas.graph.place_at[edge].id
            way = (
                self._depots(train).shunting_way(start, [edge])
                if inside
                else navigator.way(start, edge)
            )
            if way:
                ways[berth] = min(way, ways.get(berth, way))
        chosen = self.state.chosen.get(train)
        if chosen in ways and not self._shut_in(ways[chosen]):
            if berths.get(chosen, train) == train or self.joins(train):
                berths.setdefault(self.state.chosen.pop(train), train)
                return self._legs(ways[chosen])
        elif chosen and self.joins(train):
            return None
        self.state.chosen.pop(train, None)
        promised, follower = self._promised(), self.follower_of(train)
        choices = []
        for berth, way in ways.items():
            if berth in berths or any(passed in berths for passed in self._passed(way)):
                continue
            if any(self._is_being_left(place, train) for place in (berth, *self._passed(way))):
                continue
            beyond = [berths.get(other) for other in ways if berth in self._passed(ways[other])]
            settled = [other for other in beyond if other is not None and self._settled(other)]
            if len(settled) == len(beyond):
                back_s = promised.get(train, float("inf"))
                blocks = any(promised.get(other, back_s) < back_s for other in settled)
                mixes = any(self._timers[other] is not self._timers[train] for other in settled)
                far = way.cost_m // SAME_DEPOT_M
                apart = follower is not None and not self.outer_of(berth)
                choices.append((far, apart, blocks, mixes, not settled, way.cost_m, berth))
        if not choices:
            return None
        berth = min(choices)[-1]
        berths[berth] = train
        if follower is not None and (outer := self.outer_of(berth)):
            self.state.chosen[follower] = outer
        return self._legs(ways[berth])

    def _find_outer(self, berth: str) -> str | None:
        """The berth through which the inner one of a double berth is reached."""
        graph = self.atlas.graph
        for edge in graph.place_edges(berth):
            out = [graph.place_at.get(e) for e in graph.onward[opposite(edge)]]
            if not graph.onward[edge] and len(out) == 1 and isinstance(out[0], Berth):
                return out[0].id if out[0].kind == "stabling" else None
        return None

    def double_berths(self) -> Iterator[tuple[int, int]]:
        """The outer and the inner train, where both are stabled."""
        berths, rested = self.state.berths, self.state.rested
        for berth, inner in berths.items():
            outer = berths.get(self.outer_of(berth) or "")
            if inner in rested and outer in rested:
                yield outer, inner

    def left(self, train: int) -> None:
        """The train's route out is locked, so its berth can be given to another."""
        if train in self.state.leaving:
            self.state.leaving.remove(train)
            del self.state.berths[self._name(self.interlocking.paths[train].start)]

    def _depots(self, train: int) -> Depots:
        return self._depots_by_type[self._timers[train]]

    def _name(self, edge: int) -> str:
        return self.atlas.graph.place_at[edge].id

    def _section(self, train: int) -> int:
        return self.atlas.graph.section[self.interlocking.paths[train].end]

    def _in_the_way(self, way: Way) -> Refusal:
        names, berths = self.interlocking.locks.names, self.state.berths
        ahead = min(names[berths[berth]] for berth in self._passed(way) if berth in berths)
        return Refusal(Blocker.TRAIN_AHEAD, ahead, train=ahead)

    def _way_out(self, train: int, edge: int, to_gate: bool) -> Way | None:
        gate = self._depots(train).gate_out(edge) if to_gate else edge
        start = self.interlocking.paths[train].end
        return None if gate is None else self._timers[train].navigator.way(start, gate)

    def take(self, train: int) -> None:
        self.state.rested.remove(train)
        self.state.leaving.append(train)
        self.state.services = {s: t for s, t in self.state.services.items() if t != train}

    def _promised(self) -> dict[int, float]:
        """The trains whose service goes on later, and when."""
        times_s = {train: self.needed_s(service) for service, train in self.state.services.items()}
        return {train: time_s for train, time_s in times_s.items() if time_s is not None}

    def _settled(self, train: int) -> bool:
        """Stabled in its berth, or with its route there locked. Nobody parks a formation in."""
        if len(self._timers[train].units) > 1:
            return False
        path, claim = self.interlocking.paths[train], self.interlocking.claims[train]
        place = self.atlas.graph.place_at.get(path.end)
        inbound = place is not None and self.state.berths.get(place.id) == train
        return train in self.state.rested or (
            inbound and 0 < claim.routed == len(path.routes) and train not in self.state.leaving
        )

    def _is_being_left(self, berth: str, train: int) -> bool:
        """By another train, which waits there for its way on."""
        locks, place = self.interlocking.locks, self.atlas.graph.places[berth]
        if not (isinstance(place, Berth) and place.kind == "stabling"):
            return False
        return any(
            other != train
            and not self.inside(other)
            and index >= locks.paths[other].reach[locks.claims[other].routed] - 1
            for other, index in locks.holders[self.atlas.graph.place_section(berth)]
        )

    def _shut_in(self, way: Way, gone: Collection[int] = ()) -> bool:
        berths = self.state.berths
        others = ((berths[berth], berth) for berth in self._passed(way) if berth in berths)
        return any(not (other in gone or self._leaves(other, berth)) for other, berth in others)

    def _leaves(self, train: int, berth: str) -> bool:
        """And is not leaving another berth for this one."""
        if train not in self.state.leaving:
            return False
        path, graph = self.interlocking.paths[train], self.atlas.graph
        front_m = self.atlas.rows.tracked[train].front_m
        return graph.section[path.edges[path.edge_index(front_m)]] == graph.place_section(berth)

    def _find_passed(self, way: Way) -> frozenset[str]:
        """The places between the two ends of a way."""
        paths = (self.atlas.path(move.start, move.routes) for move in way.moves)
        places = [self.atlas.graph.place_at[edge].id for path in paths for edge, _ in path.marks]
        return frozenset(places) - {*places[:1], *places[-1:]}

    def _legs(self, way: Way) -> list[Leg]:
        places = self.atlas.graph.place_at
        return [
            Leg(
                None,
                is_forward(move.start),
                move.routes,
                tuple(Call(places[e].id, LONG_AGO_S, LONG_AGO_S) for e in (move.start, move.end)),
                in_depot=True,
            )
            for move in way.moves
        ]

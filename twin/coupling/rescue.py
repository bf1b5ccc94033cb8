"""Where a dead train is pushed: to the next platform, and on to a refuge (WP 5.9.2).

A formation may be too long for any berth, so it never changes ends. Its rescuer must be able to
back out of the refuge with the traffic.
"""

from typing import NamedTuple

from twin.ats.pairs import Pair
from twin.ats.supervision import Supervision
from twin.ats.working import Phase, Working
from twin.commands import Blocker, Refusal
from twin.kernel.state import CELL_M
from twin.line.graph import is_forward, opposite
from twin.line.model import Berth
from twin.line.path import Path
from twin.plan.duty import LONG_AGO_S, Call, Leg
from twin.plan.improvised import stop_on

# As costs, in metres of running: how much a dead train hinders the service in each kind of place.
HINDRANCE_M = {"stabling": 0.0, "siding": 0.0, "turnback": 20_000.0, "platform": 40_000.0}
SPARE_MPS2 = 0.05  # of traction, on the steepest rise


class Push(NamedTuple):
    path: Path
    refuge: str


class Rescue:
    def __init__(self, ats: Supervision) -> None:
        self.ats, self.atlas, self.graph, self.fleet = (
            ats,
            ats.atlas,
            ats.atlas.graph,
            ats.detours.fleet,
        )

    def stranded(self, train: int) -> bool:
        cab = self.ats.cabs[train]
        return bool(cab.parts.forbidding("FAM") or cab.parts.traction_cut or cab.belief.lost)

    def plan(self, train: int, casualty: int, routes: int) -> Push | Refusal:
        """Onward from the first routes of the rescuer's path."""
        ats, own = self.ats, self.ats.interlocking.paths[train]
        kept, name = own.route_ids[:routes], ats.units[casualty].id
        start, timer = self.atlas.path(own.start, kept).end, self.fleet.of_unit[casualty]
        formation = self.fleet.of_unit[train].coupled_to(timer, dead=True)
        choices: list[tuple[float, str, Path]] = []
        for edge in sorted(timer.navigator.usable):
            place = self.graph.place_at[edge]
            kind = place.kind if isinstance(place, Berth) else "platform"
            if (
                kind not in HINDRANCE_M
                or self.graph.onward[edge]
                or not self._free(train, casualty, place.id)
            ):
                continue
            if way := timer.navigator.way(start, edge, reversing=False):
                onward = (route for move in way.moves for route in move.routes)
                path = self.atlas.path(own.start, (*kept, *onward))
                if self._leads_out(path, formation.vehicle.length_m):
                    choices.append((way.cost_m + HINDRANCE_M[kind], place.id, path))
        if not choices:
            return Refusal(Blocker.NO_WAY, name)
        _, refuge, path = min(choices, key=lambda choice: choice[:2])
        vehicle, here = formation.vehicle, int(ats.units[train].belief.front_m / CELL_M)
        uphill_mps2 = -self.atlas.cells(path, formation.index)["gravity_mps2"][here:].min()
        mass_kg = 1000 * (vehicle.mass_t + vehicle.payload_t) * vehicle.rotating_mass_factor
        pull_mps2 = (vehicle.traction_kmh_n[0][1] - vehicle.resistance_n[0]) / mass_kg
        if pull_mps2 < uphill_mps2 + SPARE_MPS2:
            return Refusal(Blocker.TOO_HEAVY, name)
        return Push(path, refuge)

    def set_off(self, pair: Pair, working: Working, push: Push) -> None:
        ats, train, path = self.ats, pair.follower, push.path
        unit, berths = ats.units[train], ats.stabling.state.berths
        front_m = unit.belief.front_m
        ahead = [(self.graph.place_at[edge].id, m) for edge, m in path.marks if m > front_m - 0.3]
        first = [stop for stop in ahead[:-1] if stop[0] in ats.platforms and unit.state.load][:1]
        stops = [*first, (push.refuge, path.marks[-1][1])]
        calls = (Call(place, LONG_AGO_S, LONG_AGO_S) for place, _ in stops)
        start = stop_on(self.graph, path.start, empty=False)
        leg = Leg(None, is_forward(path.start), path.route_ids, (start, *calls), improvised=True)
        if outer := ats.stabling.outer_of(push.refuge):
            berths[push.refuge], berths[outer] = pair.leader, train
        ats.interlocking.extend(train, path)
        ats.router.give_up(train, but=self.graph.section[path.end])
        working.legs, working.marks_m = [leg], [front_m, *(at_m for _, at_m in stops)]
        working.phase, working.call, working.overlap_spent = Phase.RUNNING, 0, None
        working.destination = pair.refuge = push.refuge
        ats.skip_now(train)

    def _free(self, train: int, casualty: int, place: str) -> bool:
        ats, found = self.ats, self.graph.places[place]
        if isinstance(found, Berth) and found.kind == "stabling":
            outer = ats.stabling.outer_of(place)
            return outer is not None and not {place, outer} & ats.stabling.state.berths.keys()
        taker = ats.router.state.taken.get(self.graph.place_section(place), train)
        working = ats.state.workings[taker]
        return taker in (train, casualty) or bool(working and working.destination is None)

    def _leads_out(self, path: Path, length_m: float) -> bool:
        last = path.edge_index(path.last_start_m + 0.01)
        under = path.edges[path.edge_index(path.marks[-1][1] - length_m) : last]
        back = tuple(opposite(edge) for edge in reversed(under))
        return not back or any(
            route.edges[: len(back)] == back
            and not any(map(self.graph.against_traffic, route.edges))
            for route in self.atlas.table.leaving.get(opposite(path.end), ())
        )

"""Makes two units one train, and one train two units: in the truth, on board and in the STC."""

from twin.ats.pairs import Pair
from twin.ats.supervision import Supervision
from twin.kernel.atlas import Atlas
from twin.kernel.state import NONE, PIECES_PER_TRAIN, Reach, Record
from twin.kernel.tables import look_ahead
from twin.kernel.track import point_ahead
from twin.line.formations import COUPLER_GAP_M
from twin.line.graph import opposite
from twin.onboard.unit import Unit
from twin.passengers.crowds import capacity_of
from twin.stc.formations import Formations

Point = tuple[int, float]  # an edge, and how far along it


def edges_between(atlas: Atlas, tail_edge: int, edge: int) -> list[int]:
    """Those under a train, from its tail to its front."""
    rows, under = atlas.rows, [tail_edge]
    while under[-1] not in (edge, NONE) and len(under) <= PIECES_PER_TRAIN:
        here = rows.edges[under[-1]]
        under.append(here.onward[0 if here.facing == NONE else rows.switches[here.facing].position])
    return [edge for edge in under if edge != NONE]


def true_ends(unit: Unit) -> tuple[Point, Point]:
    """The tail and the front of one unit, also of one in a formation."""
    world = unit.atlas.world
    body = unit.atlas.rows.bodies[unit.host.index]
    tail = body.tail_edge, body.tail_along_m
    front = body.edge, body.along_m
    if body.mate == NONE:
        return tail, front
    joint = point_ahead(world.edges, world.switches, *tail, body.rear_unit_m)
    if body.mate_ahead == (unit is unit.host):
        return tail, joint
    return point_ahead(world.edges, world.switches, *joint, COUPLER_GAP_M), front


class Joint:
    def __init__(self, ats: Supervision, stc: Formations) -> None:
        self.ats, self.stc, self.atlas, self.fleet = ats, stc, ats.atlas, ats.detours.fleet

    def load_train_data(self, pair: Pair) -> None:
        """Of the formation. A unit that cannot pull is a dead load."""
        host, mate = self.ats.units[pair.follower], self.ats.units[pair.leader]
        parts = self.ats.cabs[mate.index].parts
        dead = pair.rescue or parts.traction_cut
        timer = self.fleet.of_unit[host.index].coupled_to(self.fleet.of_unit[mate.index], dead)
        self.fleet.of_train[host.index] = timer
        host.take_train_data(timer.index, mate, pair.rescue)

    def join(self, pair: Pair) -> None:
        """The couplers have met. The follower drives both from now on."""
        ats, bodies = self.ats, self.atlas.rows.bodies
        host, mate = ats.units[pair.follower], ats.units[pair.leader]
        body, other = bodies[host.index], bodies[mate.index]
        longer_m = mate.vehicle.length_m + COUPLER_GAP_M
        people_t = sum(unit.state.load * unit.vehicle.payload_t for unit in (host, mate))
        self._switch_off(mate)
        self._count_axles((body, other), -1)
        body.edge, body.along_m = other.edge, other.along_m
        body.mate, body.mate_ahead = mate.index, True
        body.rear_unit_m, other.carried = host.vehicle.length_m, True
        self._count_axles((body,), 1)
        look_ahead(self.atlas.world, host.index)

        self.load_train_data(pair)
        self._tell(host, host.belief.front_m + longer_m)
        self.stc.absorb(host.index, mate.index, longer_m, body.edge)
        ats.dwell.boarding.move_over(mate, host, 1.0)
        host.board(people_t / (host.vehicle.payload_t or 1.0), 0.0)
        for unit in host, mate:
            ats.interlocking.on_limits(unit.index)
        host.set_level()

    def split(self, pair: Pair) -> tuple[Unit, Unit]:
        """Of a standing formation. Returns the unit in front, and the one behind."""
        ats, bodies = self.ats, self.atlas.rows.bodies
        host, mate = ats.units[pair.follower], ats.units[pair.leader]
        whole, ends = bodies[host.index], {unit: true_ends(unit) for unit in (host, mate)}
        front, rear = (mate, host) if whole.mate_ahead else (host, mate)
        self._count_axles((whole,), -1)
        for unit, (tail, head) in ends.items():
            body = bodies[unit.index]
            (body.tail_edge, body.tail_along_m), (body.edge, body.along_m) = tail, head
            body.mate, body.carried = NONE, False
            self._count_axles((body,), 1)
            look_ahead(self.atlas.world, unit.index)
        under = edges_between(self.atlas, ends[rear][0][0], ends[rear][1][0])
        rear.state.astride = [opposite(edge) for edge in reversed(under[:-1])]

        self.fleet.of_train[host.index] = self.fleet.of_unit[host.index]
        host.take_train_data(self.fleet.of_unit[host.index].index, None, False)
        front_m = host.belief.front_m
        mate.belief.uncertainty_m, mate.belief.step = host.belief.uncertainty_m, host.belief.step
        self._tell(front, front_m)
        self._tell(rear, front_m - front.vehicle.length_m - COUPLER_GAP_M)
        lengths_m = {unit.index: unit.vehicle.length_m for unit in (host, mate)}
        self.stc.divide(host.index, mate.index, front.index, lengths_m)
        rooms = capacity_of(host.vehicle), capacity_of(mate.vehicle)
        ats.dwell.boarding.move_over(host, mate, rooms[1] / sum(rooms))
        mate.wake()
        mate.call_in()
        for unit in host, mate:
            unit.belief.stop_m = unit.belief.front_m
            unit.board(host.state.load, 0.0)
            unit.brake_fully()
            ats.interlocking.on_limits(unit.index)
            unit.set_level()
        return front, rear

    def _tell(self, unit: Unit, front_m: float) -> None:
        """Its new front. It has no authority until one comes for the train that it now is."""
        belief = unit.belief
        belief.front_m = belief.end_m = belief.danger_m = front_m
        belief.reach, belief.crept_m = Reach.SHORT, 0.0
        belief.leg += 1

    def _switch_off(self, mate: Unit) -> None:
        """Its own train control. The other unit's works its doors, drive and brakes."""
        cab, life = self.ats.cabs[mate.index], mate.state.life
        mate.state.held, mate.state.doors = False, None
        cab.stable()
        mate.halt()
        cab.brake.forget()
        cab.register.leave(mate.index)
        body = self.atlas.rows.bodies[mate.index]
        body.awake = body.doors_open = life.awake = False
        life.stage = life.sleep_tick = life.cleaned_tick = None
        mate.hang_up()

    def _count_axles(self, bodies: tuple[Record, ...], sign: int) -> None:
        for body in bodies:
            under = edges_between(self.atlas, body.tail_edge, body.edge)
            for section in {self.atlas.graph.section[edge] for edge in under}:
                self.atlas.world.axles[section] += sign

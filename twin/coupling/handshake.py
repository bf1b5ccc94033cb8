"""The units' part in virtual coupling. Each acts only on what the radio has delivered to it.

SMTC 10.2.8, 10.5.5, 10.5.6, 10.7, 10.8 and 10.15.7.
"""

from twin.ats.pairs import Pair
from twin.ats.supervision import Supervision
from twin.events import BreakCause
from twin.kernel.display import follower_curves
from twin.kernel.following import REST_GAP_M
from twin.kernel.state import Pairing, PairOrder, Reach, ticks
from twin.onboard.unit import Unit

LINK_TICKS = ticks(3.0)  # of silence between the units, after which their link counts as lost
SELF_TEST_TICKS = ticks(2.0)
NEAR_M, NEAR_S = 30.0, 1.5  # beyond the least that the relative curve allows; SMTC 10.7.6
APART_MPS = 2.0  # below the curve of moving block; SMTC 10.8.2


def curves(unit: Unit) -> tuple[float, float, float]:
    """A follower's ATP speed by relative and by absolute distance, and its stopping distance."""
    return follower_curves(*unit.curve_inputs)


def apart(follower: Unit) -> bool:
    """Whether it could run as it does under moving block."""
    if follower.belief.reach != Reach.RELATIVE or follower.standing:
        return True
    return bool(curves(follower)[1] >= follower.belief.measured_mps + APART_MPS)


class Handshake:
    def __init__(self, ats: Supervision) -> None:
        self.ats, self.units, self.journal = ats, ats.units, ats.journal

    def unfit(self, train: int) -> BreakCause | None:
        """Why a unit cannot run coupled."""
        unit, cab = self.units[train], self.ats.cabs[train]
        if unit.state.mode != "FAM" or not unit.state.life.ready:
            return "mode"
        if not (unit.hears_the_centre and cab.register.in_contact(train)):
            return "centre"
        if unit.belief.lost or cab.parts.forbidding("FAM") or cab.parts.traction_cut:
            return "fault"
        if unit.brake_cause:
            return "brake"
        return "incident" if unit.emergency or "door_status" in unit.state.failed else None

    def linked(self, pair: Pair) -> bool:
        leader, follower = (self.units[train].belief for train in pair.trains)
        heard = min(leader.called_tick, follower.peer_tick)
        return bool(self.journal.tick - heard <= LINK_TICKS)

    def in_place(self, pair: Pair, train: int) -> bool:
        """At rest where a static coupling or uncoupling is made: at a platform, with open doors."""
        unit = self.units[train]
        if pair.where == "depot":
            return unit.standing and self.ats.stabling.inside(train) and unit.at_mark
        doors = unit.state.doors
        here = doors is not None and doors.platform == (pair.place or doors.platform)
        return here and doors is not None and doors.state(self.journal.tick) == "open"

    def answer(self, pair: Pair) -> None:
        for train in reversed(pair.trains):
            belief = self.units[train].belief
            own, order = Pairing(belief.pairing), PairOrder(belief.pair_order)
            heard = Pairing(belief.caller_pairing if train == pair.leader else belief.peer_pairing)
            if order is PairOrder.NONE:
                own = Pairing.SINGLE
            elif order is PairOrder.COUPLE:
                own = self._joining(pair, train, own, heard)
            elif order is PairOrder.CONFIRMED:
                own = Pairing.COUPLED if own is Pairing.READY else own
            else:
                own = self._parting(pair, train, own, heard)
            belief.pairing = own

    def _joining(self, pair: Pair, train: int, own: Pairing, heard: Pairing) -> Pairing:
        leads = train == pair.leader
        if own is Pairing.SINGLE and not self.unfit(train):
            return Pairing.CHECKED
        needed = Pairing.PRE_ESTABLISHED if leads else Pairing.CHECKED
        if own is Pairing.CHECKED and heard >= needed and self.linked(pair):
            return Pairing.PRE_ESTABLISHED
        if own is not Pairing.PRE_ESTABLISHED:
            return own
        moving = pair.where == "moving"
        if leads:
            ready = heard is Pairing.READY and (moving or self.in_place(pair, train))
        else:
            ready = (moving and self._near(self.units[train])) or (
                self.in_place(pair, train) and bool(self.ats.pairs.beside(train) or not moving)
            )
        return Pairing.READY if ready else own

    def _parting(self, pair: Pair, train: int, own: Pairing, heard: Pairing) -> Pairing:
        moving, now = pair.where == "moving", self.journal.tick
        if own < Pairing.PARTING and (moving or self.in_place(pair, train)):
            return Pairing.PARTING
        if own is Pairing.PARTING:
            leads = train == pair.leader
            if heard >= Pairing.MAY_PART if leads else not moving or apart(self.units[train]):
                pair.tested_tick = now + SELF_TEST_TICKS if leads else None
                return Pairing.MAY_PART
        tested = pair.tested_tick is not None and now >= pair.tested_tick
        return Pairing.READY_TO_PART if own is Pairing.MAY_PART and tested else own

    def _near(self, unit: Unit) -> bool:
        belief = unit.belief
        if belief.reach != Reach.RELATIVE or not (belief.measured_mps and belief.peer_mps):
            return False
        room_m = belief.leader_rest_m - REST_GAP_M - belief.front_m - curves(unit)[2]
        return bool(0.0 <= room_m <= NEAR_M + NEAR_S * belief.measured_mps)

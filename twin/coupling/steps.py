"""What every coupling shares: its record, its steps with their events, and its alarms."""

from collections.abc import Callable
from math import isfinite

from msgspec import Struct

from twin.ats.pairs import Pair
from twin.ats.supervision import Supervision
from twin.events import AlarmCode, Kind, Value
from twin.kernel.state import TICK_S, ticks
from twin.kernel.track import gap_m
from twin.line.formations import COUPLER_GAP_M
from twin.stc.formations import Formations
from twin.view import CouplingStep

ALARM_S = 120.0  # an alarm about a coupling that is over stays this long
GAP_WITHIN_M = 5000.0


class StepsState(Struct):
    alarms: list[tuple[int, AlarmCode, str]] = []  # and the tick at which each ends


class Steps:
    def __init__(self, state: StepsState, ats: Supervision) -> None:
        self.state, self.ats, self.journal, self.pairs = state, ats, ats.journal, ats.pairs
        self.stc, self.names = Formations(ats.interlocking), ats.interlocking.locks.names
        self.on_begun: Callable[[], None] = lambda: None

    def begin(self, pair: Pair) -> None:
        self.pairs.all.append(pair)
        self.stc.introduce(*pair.trains)
        self._report(pair, pair.step)
        self.on_begun()

    def advance(self, pair: Pair, step: CouplingStep) -> None:
        pair.step, pair.since_tick = step, self.journal.tick
        self._report(pair, step)

    def end(self, pair: Pair) -> None:
        self.pairs.all.remove(pair)
        self.stc.forget(*pair.trains)
        self._report(pair, "parted")

    def lasted_s(self, pair: Pair) -> float:
        """The present step."""
        return (self.journal.tick - pair.since_tick) * TICK_S

    def failed(self, pair: Pair) -> None:
        leader, follower = (self.names[train] for train in pair.trains)
        self.alarm(AlarmCode.COUPLING_FAILED, follower, leader=leader, step=pair.step)

    def alarm(self, code: AlarmCode, subject: str, **params: Value) -> None:
        self.journal.raise_alarm(code, subject, None, **params)
        others = [alarm for alarm in self.state.alarms if alarm[1:] != (code, subject)]
        self.state.alarms = [*others, (self.journal.tick + ticks(ALARM_S), code, subject)]

    def clear_alarms(self) -> None:
        """Those of trains that are still coupled last on."""
        paired = {self.names[train] for pair in self.pairs for train in pair.trains}
        alarms = self.state.alarms
        while alarms and alarms[0][0] <= self.journal.tick:
            _, code, subject = alarms.pop(0)
            if subject in paired and code is AlarmCode.COUPLING_BROKEN:
                alarms.append((self.journal.tick + ticks(ALARM_S), code, subject))
            else:
                self.journal.clear_alarm(code, subject)

    def true_gap_m(self, pair: Pair) -> float | None:
        """For displays and records alone."""
        world = self.ats.atlas.world
        if self.ats.atlas.rows.bodies[pair.leader].carried:
            return COUPLER_GAP_M
        tables = world.bodies, world.edges, world.switches
        found_m = gap_m(*tables, pair.follower, pair.leader, GAP_WITHIN_M)
        return round(found_m, 1) if isfinite(found_m) else None

    def _report(self, pair: Pair, step: str) -> None:
        leader, train = (self.names[train] for train in pair.trains)
        gap = self.true_gap_m(pair)
        self.journal.emit(
            Kind.COUPLING, train=train, leader=leader, how=pair.how, step=step, gap_m=gap
        )

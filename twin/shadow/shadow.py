"""A twin's engine, made to follow a real line.

The same batches, taken at the same ticks, give the same run. All that the shadow knows lies outside
the engine's checkpoint, which therefore opens as an ordinary twin's does.
"""

import zlib
from math import ceil, inf

import msgspec
from msgspec import Struct, field
from msgspec.structs import replace

from twin.engine import TICK_S, Twin
from twin.kernel.state import TICKS_PER_S, ticks
from twin.shadow.divergence import LASTING_S, Divergence, DivergenceState
from twin.shadow.equipment import Equipment, EquipmentState
from twin.shadow.reports import Batch
from twin.shadow.showing import show_vehicles
from twin.shadow.steering import Steering
from twin.shadow.timing import BEHIND_S
from twin.shadow.tracking import PRESENT_S, Tracking, TrackingState
from twin.timetable import DAY_S
from twin.view import ShadowView, TwinView

STALE_S = 90.0
JOINING_S = 120.0  # a model that is further behind the reports is running up to them
EARLIEST_S = 900.0  # of that run, this much before the first reported trip is steered
LONGEST_S = 3 * 3600.0  # that a trip can have been under way
FURTHEST_S = 6 * 3600.0
COARSE_TICKS = REVIEW_TICKS = 5 * TICKS_PER_S
ADRIFT_M, ADRIFT_S = 2000.0, 900.0  # so far behind a vehicle for so long, it will not catch up


class ShadowState(Struct):
    stale_s: float = STALE_S
    origin_s: float | None = None  # the local second of the twin's tick 0, once there is a report
    newest_s: float = -inf  # on the twin's clock, as are all the times here
    batches: int = 0  # taken so far
    steer_from_s: float = 0.0
    adrift_s: float | None = None  # since when
    tracking: TrackingState = field(default_factory=TrackingState)
    equipment: EquipmentState = field(default_factory=EquipmentState)
    divergence: DivergenceState = field(default_factory=DivergenceState)


def afresh(old: ShadowState, stale_s: float, local_s: float = inf) -> ShadowState:
    """For a new engine. Readings still hold, even if the clock is set back to `local_s`."""
    readings = {
        key: replace(reading, local_s=min(reading.local_s, local_s - BEHIND_S))
        for key, reading in old.equipment.readings.items()
    }
    return ShadowState(stale_s, equipment=EquipmentState(readings, pending=list(readings)))


def pack(state: ShadowState) -> bytes:
    return zlib.compress(msgspec.msgpack.encode(state), 1)


def let_go(engine: Twin) -> None:
    """Makes a copy of a shadow's engine an ordinary twin, by ending the shadow's own alarms."""
    for alarm in list(engine.journal.state.alarms.values()):
        if alarm.code in LASTING_S:
            engine.journal.clear_alarm(alarm.code, alarm.subject)
    engine.take_events()


def unpack(packed: bytes) -> ShadowState:
    return msgspec.msgpack.decode(zlib.decompress(packed), type=ShadowState)


class Shadow:
    def __init__(self, engine: Twin, state: ShadowState) -> None:
        self.engine, self.state = engine, state
        self.equipment = Equipment(engine, state.equipment)
        self.tracking = Tracking(engine, state.tracking, self.equipment, state.stale_s)
        self._steering = Steering(self.tracking.pairing)
        self._divergence = Divergence(self.tracking, state.divergence)

    @property
    def now_s(self) -> float:
        return self.engine.tick * TICK_S

    @property
    def joining(self) -> bool:
        return self.state.newest_s - self.now_s > JOINING_S

    @property
    def lost(self) -> bool:
        return self.now_s - self.state.newest_s > self.state.stale_s

    @property
    def adrift(self) -> bool:
        """Whether the model had better run up to reality afresh."""
        return self.state.adrift_s is not None and self.now_s - self.state.adrift_s >= ADRIFT_S

    def tick_for(self, local_s: float | None) -> int:
        """Where the clock should be when the feed's shows this. It stops once the feed is lost."""
        state = self.state
        if state.origin_s is None:
            return self.engine.tick
        time_s = (
            state.newest_s if local_s is None else max(local_s - state.origin_s, state.newest_s)
        )
        last_tick = ceil((state.newest_s + state.stale_s) / TICK_S) + REVIEW_TICKS
        return max(min(ticks(time_s), last_tick), self.engine.tick)

    def can_reach(self, batch: Batch) -> bool:
        """Time runs only forward in an engine, and a fresh start is quicker than a long run."""
        if self.state.origin_s is None:
            return True
        ahead_s = batch.local_s - self.state.origin_s - self.state.newest_s
        return ahead_s <= FURTHEST_S and not (batch.step and ahead_s < 0)

    def take(self, batch: Batch) -> None:
        """The first one decides which date the twin's present day is."""
        state, engine = self.state, self.engine
        if state.origin_s is None:
            days = (batch.local_s - engine.day_start_t) // DAY_S - engine.day
            state.origin_s = days * DAY_S
        state.batches += 1
        state.newest_s = max(state.newest_s, batch.local_s - state.origin_s)
        for reading in batch.readings:
            news = state.equipment.note(reading)
            state.tracking.taken += news
            state.tracking.outdated += not news
        timed = [(one.local_s - state.origin_s, one) for one in batch.sightings]
        self.tracking.take(timed, self.now_s)
        if self.joining:
            state.steer_from_s = state.newest_s - self._longest_under_way_s() - EARLIEST_S

    def run_to(self, tick: int) -> None:
        engine, state = self.engine, self.state
        while engine.tick < tick:
            every = COARSE_TICKS if self.joining else TICKS_PER_S
            first = ticks(min(state.steer_from_s, state.newest_s - JOINING_S - 10))
            look = (max(engine.tick, first if self.joining else 0) // every + 1) * every
            engine.run_to(min(look, tick))
            if engine.tick == look and state.origin_s is not None:
                self._look(state.origin_s)

    def view(self) -> TwinView:
        view = self.engine.view()
        if self.state.origin_s is not None:
            show_vehicles(view, self.tracking, self.now_s)
            self.equipment.show(view)
        return view

    def status(self) -> ShadowView:
        state, tracking = self.state, self.state.tracking
        waiting, fresh = state.origin_s is None, len(self.tracking.fresh(self.now_s))
        return ShadowView(
            feed="waiting"
            if waiting
            else "joining"
            if self.joining
            else "lost"
            if self.lost
            else "live",
            age_s=None if waiting else round(max(self.now_s - state.newest_s, 0.0)),
            fresh=fresh,
            stale=len(tracking.vehicles) - fresh,
            unshown=[one.name for one in tracking.vehicles.values() if one.shown_as is None],
            taken=tracking.taken,
            outdated=tracking.outdated,
            doubted=tracking.doubted,
        )

    def pack(self) -> bytes:
        return pack(self.state)

    def _longest_under_way_s(self) -> float:
        state, reported = self.state, {one.trip for one in self.tracking.vehicles.values()}
        starts_s = (trip.start_s for trip in self.engine.timetable.trips if trip.id in reported)
        ages_s = ((state.newest_s - start_s) % DAY_S for start_s in starts_s)
        return max((age_s for age_s in ages_s if age_s <= LONGEST_S), default=0.0)

    def _look(self, origin_s: float) -> None:
        now_s, state = self.now_s, self.state
        self.equipment.take_over(origin_s + now_s)
        self.tracking.review(now_s, self.joining)
        fresh = self.tracking.fresh(now_s)
        self._steering.steer(fresh)
        if self.engine.tick % REVIEW_TICKS == 0 and state.newest_s <= now_s + PRESENT_S:
            self._divergence.review(now_s, self.lost)
            gaps_m = (self.tracking.gap_m(one, now_s) or 0.0 for one in fresh if one.progress)
            behind = min(gaps_m, default=0.0) < -ADRIFT_M
            state.adrift_s = (state.adrift_s or now_s) if behind else None

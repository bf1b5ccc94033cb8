"""The twin: the kernel runs until something happens, and the state machines answer it."""

import heapq
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Self, assert_never

import numpy as np

from twin import commands
from twin.analysis.observer import Observer, Tally
from twin.ats.duties import Duties, ServiceTimes, day_start_s
from twin.ats.routing import RouteSetter, RoutingState
from twin.ats.stabling import Stabling, StablingState
from twin.ats.supervision import Supervision, SupervisionState
from twin.commands import Blocker, Command, Refusal
from twin.engine import checkpoint
from twin.engine.checkpoint import State
from twin.engine.viewing import view_of
from twin.events import Event, Kind
from twin.journal import Due, Journal, JournalState
from twin.kernel import loop
from twin.kernel.atlas import Atlas
from twin.kernel.state import TRACE, Protection, Records, Wake, ticks
from twin.kernel.tables import place_body, seed_world
from twin.line.model import Line
from twin.onboard.unit import Unit, UnitState
from twin.plan.duty import Roster
from twin.plan.roster import make_roster
from twin.plan.timetable import Timetable
from twin.stc.interlocking import FAR_M, Claim, Interlocking, InterlockingState
from twin.stc.register import Register
from twin.view import TwinView

TRACE_ROWS = 50_000
END_OF_TIME = 2**62
MORNING_S = 6 * 3600, 10 * 3600


class Twin:
    """Make one with `start` or `restore`."""

    def __init__(self, atlas: Atlas, state: State) -> None:
        self.atlas, self.line, self.roster, self._state = atlas, atlas.line, state.roster, state
        atlas.world.control["disabled"] = state.disabled
        journal = self.journal = Journal(state.journal)
        self.units = [Unit(atlas, journal, i, unit) for i, unit in enumerate(state.units)]
        self.register = Register(atlas, journal)
        self.interlocking = Interlocking(atlas, journal, state.interlocking)
        router = RouteSetter(atlas, self.interlocking, state.routing)
        needed_s = ServiceTimes(self.roster, journal)
        stabling = Stabling(atlas, self.interlocking, state.stabling, needed_s)
        ats = self.supervision = Supervision(
            atlas,
            journal,
            state.supervision,
            self.units,
            self.register,
            self.interlocking,
            router,
            stabling,
        )
        self.duties = Duties(self.roster, journal, stabling, ats)
        self.observer = Observer(atlas, journal, self.roster, state.tally)
        for unit, path in zip(self.units, self.interlocking.paths, strict=True):
            unit.read_map(path)
        self._trains = {unit.id: unit.index for unit in self.units}
        self._trace: Callable[[Records], None] | None = None
        self._on_wake: dict[int, Callable[[int], None]] = {
            Wake.VIOLATION: self.observer.violated,
            Wake.BRAKED: lambda train: self.units[train].braked(),
            Wake.ORDER: self._obey,
            Wake.CONTACT: self._regain_contact,
            Wake.REGISTERING: ats.registered,
            Wake.REAR_CLEAR: self.interlocking.release_behind,
            Wake.REPORTED_STANDING: ats.reported_standing,
            Wake.FRONT_NEAR: ats.proceed,
            Wake.TIMING_POINT: ats.passed_timing_point,
            Wake.ARRIVED: ats.arrived,
        }
        self._on_timer: dict[Due, Callable[[int], None]] = {
            Due.DAY: self._start_day,
            Due.SWITCH: self.interlocking.switch_settled,
            Due.DUTY: self.duties.start,
            Due.TRAIN: ats.timer,
        }

    @classmethod
    def start(
        cls,
        line: Line,
        timetable: Timetable,
        seed: int = 0,
        *,
        daily: bool = True,
        disabled: Iterable[Protection] = (),
    ) -> Self:
        """A twin at the start of its first service day, with every train asleep in its berth.

        The line must have passed its check. Unless `daily`, the first day never ends and is not
        repeated. `disabled` is for testing the safety monitor.
        """
        off = sum(set(disabled))
        atlas = Atlas(line, obey_limits=not off & Protection.SPEED_LIMITS)
        twin = cls(atlas, _first_state(atlas, make_roster(atlas, timetable), seed, off, daily))
        twin._stable_trains(seed)
        twin._start_day(0)
        return twin

    @classmethod
    def restore(cls, line: Line, data: bytes) -> Self:
        """A twin that continues exactly as the one that made the checkpoint would have."""
        atlas = Atlas(line)
        state = checkpoint.decode(line, data, atlas.world)
        atlas.obey_limits = not state.disabled & Protection.SPEED_LIMITS
        return cls(atlas, state)

    def checkpoint(self) -> bytes:
        """Everything but the events not yet taken."""
        self._state.tally = self.observer.tally
        return checkpoint.encode(self._layout, self._state, self.atlas.world)

    @property
    def tick(self) -> int:
        return self.journal.tick

    @property
    def day(self) -> int:
        return self.journal.state.day

    @property
    def t(self) -> float:
        """Seconds of the current service day."""
        return self.journal.time_s(self.journal.tick)

    def tick_at(self, t: float, day: int | None = None) -> int:
        return self.journal.tick_at(t, day)

    @property
    def day_start_t(self) -> float:
        """When a service day begins. The next one begins 24 hours later."""
        return day_start_s(self.roster)

    @property
    def opening_t(self) -> float:
        """The first minute at which the most trips are under way, in the morning if any are."""
        trips = [leg for duty in self.roster.duties for leg in duty.trips]
        starts_s = np.sort([leg.calls[0].departure_s for leg in trips])
        ends_s = np.sort([leg.calls[-1].arrival_s for leg in trips])
        minutes_s = np.arange(starts_s[0] // 60 * 60 + 60, ends_s[-1] + 120, 60)
        running = starts_s.searchsorted(minutes_s) - ends_s.searchsorted(minutes_s)
        morning = running * (minutes_s >= MORNING_S[0]) * (minutes_s <= MORNING_S[1])
        return float(minutes_s[np.argmax(morning if morning.any() else running)])

    @property
    def at_rest(self) -> bool:
        """Whether every train is asleep, and no duty of today is left."""
        duties_left = any(due is Due.DUTY for _, due, _ in self.journal.state.timers)
        return not duties_left and not any(self.supervision.state.workings)

    def run_to(self, tick: int) -> None:
        """How a run is cut into calls makes no difference to it."""
        clock, timers = self.journal.state, self.journal.state.timers
        wakes = self.atlas.world.wakes
        while clock.tick < tick:
            clock.tick = loop.run(self.atlas.world, clock.tick, min(tick, timers[0][0]))
            if self._trace:
                self._flush_trace(self._trace, TRACE_ROWS - len(wakes))
            for train in wakes.nonzero()[0].tolist():
                reasons = wakes.item(train)
                wakes[train] = 0
                while reasons:
                    reason = reasons & -reasons
                    self._on_wake[reason](train)
                    reasons -= reason
            while timers[0][0] <= clock.tick:
                _, due, subject = heapq.heappop(timers)
                self._on_timer[due](subject)
            self.supervision.retry_blocked()
        if self._trace:
            self._flush_trace(self._trace, 0)

    def run_for(self, seconds: float) -> None:
        self.run_to(self.tick + ticks(seconds))

    def apply(self, command: Command) -> Refusal | None:
        """Carries a command out now, or says what blocks it."""
        refusal = self._dispatch(command)
        self.supervision.retry_blocked()
        return refusal

    def take_events(self) -> list[Event]:
        events, self.journal.events = self.journal.events, []
        return events

    def view(self) -> TwinView:
        return view_of(self.supervision, self.observer)

    def trace(self, sink: Callable[[Records], None]) -> None:
        """From now on, hands over the truth of each awake train on every tick, in batches."""
        self._trace = sink
        self.atlas.world = self.atlas.world._replace(trace=np.zeros(TRACE_ROWS, TRACE))

    def _dispatch(self, command: Command) -> Refusal | None:
        if isinstance(command, commands.HoldPlatform | commands.ReleasePlatform):
            if command.platform not in self.supervision.platforms:
                return Refusal(Blocker.UNKNOWN_PLATFORM, command.platform)
        elif command.train not in self._trains:
            return Refusal(Blocker.UNKNOWN_TRAIN, command.train)
        match command:
            case commands.HoldPlatform(platform):
                self.supervision.hold(platform)
            case commands.ReleasePlatform(platform):
                return self.supervision.release(platform)
            case commands.EmergencyBrake(train):
                return self.register.order_brake(self._trains[train])
            case commands.ReleaseBrake(train):
                return self.register.order_release(self._trains[train])
            case commands.SetRunningLevel(train, percent):
                self.units[self._trains[train]].set_running_level(percent)
            case _:
                assert_never(command)
        return None

    def _obey(self, train: int) -> None:
        self.units[train].obey()
        self.supervision.proceed(train)

    def _regain_contact(self, train: int) -> None:
        self.units[train].regain_contact()
        self.supervision.proceed(train)

    @cached_property
    def _layout(self) -> str:
        return checkpoint.layout_digest(self.line)

    def _flush_trace(self, sink: Callable[[Records], None], above: int) -> None:
        world = self.atlas.world
        if (rows := world.control[0]["traced"]) > above:
            sink(world.trace[:rows])
            world.control["traced"] = 0

    def _start_day(self, day: int) -> None:
        self.journal.state.day = day
        self.observer.start_day()
        self.duties.schedule_day(day)
        next_day = self.tick_at(self.day_start_t, day + 1) if self._state.daily else END_OF_TIME
        self.journal.remind(next_day, Due.DAY, day + 1)
        self.journal.emit(Kind.DAY_STARTED)

    def _stable_trains(self, seed: int) -> None:
        world = self.atlas.world
        for unit, path in zip(self.units, self.interlocking.paths, strict=True):
            (edge, front_m), tracked = path.marks[0], world.tracked[unit.index]
            world.bodies[unit.index]["vehicle"] = unit.vehicle_index
            place_body(world, unit.index, edge, front_m)
            world.axles[self.atlas.graph.section[edge]] += 1
            unit.stable(front_m)
            tracked["length_m"], tracked["trigger_m"] = unit.vehicle.length_m, FAR_M
            tracked["front_m"], tracked["uncertainty_m"] = front_m, unit.belief["uncertainty_m"]
            self.interlocking.begin(unit.index, path)
        seed_world(world, seed)


def _first_state(atlas: Atlas, roster: Roster, seed: int, disabled: int, daily: bool) -> State:
    graph, trains = atlas.graph, atlas.line.trains
    berths = {train.berth: index for index, train in enumerate(trains)}
    return State(
        roster=roster,
        journal=JournalState(ticks(day_start_s(roster))),
        units=[UnitState() for _ in trains],
        interlocking=InterlockingState(
            [Claim(graph.place_edges(train.berth)[0]) for train in trains],
            [[] for _ in graph.sections],
        ),
        routing=RoutingState({graph.place_section(berth): i for berth, i in berths.items()}),
        stabling=StablingState(berths, list(berths.values())),
        supervision=SupervisionState(seed, [None] * len(trains)),
        tally=Tally(),
        disabled=disabled,
        daily=daily,
    )

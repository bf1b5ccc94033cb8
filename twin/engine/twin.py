"""The twin: the kernel runs until something happens, and the state machines answer it."""

import heapq
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any, Self, cast

import numpy as np
from numba import int64

from twin import commands
from twin.analysis.energy import EnergyReport, energy_report
from twin.analysis.observer import Observer
from twin.ats.boarding import Boarding
from twin.ats.detours import Detours
from twin.ats.diversions import Diversions
from twin.ats.duties import Duties
from twin.ats.dwell import Dwell
from twin.ats.orders import Orders
from twin.ats.pairs import Pairs
from twin.ats.readiness import ALL
from twin.ats.regulation import Regulation
from twin.ats.replanning import Replanner
from twin.ats.routing import RouteSetter
from twin.ats.sharing import Sharing
from twin.ats.stabling import Stabling
from twin.ats.standing import Standing
from twin.ats.supervision import Supervision
from twin.ats.timetables import Timetables, TimetablesState
from twin.ats.vacancies import Vacancies
from twin.ats.watch import Watch
from twin.ats.ways import Ways
from twin.commands import Command, Refusal
from twin.commands.planning import Planning
from twin.coupling.wiring import Couplings
from twin.demand import Demand
from twin.engine import checkpoint
from twin.engine.alarms import unshelve_due
from twin.engine.beginning import first_state, stable_trains
from twin.engine.checkpoint import State
from twin.engine.coupling_view import unit_view
from twin.engine.desk import Desk
from twin.engine.viewing import view_of
from twin.errors import InputError
from twin.events import Event, Kind, Value
from twin.journal import Due, Journal
from twin.kernel import loop
from twin.kernel.atlas import Atlas
from twin.kernel.state import NONE, Protection, Records, Wake, ticks
from twin.kernel.tables import seed_world
from twin.kernel.world import TRACE, World
from twin.line.model import Line
from twin.maintenance.wiring import Maintenance
from twin.modes import Release
from twin.network.faults import Faults
from twin.network.health import Health
from twin.onboard.brake import EmergencyBrake
from twin.onboard.cab import Cab
from twin.onboard.life import Life
from twin.onboard.parts import Parts
from twin.onboard.unit import Unit
from twin.operation.failures import Failures
from twin.operation.wiring import Operation
from twin.plan.duty import Roster
from twin.plan.fleet import Fleet
from twin.plan.roster import make_roster
from twin.stc.causes import alarm_behind
from twin.stc.interlocking import Interlocking
from twin.stc.locks import Locks
from twin.stc.manual import ManualRoutes
from twin.stc.panel import Panel
from twin.stc.register import Register
from twin.stc.restrictions import Restrictions
from twin.timetable import Timetable
from twin.view import TrainView, TwinView

TRACE_ROWS = 50_000
OVERTIME_S = 6 * 3600.0  # a day that is this late is given up
MOST_CELLS = 1_000_000  # of profiles; improvised paths and temporary limits add ever more
MORNING_S = 7 * 3600, 9 * 3600


class Twin:
    """Make one with `start` or `restore`."""

    def __init__(self, fleet: Fleet, state: State) -> None:
        atlas = self.atlas = fleet.atlas
        self.line, self.fleet, self._state = atlas.line, fleet, state
        atlas.world.control["disabled"] = state.disabled
        journal = self.journal = Journal(state.journal)
        self.faults = Faults(atlas, journal, state.faults)
        self.network = Health(atlas, journal, self.faults, state.health)
        self.units = [
            Unit(atlas, journal, i, unit, self.faults.review) for i, unit in enumerate(state.units)
        ]
        self.register = Register(atlas, journal)
        self.locks = Locks(Restrictions(atlas, state.controls), journal, state.locks)
        interlocking = self.interlocking = Interlocking(self.locks)
        manual = ManualRoutes(interlocking, self.register)
        self.cabs = [
            Cab(EmergencyBrake(Parts(unit), self._obstacle_alarm), self.register, interlocking)
            for unit in self.units
        ]
        self.lives = [Life(cab) for cab in self.cabs]
        stabling = Stabling(fleet, interlocking, state.stabling, state.duties.needed_s, self._fit)
        diversions = Diversions(fleet, journal, state.diversions, state.controls)
        vacancies = Vacancies(journal, state.vacancies, state.supervision.started)
        regulation = Regulation(self.line, journal, state.regulation, state.controls)
        self.boarding = Boarding(state.boarding, fleet, regulation, lambda: state.supervision.seed)
        pairs = Pairs(state.supervision.pairs, self.locks, self.units, state.supervision.workings)
        ats = self.supervision = Supervision(
            state.supervision,
            self.lives,
            Standing(self.units, manual),
            RouteSetter(interlocking, diversions, pairs, state.routing),
            Dwell(state.platforms, state.settings, self.boarding),
            Detours(
                Sharing(Ways(self.locks, diversions), vacancies, state.supervision.workings),
                stabling,
            ),
        )
        self.duties, self.watch = Duties(state.duties, journal, stabling, ats), Watch(ats)
        replanner = Replanner(fleet, ats, self.duties)
        self.timetables = Timetables(state.timetables, replanner, self.duties)
        self.failures = Failures(state.failures, interlocking, self.cabs)
        operation = self.operation = Operation(state.operation, self.duties, self.failures)
        self.couplings = Couplings(state.coupling, Orders(self.duties), self.timetables)
        self.observer = Observer(atlas, journal, state.tally)
        self.maintenance = Maintenance(state.maintenance, operation, self.faults, self.observer)
        self.monitoring = self.maintenance.monitoring
        self.desk = Desk(
            Panel(manual), self.couplings, self.timetables, operation, self.faults, self.maintenance
        )
        self._expect_plan()
        interlocking.on_limits, manual.on_released = self._take_limits, ats.routes_released
        self._read_maps()
        self._trace: Callable[[Records], None] | None = None
        self._on_wake: dict[int, Callable[[int], None]] = {
            Wake.VIOLATION: self.observer.violated,
            Wake.BRAKED: lambda train: self.cabs[train].brake.tripped(),
            Wake.ORDER: self._in_cab(lambda cab: cab.brake.obey()),
            Wake.CONTACT: self._in_cab(lambda cab: cab.brake.release_if(Release.CONTACT)),
            Wake.REGISTERING: ats.registered,
            Wake.REAR_CLEAR: interlocking.release_behind,
            Wake.REPORTED_STANDING: ats.reported_standing,
            Wake.FRONT_NEAR: ats.proceed,
            Wake.TIMING_POINT: ats.passed_timing_point,
            Wake.ARRIVED: ats.arrived,
            Wake.RADIO: self.faults.review,
            Wake.SENSORS: self._in_cab(Cab.review),
            Wake.STOOD: self._in_cab(Cab.stood),
            Wake.JOGGED: ats.jogged,
            Wake.OBSTACLE: operation.met_obstacle,
            Wake.SIGNAL_PASSED: self._in_cab(
                lambda cab: interlocking.update(cab.index, afresh=True)
            ),
        }
        self._on_timer: dict[Due, Callable[[int], object]] = {
            Due.DAY: self._start_day,
            Due.SWITCH: interlocking.switch_settled,
            Due.DUTY: self.duties.start,
            Due.TRAIN: ats.timer,
            Due.FAULT: self.faults.end,
            Due.SAMPLE: self.network.sample,
            Due.RELEASE: manual.timer,
            Due.REPAIR: operation.repaired,
            Due.UPGRADE: self._in_cab(Cab.upgrade),
            Due.SHELF: lambda _: unshelve_due(journal),
            Due.WATCH: self.watch.look,
            Due.LIFE: lambda train: self.lives[train].step(),
            Due.READINESS: operation.timer,
            Due.INSTALLATIONS: lambda _: operation.reactions.review(),
            Due.COUPLING: self.couplings.timer,
            Due.REVIEW: operation.reactions.timer,
            **self.maintenance.timers(self.desk.review),
        }

    @classmethod
    def start(
        cls,
        line: Line,
        timetable: Timetable,
        seed: int = 0,
        *,
        daily: bool = True,
        demand: Demand | None = None,
        disabled: Iterable[Protection] = (),
    ) -> Self:
        """A twin at the start of its first service day, with every train asleep in its berth.

        The line must have passed its check. Unless `daily`, the first day never ends and is not
        repeated. `disabled` is for testing the safety monitor.
        """
        off = sum(set(disabled))
        atlas = Atlas(line, obey_limits=not off & Protection.SPEED_LIMITS)
        fleet = Fleet(atlas)
        timetables = TimetablesState(timetable, make_roster(fleet, timetable), daily)
        twin = cls(fleet, first_state(atlas, timetables, seed, off))
        stable_trains(twin.units, twin.interlocking, seed)
        twin._start_day(0)
        if demand and (refusal := twin.boarding.set_demand(demand)):
            raise InputError.at("demand", f"the line has no station {refusal.subject}")
        twin.watch.look(0)
        twin.operation.reactions.review()
        twin.operation.timer(ALL)
        return twin

    @classmethod
    def restore(cls, line: Line, data: bytes) -> Self:
        """A twin that continues exactly as the one that made the checkpoint would have."""
        atlas = Atlas(line)
        state = checkpoint.decode(line, data, atlas.world)
        atlas.obey_limits = not state.disabled & Protection.SPEED_LIMITS
        return cls(Fleet(atlas), state)

    def rewound(self, data: bytes) -> Self:
        """Like `restore`, but quick: it takes over this twin's tables, and so ends this twin."""
        atlas = self.atlas
        atlas.world = atlas.world._replace(trace=np.zeros(0, TRACE))
        atlas.world.control["surveyed"] = atlas.world.control["traced"] = 0
        state = checkpoint.decode(self.line, data, atlas.world)
        return type(self)(self.fleet, state)

    def reseed(self, seed: int) -> None:
        """Other noise and other passengers from now on, so that a fork foresees neither."""
        bodies = self.atlas.world.bodies
        errors = bodies["odometer_error"].copy()
        seed_world(self.atlas.world, seed)
        bodies["odometer_error"], self._state.supervision.seed = errors, seed
        self.boarding.reseed()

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
    def timetable(self) -> Timetable:
        """Today's, as it stands after every change."""
        return self.timetables.today

    @property
    def roster(self) -> Roster:
        """Of a whole day of the timetable that the following days run."""
        return self.timetables.state.roster

    @property
    def day_start_t(self) -> float:
        """When the current service day began."""
        return self.timetables.state.day_start_s

    @property
    def opening_t(self) -> float:
        """The first minute at which the most trips are under way, in the morning if any are."""
        starts_s = np.sort([trip.start_s for trip in self.timetable.trips])
        ends_s = np.sort([trip.end_s for trip in self.timetable.trips])
        minutes_s = np.arange(starts_s[0] // 60 * 60 + 60, ends_s[-1] + 120, 60)
        running = starts_s.searchsorted(minutes_s) - ends_s.searchsorted(minutes_s)
        morning = running * (minutes_s >= MORNING_S[0]) * (minutes_s <= MORNING_S[1])
        return float(minutes_s[np.argmax(morning if morning.any() else running)])

    @property
    def at_rest(self) -> bool:
        """Whether every train is back and, unless woken by hand, asleep, and no duty is left."""
        state = self._state
        busy = state.duties.waiting or state.vacancies or any(state.supervision.workings)
        return not busy and self.operation.readiness.settled and self.couplings.settled

    def run_to(self, tick: int) -> None:
        """How a run is cut into calls makes no difference to it."""
        clock, timers = self.journal, self.journal.state.timers
        wakes, woken, run = self.atlas.world.wakes.data, self.atlas.world.woken.data, self._kernel
        while clock.tick < tick:
            clock.advance(run(self.atlas.world, clock.tick, min(tick, timers[0][0])))
            if self._trace:
                self._flush_trace(self._trace)
            for train in woken:
                if train == NONE:
                    break
                reasons, wakes[train] = wakes[train], 0
                while reasons:
                    reason = reasons & -reasons
                    self._on_wake[reason](train)
                    reasons -= reason
            while timers[0][0] <= clock.tick:
                _, due, subject = heapq.heappop(timers)
                self._on_timer[due](subject)
            self.supervision.retry_blocked()

    def run_for(self, seconds: float) -> None:
        self.run_to(self.tick + ticks(seconds))

    def run_day(self, piece_s: float, until_s: float | None = None) -> Iterator[float]:
        """Runs in pieces to `until_s`, or until the last train sleeps. Yields the share done."""
        first_s = self.t
        while True:
            planned_s = self.observer.last_end_s or first_s
            last_s = planned_s + OVERTIME_S if until_s is None else until_s
            if self.tick >= self.tick_at(last_s) or (until_s is None and self.at_rest):
                return
            self.run_to(self.tick_at(min(self.t + piece_s, last_s)))
            yield min((self.t - first_s) / max(min(planned_s, last_s) - first_s, 1), 1.0)

    def apply(self, command: Command, role: commands.Role | None = None) -> Refusal | None:
        """Carries a command out now, or says what blocks it. A desk's role must be in control."""
        refusal = self.desk.apply(command, role)
        if isinstance(command, Planning):
            self._expect_plan()
        self.supervision.retry_blocked()
        return refusal

    def unknown(self, command: Command) -> Refusal | None:
        """What a command names that the line does not have."""
        return self.desk.unknown(command)

    def summary(self) -> dict[str, Value]:
        """The figures of the day so far."""
        return self.observer.summary() | self.network.summary()

    def energy(self) -> EnergyReport:
        totals = self.boarding.totals()
        return energy_report(self.atlas, self.journal, totals.delivered if totals else None)

    def take_events(self) -> list[Event]:
        events, self.journal.events = self.journal.events, []
        return events

    def view(self) -> TwinView:
        return view_of(self.desk, self.watch, self.observer)

    def train_view(self, name: str) -> TrainView:
        """One train, as in `view`."""
        unit = self.units[self.desk.orders.trains[name]]
        return unit_view(self.watch, self.operation.site, self.couplings.steps, unit)

    def trace(self, sink: Callable[[Records], None]) -> None:
        """From now on, hands over the truth of each awake train on every tick, in batches.

        No train changes its mode within a batch.
        """
        self._trace = sink
        self.atlas.world = self.atlas.world._replace(trace=np.zeros(TRACE_ROWS, TRACE))

    def _in_cab(self, act: Callable[[Cab], None]) -> Callable[[int], None]:
        """Supervision looks at a train again after whatever has happened on it."""

        def answer(train: int) -> None:
            act(self.cabs[train])
            self.supervision.proceed(train)

        return answer

    def _expect_plan(self) -> None:
        self.observer.expect(self.timetable)
        self.boarding.expect(self.timetable, None if self.timetables.state.today else self.roster)

    def _fit(self, train: int) -> bool:
        return self.lives[train].fit

    def _obstacle_alarm(self, train: int) -> int | None:
        return alarm_behind(self.journal, self.locks.claims[train].bar)

    def _take_limits(self, train: int) -> None:
        self.units[train].take_limits(self.locks.paths[train], self.interlocking.limits(train))

    def _read_maps(self) -> None:
        for unit, path in zip(self.units, self.locks.paths, strict=True):
            unit.read_map(path, self.interlocking.limits(unit.index))

    @cached_property
    def _kernel(self) -> Callable[[World, int, int], int]:
        """The machine code itself. Choosing it by its arguments' types takes longer than a tick."""
        dispatcher: Any = loop.run
        signature = dispatcher.typeof_pyval(self.atlas.world), int64, int64
        return cast(Callable[[World, int, int], int], dispatcher.compile(signature))

    @cached_property
    def _layout(self) -> str:
        return checkpoint.layout_digest(self.line)

    def _flush_trace(self, sink: Callable[[Records], None]) -> None:
        world = self.atlas.world
        if rows := world.control[0]["traced"]:
            sink(world.trace[:rows])
            world.control["traced"] = 0

    def _start_day(self, day: int) -> None:
        self.journal.state.day = day
        if self.atlas.cells_used > MOST_CELLS:
            self.atlas.forget_sheets()
            self._read_maps()
        self.observer.start_day()
        self.timetables.start_day()
        self.couplings.look_soon()
        self.network.start_day()
        self.boarding.start_day()
        self._expect_plan()
        self.journal.emit(Kind.DAY_STARTED)

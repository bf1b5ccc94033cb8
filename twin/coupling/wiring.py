"""Looks after every coupling: often during a handshake, and never on a line that has none."""

from msgspec import Struct, field

from twin.ats.orders import Orders
from twin.ats.pairs import Pair
from twin.ats.timetables import Timetables
from twin.ats.vacancies import from_next_trip
from twin.coupling.desk import CouplingDesk
from twin.coupling.mechanical import Mechanical
from twin.coupling.planned import Planned, PlannedState
from twin.coupling.steps import Steps, StepsState
from twin.coupling.virtual import Virtual
from twin.journal import Due
from twin.plan.improvised import improvised
from twin.plan.roster import start_edge

HANDSHAKE_TICKS, RUNNING_TICKS, FORMATION_TICKS = 2, 5, 25  # between two looks


class CouplingState(Struct):
    steps: StepsState = field(default_factory=StepsState)
    planned: PlannedState = field(default_factory=PlannedState)
    next_tick: int | None = None


class Couplings:
    def __init__(self, state: CouplingState, orders: Orders, timetables: Timetables) -> None:
        ats = self.ats = orders.ats
        self.state, self.journal, self.pairs = state, ats.journal, ats.pairs
        self.steps = Steps(state.steps, ats)
        self.virtual, self.mechanical = Virtual(self.steps), Mechanical(self.steps, orders)
        self.planned = Planned(state.planned, timetables, self.virtual, self.mechanical)
        self.desk = CouplingDesk(self.virtual, self.mechanical)
        self.steps.on_begun = lambda: self._look_at(self.journal.tick + 1)
        orders.duties.forming, orders.duties.train_for = (
            self.planned.forming,
            self.planned.train_for,
        )
        ats.stabling.joins = self._joins
        fleet = ats.detours.fleet
        fleet.of_train[:] = fleet.of_unit
        for pair in self.pairs:
            if ats.atlas.rows.bodies[pair.leader].carried:
                self.mechanical.joint.load_train_data(pair)

    @property
    def settled(self) -> bool:
        """Whether no handshake is under way, and no two units are about to part by themselves."""
        return not any(
            pair.step != "coupled" or (pair.has_run and (pair.how == "virtual" or pair.planned))
            for pair in self.pairs
        )

    def timer(self, _: int) -> None:
        if self.state.next_tick == self.journal.tick:
            self.state.next_tick = None
            self._review()

    def look_soon(self) -> None:
        """After a command, or a change of the timetable."""
        if self.pairs.all or self.planned.plans:
            self._look_at(self.journal.tick + 1)

    def _review(self) -> None:
        self.steps.clear_alarms()
        for pair in self.pairs:
            if pair.how == "mechanical":
                self.mechanical.review(pair)
            else:
                self._take_along(pair)
                self.virtual.review(pair, self.planned.steer(pair))
        now, due = self.journal.tick, [tick for tick, *_ in self.state.steps.alarms[:1]]
        if (planned := self.planned.review()) is not None:
            due.append(max(planned, now + RUNNING_TICKS))
        for pair in self.pairs:
            quiet = RUNNING_TICKS if pair.how == "virtual" else FORMATION_TICKS
            due.append(now + (quiet if pair.step == "coupled" else HANDSHAKE_TICKS))
        if due:
            self._look_at(min(due))

    def _look_at(self, tick: int) -> None:
        if self.state.next_tick is None or tick < self.state.next_tick:
            self.state.next_tick = tick
            self.journal.remind(tick, Due.COUPLING, 0)

    def _joins(self, train: int) -> bool:
        pair = self.pairs.of(train)
        return pair is not None and pair.how == "mechanical" and pair.step == "checked"

    def _take_along(self, pair: Pair) -> None:
        """A follower without a duty leaves the depot with its leader, for one trip."""
        ats, workings = self.ats, self.ats.state.workings
        leading = workings[pair.leader]
        if pair.step != "coupled" or workings[pair.follower] or not leading or pair.has_run:
            return
        trip = from_next_trip(leading.legs)[:1]
        legs = ats.stabling.fetch(pair.follower, start_edge(ats.atlas, trip[0])) if trip else None
        if not isinstance(legs, list):
            self.virtual.part(pair)
            return
        own = [leg for leg in leading.legs[: leading.first_trip_legs()] if not leg.in_depot]
        ats.start_duty(
            pair.follower, leading.day, [*legs, *improvised(own)], "remote"
        ).shadow = True

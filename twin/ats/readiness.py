"""Wakes trains ahead of their duties, finds spares, and has returned trains cleaned and put to
sleep (SMTC 10.2, 10.3.4, 10.15, WP 6.2.12).
"""

from msgspec import Struct

from twin.ats.duties import Duties
from twin.ats.supervision import READY_S
from twin.ats.working import Phase
from twin.commands import Blocker, Refusal
from twin.events import Kind
from twin.journal import Due
from twin.kernel.state import ticks
from twin.line.model import Berth
from twin.onboard.outfit import Caller
from twin.plan.duty import Duty

WAKE_AHEAD_S, SLEEP_AFTER_S = 1800.0, 300.0  # WP table 5.4-2
CLEANING_S = 180.0
REVIEW_S = 60.0
ALL = -1  # as the subject of a timer


class ReadinessState(Struct):
    wanted: list[int] = []  # the stabled trains that the next duties will take


class Readiness:
    def __init__(self, state: ReadinessState, duties: Duties) -> None:
        self.state, self.duties, self.journal = state, duties, duties.journal
        ats = self.ats = duties.supervision
        self.stabling, self.lives, self.workings = ats.stabling, ats.lives, ats.state.workings

    @property
    def first_wake_tick(self) -> int | None:
        """When a train will next be woken for a duty."""
        return min((tick for tick, _ in self._wakes()), default=None)

    @property
    def settled(self) -> bool:
        """Whether no train is waking, or waits to be put to sleep."""
        states = (life.state for life in self.lives)
        return not any(s.stage not in (None, "failed") or s.sleep_tick is not None for s in states)

    def timer(self, train: int) -> None:
        if train == ALL:
            self.journal.remind(self.journal.tick + ticks(REVIEW_S), Due.READINESS, ALL)
            self.review()
            return
        life, now = self.lives[train], self.journal.tick
        if life.state.cleaned_tick == now:
            life.state.cleaned_tick = None
            life.set_work_state("standby")
        if life.state.sleep_tick == now:
            life.sleep("plan")

    def review(self) -> None:
        soon, wanted = self.journal.tick + ticks(REVIEW_S), list[int]()
        for _, duty in sorted((w for w in self._wakes() if w[0] < soon), key=lambda w: w[0]):
            if best := self.stabling.best_train(duty, wanted):
                wanted.append(best[0])
        for train in self.state.wanted:
            if train not in wanted and not self.workings[train]:
                self._sleep_in(train, SLEEP_AFTER_S)
        self.state.wanted = wanted
        for train in wanted:
            life = self.lives[train]
            life.state.sleep_tick = None
            if not life.state.awake:
                life.wake("plan")

    def woken(self, train: int) -> None:
        """Or it has failed to wake, and another takes its place."""
        if self.lives[train].state.ready:
            self.ats.proceed(train)
            return
        working = self.workings[train]
        if not working or working.phase is Phase.WAKING:  # else it is in a siding
            self._sleep_in(train, SLEEP_AFTER_S)
            self._find_spare(train)

    def taken_out(self, train: int) -> None:
        """For maintenance. On duty, it keeps only the run that it is on (WP 6.2.2)."""
        working = self.workings[train]
        if not working:
            self._find_spare(train)
        elif self.ats.pairs.of(train) or working.rescuing:
            return  # the partner's way depends on this one's
        elif working.phase is Phase.WAKING:
            self._sleep_in(train, SLEEP_AFTER_S)
            self._find_spare(train)
        else:
            self.ats.detours.sharing.vacate(train, working, working.under_way())

    def _find_spare(self, train: int) -> None:
        """For a train that has not left its berth."""
        working, before = self.workings[train], self.state.wanted
        if working:
            self.workings[train] = None
            self.stabling.give_back(train)
            legs = tuple(leg for leg in working.legs if not leg.in_depot)
            if any(leg.trip is not None for leg in legs):
                now_s = self.journal.time_s(self.journal.tick, working.day)
                self.duties.add(
                    working.day, Duty("", self.ats.units[train].vehicle.id, now_s, legs)
                )
        self.review()
        spare = next((other for other in self.state.wanted if other not in before), None)
        if spare is not None and (working or train in before):
            self.replaced(train, spare)

    def replaced(self, train: int, spare: int) -> None:
        names = self.ats.interlocking.locks.names
        self.journal.emit(Kind.SPARE_ASSIGNED, train=names[spare], instead_of=names[train])

    def stabled(self, train: int) -> None:
        self.lives[train].set_work_state("cleaning")
        self._clean_for(train, CLEANING_S)

    def wake(self, train: int, by: Caller) -> Refusal | None:
        """A train that was woken by hand stays awake until its next duty is over."""
        life = self.lives[train]
        if life.state.stage == "failed":
            return Refusal(Blocker.WAKE_FAILED, life.unit.id)
        if life.state.awake:
            return Refusal(Blocker.TRAIN_AWAKE, life.unit.id)
        if by != "local" and life.unit.state.outfit.maintenance:
            return Refusal(Blocker.IN_MAINTENANCE, life.unit.id)
        life.wake(by)
        return None

    def sleep(self, train: int, by: Caller) -> Refusal | None:
        life, unit = self.lives[train], self.ats.units[train]
        if not life.state.awake:
            return Refusal(Blocker.TRAIN_ASLEEP, unit.id)
        if not self._may_sleep_there(train):
            return Refusal(Blocker.TRAIN_ON_DUTY, unit.id)
        if unit.belief.jogging or unit.belief.measured_mps:
            return Refusal(Blocker.TRAIN_MOVING, unit.id)
        if by != "local" and unit.state.mode != "FAM":  # SMTC 10.15.2
            return Refusal(Blocker.MODE_NOT_PERMITTED, unit.state.mode)
        life.sleep(by)
        return None

    def clean_for(self, train: int, seconds: float) -> Refusal | None:
        life = self.lives[train]
        if life.state.cleaned_tick is None:
            return Refusal(Blocker.NOT_IN_FORCE, life.unit.id)
        self._clean_for(train, seconds)
        return None

    def _clean_for(self, train: int, seconds: float) -> None:
        state = self.lives[train].state
        state.cleaned_tick = self.journal.tick + max(ticks(seconds), 1)
        self.journal.remind(state.cleaned_tick, Due.READINESS, train)
        self._sleep_in(train, seconds + SLEEP_AFTER_S - CLEANING_S)

    def _sleep_in(self, train: int, seconds: float) -> None:
        state = self.lives[train].state
        if state.awake:
            state.sleep_tick = self.journal.tick + ticks(seconds)
            self.journal.remind(state.sleep_tick, Due.READINESS, train)

    def _may_sleep_there(self, train: int) -> bool:
        """Stabled, or sent to a siding or a turnback (SMTC 10.2.6)."""
        if not (working := self.workings[train]):
            return True
        place = self.ats.atlas.graph.place_at.get(self.ats.interlocking.paths[train].end)
        there = working.phase is Phase.BETWEEN_LEGS and not working.legs and not working.tour
        roomy = isinstance(place, Berth) and place.kind in ("siding", "turnback")
        return there and roomy and place is not None and place.id == working.destination

    def _wakes(self) -> list[tuple[int, Duty]]:
        return [
            (self.journal.tick_at(duty.wake_s + READY_S - WAKE_AHEAD_S, day), duty)
            for day, duty in self.duties.state.waiting.values()
        ]

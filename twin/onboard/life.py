"""Waking a train through its tests, and putting it to sleep (SMTC 10.2, 10.15, WP 6.2.2).

`step` does whatever the train's state allows. Calling it too often does no harm.
"""

from collections.abc import Callable
from typing import get_args

from twin.commands.day import WorkState
from twin.commands.equipment import TrainPart
from twin.events import AlarmCode, Kind
from twin.journal import Due
from twin.kernel.state import NONE, ticks
from twin.onboard.cab import Cab
from twin.onboard.outfit import Caller
from twin.view import WakeStage

STAGES_S: dict[WakeStage, float] = {"power_on": 4.0, "self_test": 8.0, "static_test": 12.0}
TEST_JOG_M = 0.5  # forward and back; WP 6.2.2 allows 1 m
RETRY_S = 1.0
# The test that finds each part out, if it does not forbid FAM anyway (WP 6.2.2).
FINDS: dict[WakeStage, tuple[TrainPart, ...]] = {
    "self_test": ("perception", "auxiliary", "breaker"),
    "static_test": (
        *("brake_unit", "brake_system", "levitation_unit", "levitation"),
        *("door_status", "door_drive", "air_conditioning"),
    ),
    "dynamic_test": ("inverter",),
}


class Life:
    def __init__(self, cab: Cab) -> None:
        self.cab, self.unit, self.journal, self.state = cab, cab.unit, cab.journal, cab.state.life
        self.on_woken: Callable[[int], None] = lambda train: None  # or it has failed to wake
        self.on_waking: Callable[[int], None] = lambda train: None

    @property
    def fit(self) -> bool:
        """For a duty, as far as anyone knows."""
        mate = self.unit.mate
        if self.cab.state.outfit.maintenance or (mate and mate.state.outfit.maintenance):
            return False
        if self.state.stage in FINDS or self.state.stage == "power_on":
            return not self.state.unfit
        known = self.cab.parts.diagnosed() if self.cab.state.failed else []
        found = any(part in parts for parts in FINDS.values() for part in known)
        outfit = self.cab.state.outfit
        return not (self.state.unfit or found or outfit.emergency or self.cab.brake.lasting())

    def wake(self, by: Caller) -> None:
        state, name = self.state, self.unit.id
        state.sleep_tick = state.cleaned_tick = None
        if state.awake:
            self.set_work_state("standby")
            return
        state.by, state.test_jogs, state.work_state = by, 0, "standby"
        self.journal.emit(Kind.WAKE_STARTED, train=name, by=by)
        self.unit.wake()
        self._begin("power_on")
        self.on_waking(self.unit.index)

    def step(self) -> None:
        state, unit = self.state, self.unit
        if state.stage in (None, "failed") or self.journal.tick < state.stage_tick:
            return
        if state.stage == "power_on":
            unit.call_in()
            self._begin("self_test")
        elif not self.cab.register.tracked[unit.index].registered or unit.belief.jogging:
            self._look_again(RETRY_S)
        elif parts := self._found(state.stage):
            self._fail(state.stage, parts)
        elif unit.belief.power_lost == 1.0 or (unit.brake_cause and state.stage == "dynamic_test"):
            self._look_again(RETRY_S)
        elif state.stage == "dynamic_test" and state.test_jogs < 2 and self._has_room():
            self.journal.emit(Kind.HORN, train=unit.id)
            state.test_jogs += 1
            unit.jog(unit.belief.stop_m + TEST_JOG_M * (state.test_jogs == 1))
        else:
            self._pass(state.stage)

    def sleep(self, by: Caller) -> bool:
        """Returns whether it sleeps."""
        state, unit, cab = self.state, self.unit, self.cab
        state.sleep_tick = state.cleaned_tick = None
        passed = by == "local" or "sleep_unit" not in cab.state.failed
        self.journal.emit(Kind.SLEEP_TRIED, train=unit.id, by=by, passed=passed)
        self.journal.keep_alarm(AlarmCode.SLEEP_FAILED, unit.id, not passed)
        if passed:
            cab.stable()
            state.stage, state.ordered_state, cab.state.outfit.switched = None, None, {}
            cab.brake.forget()
            cab.register.leave(unit.index)
            unit.sleep()
            cab.review()
        return passed

    def set_work_state(self, work_state: WorkState) -> None:
        """As the plan has it. One that was set by hand stays in force."""
        if work_state != self.state.work_state:
            self.state.work_state = work_state
            if not self.state.ordered_state:
                self.report_work_state()

    def report_work_state(self) -> None:
        if shown := self.state.shown_state:
            self.journal.emit(Kind.WORK_STATE, train=self.unit.id, state=shown)

    def _has_room(self) -> bool:
        """To jog, which it has not beside the unit that it was uncoupled from."""
        tracked = self.cab.register.tracked[self.unit.index]
        return bool(tracked.nearest == tracked.behind == NONE)

    def _found(self, test: WakeStage) -> list[TrainPart]:
        parts, failed = self.cab.parts, self.cab.state.failed
        found = [part for part in failed if part in FINDS[test]]
        if test == "self_test" and self.state.by != "local" and "sleep_unit" in failed:
            found.append("sleep_unit")
        stopped = parts.forbidding("FAM") not in (None, "brake_failure", "levitation")
        if stopped or self.unit.belief.lost or (test == "dynamic_test" and parts.forbidding("FAM")):
            return parts.diagnosed()
        return found

    def _begin(self, stage: WakeStage) -> None:
        self.state.stage = stage
        self.state.stage_tick = self.journal.tick + ticks(STAGES_S.get(stage, 0.0))
        self.journal.remind(self.state.stage_tick, Due.LIFE, self.unit.index)

    def _look_again(self, seconds: float) -> None:
        if not self.unit.belief.jogging:
            self.state.stage_tick = self.journal.tick + ticks(seconds)
            self.journal.remind(self.state.stage_tick, Due.LIFE, self.unit.index)

    def _pass(self, test: WakeStage) -> None:
        state, name, stages = self.state, self.unit.id, get_args(WakeStage)
        self.journal.emit(Kind.WAKE_TEST, train=name, test=test, passed=True, parts="")
        if test != "dynamic_test":
            self._begin(stages[stages.index(test) + 1])
            return
        state.stage, state.unfit = None, False
        self.journal.clear_alarm(AlarmCode.WAKE_FAILED, name)
        self.journal.emit(Kind.WAKE_ENDED, train=name, by=state.by, passed=True)
        self.report_work_state()
        self.on_woken(self.unit.index)

    def _fail(self, test: WakeStage, found: list[TrainPart]) -> None:
        state, name, parts = self.state, self.unit.id, ",".join(found)
        state.stage, state.unfit = "failed", True
        self.journal.emit(Kind.WAKE_TEST, train=name, test=test, passed=False, parts=parts)
        self.journal.emit(Kind.WAKE_ENDED, train=name, by=state.by, passed=False)
        self.journal.raise_alarm(AlarmCode.WAKE_FAILED, name, test=test, parts=parts)
        self.cab.review()
        self.on_woken(self.unit.index)

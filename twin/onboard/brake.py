"""The emergency brake: its cause, and its release by the rule of that cause (WP table 6.4-2)."""

from collections.abc import Callable

from twin.commands import Blocker, Refusal
from twin.events import AlarmCode, Kind
from twin.kernel.driving import HOLDING_MPS2
from twin.kernel.following import COUPLING_MPS
from twin.kernel.state import Brake, Order
from twin.modes import BY_SIGNALS, RELEASES, BrakeCause, Release
from twin.onboard.parts import Parts

_ROOTS = AlarmCode.TRAIN_FAULT, AlarmCode.POSITION_LOST
_CAUSES: dict[BrakeCause, AlarmCode] = {
    "obstacle": AlarmCode.OBSTACLE,
    "overshoot": AlarmCode.STOP_MISSED,
    "jog_failed": AlarmCode.STOP_MISSED,
    "emergency_device": AlarmCode.EMERGENCY_DEVICE,
    "depot_fire": AlarmCode.TRAIN_FIRE,
    "maintenance": AlarmCode.IN_MAINTENANCE,
    "wake_failed": AlarmCode.WAKE_FAILED,
}


class EmergencyBrake:
    """`obstacle_alarm` gives the alarm of whatever has cut this train's authority back."""

    def __init__(self, parts: Parts, obstacle_alarm: Callable[[int], int | None]) -> None:
        self.parts, self.unit, self.state, self.belief = (
            parts,
            parts.unit,
            parts.state,
            parts.belief,
        )
        self.journal, self.obstacle_alarm = parts.unit.journal, obstacle_alarm

    def tripped(self) -> None:
        """ATP has just applied it or, in EUM, the driver."""
        state, cause = self.state, self.unit.brake_cause
        if state.mode == "EUM":
            cause = "driver"
        elif cause == "coupling":  # the couplers have met
            state.held = True
        elif cause in ("rollback", "unexpected_movement"):
            state.latched = cause
            self.parts.fail(state.failed)  # the part may have been repaired since
        elif cause == "overspeed" and state.mode in ("FAM", "CAM"):
            state.overspeeds += 1
            if state.overspeeds > 1:
                cause = state.latched = "repeated_overspeed"
        if cause:
            self._record(cause)

    def apply(self, cause: BrakeCause) -> None:
        if self.unit.brake_cause != cause:
            self.belief.stood = False
            self._record(cause)

    def lasting(self) -> BrakeCause | None:
        """What would apply the brake again at once."""
        mode = self.state.mode
        if cause := self.parts.forbidding(mode):
            return cause
        if self.belief.lost and mode not in BY_SIGNALS:
            return "position_lost"
        state = self.state
        if state.held:
            return "coupling"
        if mode == "EUM":
            return None
        if state.life.stage == "failed":
            return "wake_failed"
        if state.outfit.maintenance:
            return "maintenance"
        return state.latched or next(iter(state.demands), None)

    def enforce(self) -> None:
        """A cause that will end by itself does not take over from one that needs an order."""
        cause, present = self.lasting(), self.unit.brake_cause
        if not cause or present == "dispatcher":
            return
        needs_more = present and RELEASES[present] is not Release.STANDSTILL
        if not (needs_more and RELEASES[cause] is Release.CLEARED):
            self.apply(cause)

    def unreleasable(self) -> Refusal | None:
        """Why an order cannot release it."""
        if not (cause := self.lasting()) or self.unit.brake_cause == "dispatcher":
            return None
        if RELEASES[cause] is Release.MODE:
            return Refusal(Blocker.NEEDS_MODE_CHANGE, self.unit.id)
        if cause in self.state.demands or cause in ("maintenance", "coupling"):
            return Refusal(Blocker.CAUSE_LASTS, self.unit.id)
        return Refusal(Blocker.TRAIN_FAULT, next(iter(self.parts.diagnosed()), self.unit.id))

    def obey(self) -> None:
        """Carries out the order that has just arrived from the centre."""
        if self.belief.order == Order.RELEASE:
            self.release()
        else:
            self.apply("dispatcher")

    def release_if(self, rule: Release) -> None:
        cause, pulling = self.unit.brake_cause, self.belief.by_hand and self.belief.handle > 0
        if cause and RELEASES[cause] is rule and not (pulling and rule is Release.STANDSTILL):
            self.release()

    def release(self) -> None:
        """Only at a standstill. A cause that lasts takes the brake over."""
        belief = self.belief
        if not belief.brake or not self.unit.standing:
            return
        if cause := self.lasting():
            self.apply(cause)
            return
        if belief.brake != Brake.COUPLING:
            self.journal.emit(Kind.BRAKE_RELEASED, train=self.unit.id)
        belief.brake, belief.wanted_mps2, belief.crept_m = Brake.OFF, HOLDING_MPS2, 0.0
        self.unit.replan()
        self.journal.clear_alarm(AlarmCode.EMERGENCY_BRAKE, self.unit.id)

    def forget(self) -> None:
        """A train that is switched off stands on its parking brake."""
        self.belief.brake, self.belief.crept_m = Brake.OFF, 0.0
        self.journal.clear_alarm(AlarmCode.EMERGENCY_BRAKE, self.unit.id)

    def _record(self, cause: BrakeCause) -> None:
        """SMTC 8.6.1."""
        journal, name = self.journal, self.unit.id
        self.belief.brake = Brake[cause.upper()]
        if cause == "coupling" and self.belief.measured_mps <= COUPLING_MPS:
            journal.clear_alarm(AlarmCode.EMERGENCY_BRAKE, name)
            return  # it is a step of the coupling, and no emergency
        speed_mps = round(self.belief.measured_mps, 2)
        journal.emit(Kind.EMERGENCY_BRAKE, train=name, cause=cause, speed_mps=speed_mps)
        root = None
        if cause == "radio_silence":
            root = journal.root_of(AlarmCode.RADIO_LOST, name)
        elif cause in _CAUSES:
            root = journal.root_of(_CAUSES[cause], name)
        elif cause in ("withdrawn", "protected_zone"):
            root = self.obstacle_alarm(self.unit.index)
        elif RELEASES[cause] is Release.REPAIR or cause == "position_lost":
            root = next(filter(None, (journal.root_of(code, name) for code in _ROOTS)), None)
        journal.raise_alarm(AlarmCode.EMERGENCY_BRAKE, name, root, cause=cause)

"""A train's driving mode, and who has the handle (SMTC 9.4, GBT 6.5, DB61 6.31)."""

from twin.commands import Blocker, Refusal
from twin.commands.equipment import TrainPart
from twin.events import AlarmCode, Kind
from twin.journal import Due
from twin.kernel.state import TICKS_PER_S
from twin.modes import BY_HAND, BY_SIGNALS, MANNED, TRANSITIONS, Mode, Release
from twin.onboard.brake import EmergencyBrake
from twin.onboard.unit import MODE_KMH
from twin.stc.interlocking import Interlocking
from twin.stc.register import Register

UPGRADES: dict[Mode, Mode] = {"RM": "CM", "RRM": "FAM"}


class Cab:
    def __init__(
        self, brake: EmergencyBrake, register: Register, interlocking: Interlocking
    ) -> None:
        self.brake, self.parts, self.unit = brake, brake.parts, brake.unit
        self.state, self.belief, self.journal = brake.state, brake.belief, brake.journal
        self.register, self.interlocking, self.index = register, interlocking, brake.unit.index

    def change_mode(self, mode: Mode) -> Refusal | None:
        if refusal := self._not_ready() or self._unmet(mode):
            return refusal
        if TRANSITIONS[self.state.mode, mode].at_rest and not self.unit.standing:
            self.state.next_mode = mode
            if not self.unit.brake_cause:
                self.brake.apply("mode_change")
        else:
            self._enter(mode)
        return None

    def drive(self, handle: float | None) -> Refusal | None:
        if refusal := self._asleep():
            return refusal
        if self.state.mode not in BY_HAND:
            return Refusal(Blocker.MODE_NOT_PERMITTED, self.state.mode)
        self._set_handle(handle)
        self.brake.release_if(Release.STANDSTILL)
        return None

    def order_brake(self) -> Refusal | None:
        return self._cut_out() or self.register.order_brake(self.index)

    def order_release(self) -> Refusal | None:
        return (
            self._cut_out()
            or self._asleep()
            or self.brake.unreleasable()
            or self.register.order_release(self.index)
        )

    def stood(self) -> None:
        """The emergency brake has brought the train to a standstill."""
        mode, self.state.next_mode = self.state.next_mode, None
        if mode and not self._unmet(mode):
            self._enter(mode)
        self.brake.release_if(Release.STANDSTILL)
        self.brake.release_if(Release.CLEARED)

    def arrived(self, at_platform: bool, runs_on: bool) -> None:
        """CAM ends at the next platform (SMTC 10.12), and so does RRM without a position."""
        self.state.overspeeds = 0
        if at_platform and self.state.mode == "CAM" and not runs_on:
            self.state.latched = "creep_ended"
        elif at_platform and self.state.mode == "RRM" and self.belief.lost:
            self.state.latched = "position_lost"
        if self.state.latched:
            self.brake.enforce()

    def fail(self, parts: list[TrainPart]) -> None:
        row = self.unit.vehicle_row
        self.parts.fail(parts)
        if row != self.unit.vehicle_row:
            self.interlocking.on_limits(self.index)
        self.review()

    def review(self) -> None:
        """After a part has failed, or has been found out, or works again."""
        self.parts.take_effect()
        if self._asleep():
            return
        if self.state.mode == "AM" and self.parts.forbidding("AM"):  # CJJ 5.5.10
            self._enter("CM")
        self.brake.enforce()
        self.brake.release_if(Release.CLEARED)

    def set_special(self, on: bool) -> None:
        """At a standstill (SMTC 8.10.3)."""
        self.state.special = on
        self.unit.take_mode(self.state.mode)
        self.interlocking.on_limits(self.index)
        self.journal.emit(Kind.SPECIAL_ENVIRONMENT, train=self.unit.id, on=on)

    @property
    def request(self) -> Mode | None:
        """The mode that it asks the centre for (DB61 6.30, 6.31)."""
        if self.state.mode != "FAM" or not self.state.life.ready:
            return None
        if self.belief.lost:
            return None if self.parts.forbidding("RRM") else "RRM"
        return "CAM" if self.unit.brake_cause in ("vehicle_network", "repeated_overspeed") else None

    def upgrade(self) -> None:
        """Out of RRM, and out of an RM that a failure called for, once an authority comes."""
        if self.state.upgrading:
            mode = UPGRADES[self.state.mode]
            if self._unmet(mode):
                self.journal.remind(self.journal.tick + TICKS_PER_S, Due.UPGRADE, self.index)
            else:
                self._enter(mode)

    def stable(self) -> None:
        """The driver leaves, and the train will wake in FAM."""
        if self.state.mode != "FAM":
            self._enter("FAM")

    def _asleep(self) -> Refusal | None:
        awake = self.register.tracked[self.index].registered
        return None if awake else Refusal(Blocker.TRAIN_ASLEEP, self.unit.id)

    def _not_ready(self) -> Refusal | None:
        if self.state.life.stage == "failed":
            return Refusal(Blocker.WAKE_FAILED, self.unit.id)
        return None if self.state.life.ready else Refusal(Blocker.TRAIN_ASLEEP, self.unit.id)

    def _cut_out(self) -> Refusal | None:
        return Refusal(Blocker.MODE_NOT_PERMITTED, "EUM") if self.state.mode == "EUM" else None

    def _unmet(self, mode: Mode) -> Refusal | None:
        transition, name = TRANSITIONS.get((self.state.mode, mode)), self.unit.id
        if transition is None:
            return Refusal(Blocker.MODE_NOT_PERMITTED, self.state.mode)
        if not transition.contact:
            return None
        if not (self.register.in_contact(self.index) and self.unit.hears_the_centre):
            return Refusal(Blocker.NO_RADIO, name)
        if self.parts.forbidding(mode):
            return Refusal(Blocker.TRAIN_FAULT, next(iter(self.parts.diagnosed()), name))
        if not transition.located:
            return None if self.belief.lost else Refusal(Blocker.POSITION_KNOWN, name)
        placed = not self.belief.lost and not self.register.silent(self.index)
        return None if placed else Refusal(Blocker.POSITION_LOST, name)

    def _enter(self, mode: Mode) -> None:
        state, unit, old = self.state, self.unit, self.state.mode
        unit.take_mode(mode)
        state.next_mode, state.overspeeds = None, 0
        if state.latched in ("repeated_overspeed", "creep_ended", "position_lost"):
            state.latched = None
        if mode not in BY_HAND:
            self._set_handle(None)
        state.outfit.perception_bypassed &= mode in MANNED
        if mode == "EUM":
            unit.hang_up()
        elif old == "EUM":
            unit.call_in()
        self.interlocking.run_by_signals(self.index, mode in BY_SIGNALS)
        self.parts.take_effect()
        self.journal.emit(Kind.MODE_CHANGED, train=unit.id, old=old, mode=mode)
        if mode in MODE_KMH:
            root = self.journal.root_of(AlarmCode.TRAIN_FAULT, unit.id)
            self.journal.raise_alarm(AlarmCode.RESTRICTED_MODE, unit.id, root, mode=mode)
        else:
            self.journal.clear_alarm(AlarmCode.RESTRICTED_MODE, unit.id)

        cause = unit.brake_cause
        stays = mode != "EUM" and (
            cause == "dispatcher" or (cause == "radio_silence" and mode != "RM")
        )
        if not stays:
            self.brake.release()
        self.brake.enforce()
        state.upgrading = mode == "RRM" or (
            mode == "RM" and old != "EUM" and bool(self._unmet("CM"))
        )
        self.upgrade()

    def _set_handle(self, handle: float | None) -> None:
        """A user is supervised to the end of the authority, with no overlap to run into."""
        belief = self.belief
        belief.by_hand, belief.handle = handle is not None, handle or 0.0
        if handle is not None and not belief.strict:
            belief.strict, belief.danger_m = True, min(belief.danger_m, belief.end_m)
        if handle is None:
            self.unit.replan()

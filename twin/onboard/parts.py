"""A train's failed parts: what they do to it, what it knows of them, and what they forbid.

WP table 6.4-1, SMTC 6.2.6 and 8.4.
"""

from collections.abc import Collection
from typing import get_args

from twin.commands.equipment import BaliseReader, Channel, SpeedSensor, TrainPart, VehiclePart
from twin.events import AlarmCode
from twin.kernel.odometry import ALL_SENSORS
from twin.modes import BrakeCause, Mode
from twin.onboard.unit import Unit

SENSORS: tuple[SpeedSensor, ...] = get_args(SpeedSensor)
READERS: tuple[BaliseReader, ...] = get_args(BaliseReader)
VEHICLE_PARTS: tuple[VehiclePart, ...] = get_args(VehiclePart)
OF_THE_WHOLE_TRAIN: tuple[TrainPart, ...] = "integrity", "brake_system", "levitation"
INVERTERS = 4
SENSOR_ERRORS = 0.15, -0.15, 0.3, -0.3  # of failed sensors, which are taken never to agree
THRUST_MPS2 = 0.3  # of a drive that pulls at a standstill


def computer_down(failed: Collection[str]) -> bool:
    """A 2x2oo2 set shuts down when its two channels differ, and the other set takes over."""
    return {part[0] for part in failed if part in get_args(Channel)} == {"A", "B"}


class Parts:
    def __init__(self, unit: Unit) -> None:
        self.unit, self.state, self.belief = unit, unit.state, unit.belief

    def fail(self, parts: list[TrainPart]) -> None:
        """Makes these the failed parts, and all others sound."""
        if not {*self.state.failed} <= {*parts}:
            self.state.life.unfit = False
            self.unit.journal.clear_alarm(AlarmCode.WAKE_FAILED, self.unit.id)
        self.state.failed, belief = parts, self.belief
        if not {"holding_brake", "traction"} & {*parts} and self._crept():
            self.state.latched = None
        failed = sum(1 << i for i, sensor in enumerate(SENSORS) if sensor in parts)
        belief.outvoted &= failed
        belief.parted, belief.unlinked = "integrity" in parts, "train_link" in parts
        self.take_effect()

    def take_effect(self) -> None:
        """In EUM the driver has cut a faulty drive out, and holds the train by hand."""
        failed, belief = self.state.failed, self.belief
        body, cut_out = self.unit.atlas.rows.bodies[self.unit.index], self.state.mode == "EUM"
        body.sensor_errors[:] = [
            e * (s in failed) for s, e in zip(SENSORS, SENSOR_ERRORS, strict=True)
        ]
        body.unread = all(reader in failed for reader in READERS)
        body.unheld = "holding_brake" in failed and not cut_out
        body.thrust_mps2 = THRUST_MPS2 * ("traction" in failed and not cut_out)
        body.power_lost = 1.0 if self.traction_cut else ("inverter" in failed) / INVERTERS
        self.unit.set_level()
        if body.unread or self._speed_unknown():
            belief.lost, belief.balises_read = True, 0
        elif not belief.driving and self.unit.at_mark:  # over a balise; SMTC 8.4.6
            belief.lost = False
        self._raise_alarms()

    @property
    def traction_cut(self) -> bool:
        lifted = self.state.outfit.switched.get("collector") is False
        return lifted or "breaker" in self.state.failed

    def diagnosed(self) -> list[TrainPart]:
        """A sensor is known to have failed once it is outvoted, and a drive once it has moved."""
        hidden = {s for i, s in enumerate(SENSORS) if not self.belief.outvoted >> i & 1}
        unseen: list[str] = [] if self._crept() else ["holding_brake", "traction"]
        unseen += () if self.unit.host.state.life.awake or self.state.life.unfit else VEHICLE_PARTS
        return [part for part in self.state.failed if part not in hidden and part not in unseen]

    def forbidding(self, mode: Mode) -> BrakeCause | None:
        """The cause of the emergency brake that the failed parts call for in this mode."""
        failed, awake, mate = self.state.failed, self.unit.host.state.life.awake, self.unit.mate
        if mate and not self.unit.mate_dead:
            failed = [*failed, *(part for part in mate.state.failed if part in OF_THE_WHOLE_TRAIN)]
        if not (failed or self.state.latched or self.belief.outvoted):
            return None
        if awake and "levitation" in failed:
            return "levitation"
        causes: dict[BrakeCause, bool] = {
            "atp_failure": computer_down(failed),
            "integrity": "integrity" in failed,
            "brake_failure": awake and "brake_system" in failed,
            "speed_unknown": self._speed_unknown(),
            "rollback": self.state.latched == "rollback",
            "unexpected_movement": self.state.latched == "unexpected_movement",
            "ato_failure": "ato" in failed and mode in ("FAM", "CAM", "RRM", "AM"),
            "vehicle_network": "vehicle_network" in failed and mode in ("FAM", "AM"),
        }
        return next((cause for cause, holds in causes.items() if holds and mode != "EUM"), None)

    def _crept(self) -> bool:
        return self.state.latched in ("rollback", "unexpected_movement")

    def _speed_unknown(self) -> bool:
        return int(ALL_SENSORS & ~int(self.belief.outvoted)).bit_count() < 2

    def _raise_alarms(self) -> None:
        journal, name, parts = self.unit.journal, self.unit.id, ",".join(self.diagnosed())
        grave = self.forbidding("FAM") or all(reader in self.state.failed for reader in READERS)
        grave = grave or not {"breaker", "door_status"}.isdisjoint(parts.split(","))
        journal.keep_alarm(AlarmCode.TRAIN_FAULT, name, parts and grave, parts=parts)
        journal.keep_alarm(AlarmCode.TRAIN_DEGRADED, name, parts and not grave, parts=parts)
        if self.belief.lost:
            root = journal.root_of(AlarmCode.TRAIN_FAULT, name)
            journal.raise_alarm(AlarmCode.POSITION_LOST, name, root)
        else:
            journal.clear_alarm(AlarmCode.POSITION_LOST, name)

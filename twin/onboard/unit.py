"""One train's own logic: power, paths, missions, doors and the emergency brake."""

from collections.abc import Callable
from typing import cast

from msgspec import Struct

from twin.events import AlarmCode, Kind
from twin.journal import Journal
from twin.kernel.atlas import Atlas
from twin.kernel.driving import DOOR_WINDOW_M, HOLDING_MPS2
from twin.kernel.odometry import BALISE_BOUND_M, STANDSTILL_TICKS
from twin.kernel.state import NONE, Brake, Order, Protection
from twin.kernel.tables import turn_body
from twin.line.model import Platform
from twin.line.path import Path
from twin.modes import BrakeCause
from twin.onboard.doors import DoorCycle, closing_ticks, opening_ticks


class UnitState(Struct):
    doors: DoorCycle | None = None
    running_level: int = 100


class Unit:
    def __init__(
        self,
        atlas: Atlas,
        journal: Journal,
        index: int,
        state: UnitState,
        on_radio_off: Callable[[int], None],
    ) -> None:
        self.atlas, self.journal, self.index, self.state = atlas, journal, index, state
        self.id = atlas.line.trains[index].id
        self.vehicle_index = atlas.vehicle_index[atlas.line.trains[index].vehicle]
        self.vehicle = atlas.line.vehicles[self.vehicle_index]
        self.on_radio_off = on_radio_off
        self.belief = atlas.world.onboard[index]
        self._body = atlas.world.bodies[index]  # only ever written: power, doors, load

    def stable(self, front_m: float) -> None:
        """The state in which a train was left in its first berth."""
        self.belief["front_m"], self.belief["uncertainty_m"] = front_m, BALISE_BOUND_M
        self.belief["halted"], self.belief["wanted_mps2"] = True, HOLDING_MPS2
        self.set_running_level(self.state.running_level)
        self.board(0.0, 0.0)

    def wake(self) -> None:
        self._body["awake"] = True

    def call_in(self) -> None:
        """The train opens the session by reporting its position (SMTC 8.7.3)."""
        self.belief["radio_on"] = True

    def sleep(self) -> None:
        self._body["awake"] = self.belief["radio_on"] = self.belief["in_session"] = False
        world, radio = self.atlas.world, self.atlas.world.radios[self.index]
        self.belief["ahead"] = self.belief["behind"] = world.modems["cell"][self.index] = NONE
        radio["mail"] = radio["health"] = 0
        self.on_radio_off(self.index)
        self.journal.emit(Kind.TRAIN_ASLEEP, train=self.id)

    def read_map(self, path: Path) -> None:
        self.atlas.world.maps[self.index] = tuple(self.atlas.sheet(path, self.vehicle_index))

    def change_path(self, old: Path, new: Path) -> None:
        """Changes ends if need be. The train has no authority until one comes for the new path."""
        belief = self.belief
        if new.start != old.end:
            turn_body(self.atlas.world, self.index)
        front_m = new.carry_m(old, belief["front_m"], self.vehicle.length_m)
        belief["stop_m"] = front_m - self.stop_error_m
        belief["front_m"] = belief["end_m"] = belief["danger_m"] = front_m
        belief["leg"] += 1
        belief["step"] = 0
        self.read_map(new)

    def run(self, stop_m: float, due_m: float, due_tick: int) -> None:
        """Drives to a stop, passing or reaching a timing point at the given tick."""
        belief = self.belief
        belief["driving"], belief["stop_m"] = True, stop_m
        belief["due_m"], belief["due_tick"] = due_m, due_tick
        self._replan()

    def set_running_level(self, percent: int) -> None:
        self.state.running_level = percent
        self.belief["level_mps"] = self.vehicle.max_speed_kmh / 3.6 * percent / 100
        self._replan()

    def board(self, load: float, weighing_error: float) -> None:
        """Sets the passengers, as a share of a full load. The train weighs itself."""
        mass_kg = 1000 * (self.vehicle.mass_t + load * self.vehicle.payload_t)
        self._body["mass_kg"], self.belief["mass_kg"] = mass_kg, mass_kg * (1 + weighing_error)

    @property
    def stop_error_m(self) -> float:
        """As the train reckons it."""
        return float(self.belief["front_m"] - self.belief["stop_m"])

    def open_doors(self, platform: Platform) -> bool:
        """Only at a standstill on the mark (CJJ 5.5.7). Returns whether they open."""
        permitted = self._standing() and abs(self.stop_error_m) <= DOOR_WINDOW_M
        if permitted or self.atlas.world.control[0]["disabled"] & Protection.DOOR_INTERLOCK:
            self.state.doors = DoorCycle(platform.id, self.journal.tick + opening_ticks(platform))
            self._body["doors_open"] = True
        return self.state.doors is not None

    def close_doors(self, platform: Platform) -> int | None:
        """Starts or finishes closing. Returns the tick to wait for, or None once all is locked."""
        doors = self.state.doors
        if doors is None:
            return None
        if doors.locked_tick is None:
            doors.locked_tick = self.journal.tick + closing_ticks(platform)
        if self.journal.tick < doors.locked_tick:
            return doors.locked_tick
        self.state.doors = None
        self._body["doors_open"] = False
        return None

    @property
    def brake_cause(self) -> BrakeCause | None:
        brake = self.belief["brake"]
        return cast(BrakeCause, Brake(brake).name.lower()) if brake else None

    def braked(self) -> None:
        """Records the cause of an emergency brake that has just been applied (SMTC 8.6.1)."""
        cause, speed_mps = self.brake_cause, round(float(self.belief["measured_mps"]), 2)
        self.journal.emit(Kind.EMERGENCY_BRAKE, train=self.id, cause=cause, speed_mps=speed_mps)
        root = (
            self.journal.root_of(AlarmCode.RADIO_LOST, self.id)
            if cause == "radio_silence"
            else None
        )
        self.journal.raise_alarm(AlarmCode.EMERGENCY_BRAKE, self.id, root, cause=cause)

    def obey(self) -> None:
        """Carries out the order that has just arrived from the centre."""
        if self.belief["order"] == Order.RELEASE:
            self._release()
        elif self.belief["brake"] != Brake.DISPATCHER:
            self.belief["brake"] = Brake.DISPATCHER
            self.braked()

    def regain_contact(self) -> None:
        """A brake for radio silence releases by itself (DB61 6.29, WP 5.2.7)."""
        if self.belief["brake"] == Brake.RADIO_SILENCE:
            self._release()

    def _release(self) -> None:
        if self.belief["brake"] and self._standing():
            self.belief["brake"], self.belief["wanted_mps2"] = Brake.OFF, HOLDING_MPS2
            self._replan()
            self.journal.emit(Kind.BRAKE_RELEASED, train=self.id)
            self.journal.clear_alarm(AlarmCode.EMERGENCY_BRAKE, self.id)

    def _standing(self) -> bool:
        return bool(
            self.belief["measured_mps"] == 0 and self.belief["slow_ticks"] >= STANDSTILL_TICKS
        )

    def _replan(self) -> None:
        self.belief["peak_mps"], self.belief["review_tick"] = 0.0, self.journal.tick

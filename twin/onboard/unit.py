"""One train's own logic: power, paths, missions and doors."""

import zlib
from collections.abc import Callable, Sequence
from math import inf
from typing import Literal, cast

from msgspec import Struct, field

from twin.commands.equipment import TrainPart
from twin.events import Kind
from twin.journal import Journal
from twin.kernel.atlas import Atlas
from twin.kernel.driving import DOOR_WINDOW_M, HOLDING_MPS2
from twin.kernel.following import FORGOTTEN_M
from twin.kernel.odometry import BALISE_BOUND_M, STANDSTILL_TICKS
from twin.kernel.profile import Limits
from twin.kernel.protection import SILENCE_TICKS
from twin.kernel.state import NEVER, NONE, TICK_S, Brake, Protection, Records
from twin.kernel.tables import turn_body
from twin.line.model import Platform
from twin.line.path import Footing, Path
from twin.modes import BY_SIGNALS, MANNED, BrakeCause, Mode
from twin.onboard.doors import DoorCycle, closing_ticks, opening_ticks
from twin.onboard.outfit import LifeState, Outfit

# WP 6.4.10. No source gives one for EUM, which is the driver's own rule.
MODE_KMH: dict[Mode, float] = {"CAM": 25.0, "RM": 25.0, "RRM": 25.0, "EUM": 40.0}
MODE_MARGIN_MPS = 0.8
SPECIAL_KMH = 60.0  # in the special-environment mode, and with a failed levitation unit
RESCUE_KMH = 40.0  # with a dead unit
# A simulated driver keeps below ATO's speed, misjudges stops, and is slow to start.
DRIVER_SHARE, DRIVER_AIM_M, DRIVER_REACTION_S = 0.9, 0.2, 3.0


class UnitState(Struct):
    doors: DoorCycle | None = None
    running_level: int = 100
    hop_level: int = 100  # as far as the next stop
    mode: Mode = "FAM"
    next_mode: Mode | None = None
    upgrading: bool = False  # it leaves RM or RRM by itself as soon as it may
    failed: list[TrainPart] = []
    latched: BrakeCause | None = None  # a past event that still forbids running
    overspeeds: int = 0  # since the last stop
    cab: Literal[1, 2] = 1  # the one in front
    load: float = 0.0
    life: LifeState = field(default_factory=LifeState)
    outfit: Outfit = field(default_factory=Outfit)
    demands: list[BrakeCause] = []  # of incidents, for as long as they last
    crawl_kmh: float | None = None  # through the wash, or on an inspection run
    special: bool = False  # in the special-environment mode
    misjudged_m: float = 0.0  # a fault: ATO will miss its next platform by so much
    failing_jogs: int = 0
    astride: list[int] = []  # the edges under it outside its berth, as it would leave over them
    held: bool = False  # for a mechanical coupling
    waiting_kmh: float | None = None  # of a leader, while its follower closes up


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
        self.vehicle = self.own_vehicle = atlas.line.vehicles[self.vehicle_index]
        self.mate: Unit | None = None  # the unit that it drives as one train with itself
        self.mate_dead = False
        self.host = self  # or the unit that drives it so
        self.on_radio_off = on_radio_off
        self.on_closing: Callable[[Sequence[Unit], Platform], int] = lambda _, p: closing_ticks(p)
        self.drift_m = 0.0  # a worn ATO unit stops so far beyond each platform's mark
        self.belief = atlas.rows.onboard[index]
        self._body = atlas.rows.bodies[index]  # only ever written: power, doors, load

    def stable(self, front_m: float) -> None:
        """The state in which a train was left in its first berth."""
        self.belief.front_m, self.belief.uncertainty_m = front_m, BALISE_BOUND_M
        self.belief.stop_m = front_m
        self.belief.halted, self.belief.wanted_mps2 = True, HOLDING_MPS2
        self.take_mode("FAM")
        self.board(0.0, 0.0)

    def wake(self) -> None:
        self._body.awake = self.state.life.awake = True

    def call_in(self) -> None:
        """The train opens the session by reporting its position (SMTC 8.7.3)."""
        self.belief.radio_on = True

    def sleep(self) -> None:
        self._body.awake = self.state.life.awake = False
        self.hang_up()
        self.journal.emit(Kind.TRAIN_ASLEEP, train=self.id)

    def hang_up(self) -> None:
        self.belief.radio_on = self.belief.in_session = False
        world, radio = self.atlas.world, self.atlas.world.radios[self.index]
        self.belief.ahead = self.belief.behind = world.modems["cell"][self.index] = NONE
        radio["mail"] = radio["health"] = 0
        self.on_radio_off(self.index)

    def take_train_data(self, vehicle_index: int, mate: "Unit | None", dead: bool) -> None:
        """WP 5.9.3. It must then read its map again."""
        if self.mate:
            self.mate.host = self.mate
        self.vehicle_index, self.vehicle = vehicle_index, self.atlas.vehicles[vehicle_index]
        self.mate, self.mate_dead = mate, dead
        if mate:
            mate.host = self

    def forget_leader(self) -> None:
        self.belief.leader_tick, self.belief.leader_rest_m = NEVER, -FORGOTTEN_M

    def read_map(self, path: Path, limits: Limits) -> None:
        if self.state.special:
            limits = limits._replace(gentle=tuple(passage.section for passage in path.passages))
        self._body.vehicle = self.vehicle_row
        sheet = self.atlas.sheet(path, self.vehicle_row, limits)
        self.atlas.world.maps[self.index] = tuple(sheet)

    def take_limits(self, path: Path, limits: Limits) -> None:
        """Temporary limits have changed, perhaps too near ahead to be met."""
        self.read_map(path, limits)
        self.belief.withdrawn_tick = self.journal.tick
        self.replan()

    def change_path(self, old: Footing, new: Path, limits: Limits) -> None:
        """Changes ends if need be. The train has no authority until one comes for the new path."""
        belief = self.belief
        if new.start != old.edge:
            turn_body(self.atlas.world, self.index)
            for unit in self.units:
                unit.state.cab = 2 if unit.state.cab == 1 else 1
            self.brake_fully()
        front_m = new.carry_m(old, belief.front_m, self.vehicle.length_m)
        belief.stop_m = front_m - self.stop_error_m
        belief.front_m = belief.end_m = belief.danger_m = front_m
        belief.leg += 1
        belief.step = belief.reach = 0
        self.forget_leader()
        self.read_map(new, limits)

    def run(self, stop_m: float, due_m: float, due_tick: int, error_m: float = 0.0) -> None:
        """Drives to a stop, passing or reaching a timing point at the given tick."""
        belief = self.belief
        belief.driving, belief.stop_m = True, stop_m
        belief.due_m, belief.due_tick = due_m, due_tick
        belief.aim_m = error_m
        if self.state.mode in MANNED and self.state.mode != "AM":
            chance = zlib.crc32(f"{self.id}/{self.journal.tick}".encode()) / 2**31 - 1
            belief.aim_m = DRIVER_AIM_M * chance
        self.replan()

    def set_off(self) -> None:
        """The time that it has stood at its stop is no time stalled."""
        self.belief.slow_ticks = min(self.belief.slow_ticks, STANDSTILL_TICKS)

    def jog(self, to_m: float) -> None:
        belief = self.belief
        belief.jogging, belief.jog_m = True, to_m
        belief.halted = belief.holding = False
        self.set_direction(backwards=to_m < belief.front_m)

    def set_direction(self, backwards: bool) -> None:
        if backwards != self._body.backwards:
            self._body.backwards = backwards
            self.brake_fully()

    def halt(self) -> None:
        """A standing train gives up the rest of its run."""
        self.belief.driving = False

    def take_mode(self, mode: Mode) -> None:
        belief, self.state.mode = self.belief, mode
        special_kmh = SPECIAL_KMH if self.state.special else inf
        belief.mode_mps = min(MODE_KMH.get(mode, inf), special_kmh) / 3.6
        belief.by_sight, belief.needs_radio = mode in BY_SIGNALS, mode not in ("RM", "EUM")
        self.set_level()

    def set_hop_level(self, percent: int) -> None:
        if percent != self.state.hop_level:
            self.state.hop_level = percent
            self.set_level()

    def set_running_level(self, percent: int) -> None:
        self.state.running_level = percent
        self.set_level()

    def crawl(self, kmh: float | None) -> None:
        self.state.crawl_kmh = kmh
        self.set_level()

    def board(self, load: float, weighing_error: float) -> None:
        """Sets the passengers, as a share of a full load. The train weighs itself."""
        self.state.load = load
        mass_kg = 1000 * (self.vehicle.mass_t + load * self.vehicle.payload_t)
        self._body.mass_kg, self.belief.mass_kg = mass_kg, mass_kg * (1 + weighing_error)

    @property
    def units(self) -> "tuple[Unit, ...]":
        """Of the train that it drives."""
        return (self, self.mate) if self.mate else (self,)

    @property
    def emergency(self) -> bool:
        """One in a dead unit does not keep its rescuer from pushing it away."""
        own, mate = self.state.outfit.emergency, self.mate
        return own or bool(mate and not self.mate_dead and mate.state.outfit.emergency)

    @property
    def must_stop(self) -> bool:
        """At the next platform, whatever is to be skipped."""
        outfit = self.state.outfit
        wanted = self.emergency or outfit.hold_for or outfit.clear_order
        return bool(wanted or "door_status" in self.state.failed)

    @property
    def vehicle_row(self) -> int:
        """In the kernel's table, which has the weaker braking that ATP must then reckon with."""
        derated = any("brake_unit" in unit.state.failed for unit in self.units)
        return self.vehicle_index + derated * len(self.atlas.vehicles)

    @property
    def curve_inputs(self) -> tuple[Records, int, Records, Records]:
        """What the kernel needs to work out its curves: its belief, its vehicle and its profile."""
        world, row = self.atlas.world, self.vehicle_row
        own = world.maps[self.index]
        cells = world.cells[own["first_cell"] : own["end_cell"]]
        return world.onboard, self.index, world.vehicles[row : row + 1], cells

    @property
    def stop_error_m(self) -> float:
        """As the train reckons it."""
        return float(self.belief.front_m - self.belief.stop_m)

    @property
    def doors_permitted(self) -> bool:
        """At a standstill on the mark (CJJ 5.5.7), as ATP knows or a driver sees."""
        placed = self.state.mode in MANNED or not self.belief.lost
        return placed and self.standing and self.at_mark

    @property
    def at_mark(self) -> bool:
        return abs(self.stop_error_m) <= DOOR_WINDOW_M

    def open_doors(self, platform: Platform) -> bool:
        """Returns whether they open."""
        if (
            self.doors_permitted
            or self.atlas.world.control[0]["disabled"] & Protection.DOOR_INTERLOCK
        ):
            self.state.doors = DoorCycle(platform.id, self.journal.tick + opening_ticks(platform))
            self._body.doors_open = True
        return self.state.doors is not None

    def close_doors(self, platform: Platform) -> int | None:
        """Starts or finishes closing. Returns the tick to wait for, or None once all is locked."""
        doors = self.state.doors
        if doors is None:
            return None
        if doors.locked_tick is None:
            doors.locked_tick = self.journal.tick + self.on_closing(self.units, platform)
        if self.journal.tick < doors.locked_tick:
            return doors.locked_tick
        self.state.doors = None
        self._body.doors_open = False
        return None

    @property
    def brake_cause(self) -> BrakeCause | None:
        brake = self.belief.brake
        return cast(BrakeCause, Brake(brake).name.lower()) if brake else None

    @property
    def standing(self) -> bool:
        belief = self.belief
        still = belief.measured_mps == 0 and belief.slow_ticks >= STANDSTILL_TICKS
        return bool(still and not belief.jogging)

    @property
    def hears_the_centre(self) -> bool:
        silent_ticks = self.journal.tick - self.belief.heard_tick
        return bool(self.belief.in_session and silent_ticks <= SILENCE_TICKS)

    @property
    def standing_s(self) -> float:
        return float(self.belief.slow_ticks) * TICK_S

    def set_level(self) -> None:
        state = self.state
        share = min(state.running_level, state.hop_level) / 100
        level_mps = self.vehicle.max_speed_kmh / 3.6 * share
        if state.mode == "CM":
            level_mps *= DRIVER_SHARE
        if "levitation_unit" in state.failed:
            level_mps = min(level_mps, SPECIAL_KMH / 3.6)
        slow_kmh = state.crawl_kmh, state.waiting_kmh, RESCUE_KMH * self.mate_dead
        level_mps = min(level_mps, min(kmh or inf for kmh in slow_kmh) / 3.6)
        self.belief.level_mps = min(level_mps, self.belief.mode_mps - MODE_MARGIN_MPS)
        self.replan()

    def replan(self) -> None:
        self.belief.peak_mps, self.belief.review_tick = 0.0, self.journal.tick

    def brake_fully(self) -> None:
        """On a change of direction, as the slope then acts the other way."""
        for side in (self._body, self.belief):
            side.effort_mps2 = -self.vehicle.service_brake_mps2
            side.demands[:] = [side.effort_mps2] * len(side.demands)

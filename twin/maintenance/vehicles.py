"""A sound train's levitation gap, magnet temperature and battery. All figures are assumptions."""

from collections.abc import Callable, Sequence

import numpy as np
from msgspec import Struct

from twin.analysis.energy import JOULES_PER_KWH
from twin.maintenance.fleet_assets import BOGIES_PER_CAR
from twin.onboard.unit import Unit

RATED_GAP_MM = 8.0  # empty, standing on straight track
GAP_MM_PER_LOAD = 2.0  # for each further empty weight that a unit carries
GAP_MM_AT_TOP_SPEED = 0.8  # it grows with the square of the speed
GAP_MM_PER_MPS2 = 0.6  # of lateral acceleration
CHORD_M = 10.0  # the curve is measured over this much before and behind the front

AMBIENT_C = 25.0
MAGNET_RISE_K = 40.0  # at length, empty and standing; it grows with the square of the weight
COOLING_MPS = 30.0  # the mean speed that halves it
MAGNET_TIME_S = 1800.0

BATTERY_KWH_PER_CAR = 15.0
FULL = 0.95  # where the charger stops
CHARGING_KW_PER_CAR = 6.0
SLEEPING_KW_PER_CAR = 0.15


class VehiclesState(Struct):
    """By train, as of the last round."""

    magnets_c: list[float] = []
    charges: list[float] = []  # as a share of the battery
    distances_m: list[float] = []
    battery_j: list[float] = []  # of the day's account


class Vehicles:
    """`grounded` gives the number of each train's levitation units that have failed."""

    def __init__(
        self, state: VehiclesState, units: Sequence[Unit], grounded: Callable[[], np.ndarray]
    ) -> None:
        self.state, self.units, self.atlas, self._grounded = state, units, units[0].atlas, grounded
        kinds = [unit.own_vehicle for unit in units]
        self._cars = np.array([kind.cars for kind in kinds])
        self._payloads = np.array([kind.payload_t / kind.mass_t for kind in kinds])
        self._tops_mps = np.array([kind.max_speed_kmh / 3.6 for kind in kinds])
        if not state.charges:
            state.magnets_c, state.charges = [AMBIENT_C] * len(units), [FULL] * len(units)
            state.distances_m, state.battery_j = (meter.tolist() for meter in self._meters())

    def hosts(self) -> list[int]:
        """The body that each train moves as: a coupled unit is part of another's."""
        return [unit.host.index for unit in self.units]

    def afloat(self) -> np.ndarray:
        return np.array(
            [u.host.state.life.awake and "levitation" not in u.state.failed for u in self.units]
        )

    def gaps_mm(self) -> np.ndarray:
        bodies, hosts = self.atlas.world.bodies, self.hosts()
        speeds_mps = bodies["speed_mps"][hosts]
        curves = self._curvatures(bodies["edge"][hosts], bodies["along_m"][hosts])
        gaps_mm: np.ndarray = (
            RATED_GAP_MM
            + GAP_MM_PER_LOAD * (self._burdens() - 1)
            + GAP_MM_AT_TOP_SPEED * (speeds_mps / self._tops_mps) ** 2
            + GAP_MM_PER_MPS2 * curves * speeds_mps**2
        )
        return gaps_mm

    def advance(self, seconds: float) -> None:
        """Over the time since the last round, in which each train did as it does now."""
        state, (distances_m, battery_j) = self.state, self._meters()
        speeds_mps = (distances_m - state.distances_m)[self.hosts()].clip(0) / seconds
        rises_k = MAGNET_RISE_K * self._burdens() ** 2 / (1 + speeds_mps / COOLING_MPS)
        steady_c = AMBIENT_C + rises_k * self.afloat()
        magnets_c = steady_c + (state.magnets_c - steady_c) * np.exp(-seconds / MAGNET_TIME_S)
        # The account begins afresh each day.
        drawn_j = np.where(battery_j < state.battery_j, battery_j, battery_j - state.battery_j)
        charges = state.charges + self._gains_kwh(drawn_j, seconds) / BATTERY_KWH_PER_CAR
        state.magnets_c, state.charges = magnets_c.tolist(), charges.clip(0, FULL).tolist()
        state.distances_m, state.battery_j = distances_m.tolist(), battery_j.tolist()

    def _gains_kwh(self, drawn_j: np.ndarray, seconds: float) -> np.ndarray:
        """Per car. A coupled unit shares what its host has drawn."""
        cars = [unit.host.vehicle.cars for unit in self.units]
        drawn_kwh = drawn_j[self.hosts()] / JOULES_PER_KWH / cars
        charger = [
            unit.host.state.life.awake and "auxiliary" not in unit.state.failed
            for unit in self.units
        ]
        steady_kw = np.where(charger & (drawn_kwh == 0), CHARGING_KW_PER_CAR, -SLEEPING_KW_PER_CAR)
        gains_kwh: np.ndarray = steady_kw * seconds / 3600 - drawn_kwh
        return gains_kwh

    def _meters(self) -> tuple[np.ndarray, np.ndarray]:
        world = self.atlas.world
        return world.bodies["distance_m"], world.train_accounts["battery_j"]

    def _burdens(self) -> np.ndarray:
        """What each working unit carries, against its part of the empty train."""
        loads = np.array([unit.host.state.load for unit in self.units])
        count = BOGIES_PER_CAR * self._cars
        working = np.maximum(count - self._grounded(), 1)
        burdens: np.ndarray = (1 + loads * self._payloads) * count / working
        return burdens

    def _curvatures(self, edges: np.ndarray, along_m: np.ndarray) -> np.ndarray:
        """Of the circle through three points of the beam, in plan."""
        world = self.atlas.world
        rows = world.edges[edges]
        spots_m = (along_m + np.array([[-CHORD_M], [0], [CHORD_M]])).clip(0, rows["length_m"])
        points = world.points_m[
            rows["first_height"] + (spots_m * rows["heights_per_m"]).astype(int)
        ]
        behind, here, ahead = points[..., 0] + 1j * points[..., 1]
        turns = abs(np.angle((ahead - here) * (here - behind).conj() + 1e-9))  # none at an end
        curvatures: np.ndarray = 2 * turns / np.maximum(abs(ahead - behind), CHORD_M)
        return curvatures

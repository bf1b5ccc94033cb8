"""The power that a train needs on one hop, second by second, for any running time.

The hop is driven by ATO's own law at each of many cruising speeds, against the engine's forces.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from twin.kernel.driving_law import COAST_FLOOR, JERK_MPS3, to_run, to_stop, unpowered_mps2
from twin.kernel.jit import entry
from twin.kernel.pacing import FLAT_OUT_MPS, SLOWEST_CRUISE_MPS, starts_coasting
from twin.kernel.state import CELL_M, TICK_S, Records
from twin.kernel.world import ONBOARD
from twin.plan.journeys import Move
from twin.plan.running import Timer
from twin.plan.trips import SLOWEST_RUN

SPEEDS = 80
LAST_M, LAST_S = 1.5, 3.3  # of a stop, as ATO's forecast takes them
LOAD_STEPS = 4  # loads are rounded to quarters, so that trips share their curves

Reals = NDArray[np.float64]
Wholes = NDArray[np.int64]


class Runs(NamedTuple):
    """A row for each running time, and a column for each second since the departure."""

    power_kw: Reals  # of the motors; negative where they regenerate
    supply: Wholes


class Curve:
    def __init__(self, timer: Timer, move: Move, load: float) -> None:
        atlas, vehicle = timer.atlas, timer.vehicle
        path = atlas.path(move.start, move.routes)
        cells = atlas.cells(path, timer.index)
        (_, from_m), (_, to_m) = path.marks[0], path.marks[-1]
        mass_t = vehicle.mass_t + load * vehicle.payload_t
        self.steady_kw = vehicle.levitation_kw_per_t * mass_t + vehicle.auxiliary_kw
        self.between = cache(self._between)

        train = np.zeros(1, ONBOARD)
        train["front_m"], train["stop_m"], train["mass_kg"] = from_m, to_m, 1000 * mass_t
        peak_mps = cells["driven_mps"][int(from_m / CELL_M) : int(to_m / CELL_M) + 1].max().item()
        train["level_mps"], train["peak_mps"] = vehicle.max_speed_kmh / 3.6, peak_mps
        slowest_mps = max(SLOWEST_CRUISE_MPS, (to_m - from_m) / timer.move_s(move) / SLOWEST_RUN)
        paced_mps = np.geomspace(max(peak_mps / COAST_FLOOR, slowest_mps), slowest_mps, SPEEDS)
        cruises_mps = np.array([FLAT_OUT_MPS, *paced_mps])
        shape = len(cruises_mps), int((SLOWEST_RUN + 1) * timer.move_s(move))
        times_s, power_kw, front_m = np.zeros(shape[0]), np.zeros(shape), np.full(shape, to_m)
        vehicles = atlas.world.vehicles[timer.index : timer.index + 1]
        _drive(train, vehicles, cells, cruises_mps, times_s, power_kw, front_m)

        order = np.argsort(times_s, kind="stable")
        self._times_s, self._power_kw = times_s[order], power_kw[order]
        steps = np.searchsorted(path.starts_m[1:-1], front_m[order])
        self._supply: Wholes = atlas.world.edges["supply"][list(path.edges)][steps]

    @property
    def flat_out_s(self) -> float:
        return float(self._times_s[0])

    def _between(self, least_s: int, most_s: int) -> Runs:
        """Each is a blend of the two driven runs whose times are nearest."""
        rows = np.arange(len(self._times_s))
        at = np.interp(np.arange(least_s, most_s + 1), self._times_s, rows)
        low = np.minimum(at.astype(int), rows[-2])
        share, seconds = (
            (at - low)[:, None],
            np.minimum(np.arange(most_s), self._supply.shape[1] - 1),
        )
        power_kw, nearest = self._power_kw[:, seconds], at.round().astype(int)
        return Runs(
            np.ascontiguousarray(power_kw[low] * (1 - share) + power_kw[low + 1] * share),
            np.ascontiguousarray(self._supply[nearest][:, seconds]),
        )


class Curves:
    """It keeps each curve that it has made."""

    def __init__(self) -> None:
        self._curve = cache(Curve)

    def of(self, timer: Timer, move: Move, load: float) -> Curve:
        return self._curve(timer, move, round(load * LOAD_STEPS) / LOAD_STEPS)


@entry
def _drive(
    onboard: Records,
    vehicles: Records,
    cells: Records,
    cruises_mps: Reals,
    times_s: Reals,
    power_kw: Reals,
    fronts_m: Reals,
) -> None:
    """Fills a row of the last three for each cruising speed."""
    train, vehicle = onboard[0], vehicles[0]
    inertia_t, goal_m = train.mass_kg * vehicle.rotating / 1000, train.stop_m - LAST_M
    for row in range(len(cruises_mps)):
        train.cruise_mps = cruises_mps[row]
        front_m, speed_mps, acceleration, coasting = train.front_m, 0.0, 0.0, False
        elapsed_s = vehicle.delay_ticks * TICK_S + vehicle.lag_s
        for second in range(int(elapsed_s) + 1):
            fronts_m[row, second] = front_m
        while front_m < goal_m and elapsed_s < power_kw.shape[1] - 1:
            coasting = coasting or starts_coasting(train, speed_mps)
            wanted = min(
                to_run(train, vehicle, cells, front_m, speed_mps, coasting),
                to_stop(cells, front_m, speed_mps, acceleration, train.stop_m, 1.0),
            )
            change = JERK_MPS3 * TICK_S
            acceleration = min(max(wanted, acceleration - change), acceleration + change)
            effort = acceleration - unpowered_mps2(
                vehicle, cells, train.mass_kg, front_m, speed_mps
            )
            faster_mps = max(speed_mps + acceleration * TICK_S, 0.0)
            moved_m = 0.5 * (speed_mps + faster_mps) * TICK_S
            work_kj = effort * inertia_t * moved_m
            gain = 1.0 / vehicle.traction_efficiency if work_kj > 0.0 else vehicle.regeneration
            power_kw[row, int(elapsed_s)] += work_kj * gain
            fronts_m[row, int(elapsed_s)] = front_m
            elapsed_s += TICK_S * min((goal_m - front_m) / moved_m, 1.0)
            front_m, speed_mps = front_m + moved_m, faster_mps
        times_s[row] = elapsed_s + LAST_S

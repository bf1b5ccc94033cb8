"""The least running time of a vehicle on a path, and its energy, by the engine's forces."""

from collections.abc import Sequence
from math import ceil, sqrt

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from twin.errors import InputError
from twin.kernel.forces import resistance_mps2, traction_mps2
from twin.kernel.jit import entry
from twin.kernel.state import SPEED_STEPS, Records
from twin.kernel.tables import vehicle_table
from twin.line.vehicle import GRAVITY_MPS2, Vehicle

STEP_M = 0.5
FEWEST_STEPS, MOST_STEPS = 2_000, 2_000_000

Reals = NDArray[np.float64]
# A position in metres, and the limit in km/h and the gradient in per mille from there on.
PathPoint = tuple[float, float, float]


class Runtime(Struct, frozen=True):
    running_time_s: float
    energy_kwh: float  # traction, less what is regenerated, plus levitation and auxiliaries
    energy_alone_kwh: float  # where no other train takes what it regenerates
    traction_kwh: float
    regenerated_kwh: float
    levitation_and_auxiliary_kwh: float
    distance_m: float
    top_speed_kmh: float


def minimum_runtime(vehicle: Vehicle, path: Sequence[PathPoint], load: float = 0.0) -> Runtime:
    """From rest at the first point to rest at the last. `load` is a share of the payload."""
    table = vehicle_table((vehicle,))
    mass_kg = 1000 * (vehicle.mass_t + load * vehicle.payload_t)
    starts_m, limits_kmh, gradients = np.array(path, dtype=np.float64).T
    at_m = _grid(starts_m, vehicle.length_m)
    steps_m = np.diff(at_m)
    middles_m = at_m[:-1] + steps_m / 2
    rise_m = _heights_m(starts_m, gradients, middles_m) - _heights_m(
        starts_m, gradients, middles_m - vehicle.length_m
    )
    gravity_mps2 = -GRAVITY_MPS2 * rise_m / (vehicle.length_m * vehicle.rotating_mass_factor)

    speeds_mps = _ceiling_mps(vehicle, starts_m, limits_kmh, at_m)
    efforts_mps2 = np.zeros_like(steps_m)
    stalled = _drive(table, mass_kg, steps_m, gravity_mps2, speeds_mps, efforts_mps2)
    if stalled >= 0:
        cause = "the vehicle stalls on the gradient; it needs more traction or less load"
        raise InputError.at(f"path, at {at_m[stalled]:.0f} m", cause)
    if speeds_mps.max() > SPEED_STEPS - 1:
        cause = (
            f"the force model ends at {(SPEED_STEPS - 1) * 3.6:.1f} km/h, and this run is faster"
        )
        raise InputError.at("vehicle, max_speed_kmh", cause)

    steps_s = 2 * steps_m / (speeds_mps[:-1] + speeds_mps[1:])
    time_s = float(steps_s.sum())
    work_kwh = efforts_mps2 * steps_m * mass_kg * vehicle.rotating_mass_factor / 3.6e6
    traction_kwh = float(work_kwh[work_kwh > 0].sum()) / vehicle.traction_efficiency
    returns_kwh = np.maximum(-work_kwh, 0.0) * vehicle.regeneration_efficiency
    regenerated_kwh = float(returns_kwh.sum())
    steady_kw = vehicle.levitation_kw_per_t * mass_kg / 1000 + vehicle.auxiliary_kw
    steady_kwh = steady_kw * time_s / 3600
    reused_kwh = float(np.minimum(returns_kwh, steady_kw * steps_s / 3600).sum())
    return Runtime(
        running_time_s=round(time_s, 2),
        energy_kwh=round(traction_kwh - regenerated_kwh + steady_kwh, 3),
        energy_alone_kwh=round(traction_kwh - reused_kwh + steady_kwh, 3),
        traction_kwh=round(traction_kwh, 3),
        regenerated_kwh=round(regenerated_kwh, 3),
        levitation_and_auxiliary_kwh=round(steady_kwh, 3),
        distance_m=round(float(at_m[-1] - at_m[0]), 3),
        top_speed_kmh=round(float(speeds_mps.max()) * 3.6, 1),
    )


def _grid(starts_m: Reals, length_m: float) -> Reals:
    """Even steps, and a point wherever the front or the rear meets a change."""
    first_m, last_m = starts_m[0], starts_m[-1]
    count = min(max(ceil((last_m - first_m) / STEP_M), FEWEST_STEPS), MOST_STEPS)
    points_m = np.concatenate(
        [np.linspace(first_m, last_m, count + 1), starts_m, starts_m + length_m]
    )
    return np.unique(points_m[points_m <= last_m].round(6))


def _heights_m(starts_m: Reals, gradients: Reals, at_m: Reals) -> Reals:
    """The first gradient also lies under the train before it starts."""
    heights_m = np.concatenate([[0.0], np.cumsum(np.diff(starts_m) * gradients[:-1] / 1000)])
    behind_m = np.minimum(at_m - starts_m[0], 0.0)
    found: Reals = np.interp(at_m, starts_m, heights_m) + behind_m * gradients[0] / 1000
    return found


def _ceiling_mps(vehicle: Vehicle, starts_m: Reals, limits_kmh: Reals, at_m: Reals) -> Reals:
    """The lowest limit under the train, and the braking curves to lower ones and to the end."""
    limits_mps = np.full_like(at_m, vehicle.max_speed_kmh / 3.6)
    firsts = np.searchsorted(at_m, starts_m[:-1].round(6))
    ends = np.searchsorted(at_m, (starts_m[1:] + vehicle.length_m).round(6), side="right")
    for first, end, limit_kmh in zip(firsts, ends, limits_kmh[:-1], strict=True):
        np.minimum(limits_mps[first:end], limit_kmh / 3.6, out=limits_mps[first:end])
    limits_mps[-1] = 0.0
    # On a braking curve v² + 2 b s is constant, so the lowest value ahead is the one that binds.
    braked = 2 * vehicle.service_brake_mps2 * (at_m - at_m[0])
    lowest = np.minimum.accumulate((limits_mps**2 + braked)[::-1])[::-1]
    ceiling: Reals = np.sqrt(np.maximum(lowest - braked, 0.0))
    return ceiling


@entry
def _drive(
    vehicles: Records,
    mass_kg: float,
    steps_m: Reals,
    gravity_mps2: Reals,
    speeds_mps: Reals,
    efforts_mps2: Reals,
) -> int:
    """Lowers `speeds_mps` to what full traction reaches. Gives the step of a stall, or else -1."""
    vehicle = vehicles[0]
    speeds_mps[0] = 0.0
    for i in range(len(steps_m)):
        before = after = speeds_mps[i]
        resistance = 0.0
        for _ in range(3):  # the forces act at the step's mean speed
            mean = (before + after) / 2
            resistance = resistance_mps2(vehicle, mass_kg, mean)
            net = traction_mps2(vehicle, mass_kg, mean) + gravity_mps2[i] - resistance
            after = min(sqrt(max(before**2 + 2 * net * steps_m[i], 0.0)), speeds_mps[i + 1])
        if after == 0.0 and (speeds_mps[i + 1] > 0.0 or before == 0.0):
            return i
        speeds_mps[i + 1] = after
        net = (after**2 - before**2) / (2 * steps_m[i])
        efforts_mps2[i] = net + resistance - gravity_mps2[i]
    return -1

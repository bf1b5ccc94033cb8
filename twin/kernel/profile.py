"""What a train knows of its path: limits, gradients and braking curves, cell by cell."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from twin.kernel.driving_law import (
    EMERGENCY_SHARE,
    FAR_CELLS,
    PREVIEW_S,
    SERVICE_SHARE,
    SPEED_MARGIN_MPS,
)
from twin.kernel.protection import fill_permitted
from twin.kernel.state import CELL_M, Records
from twin.kernel.world import CELL, World
from twin.line.path import Path
from twin.line.vehicle import GRAVITY_MPS2, REACTION_S

POSITION_ALLOWANCE_M = 15.0  # gradients this near a train count as under it
LEAST_RATE_MPS2 = 0.05
# In bad weather ATO plans with these, and so keeps within 0.6 m/s² (DB61 6.39, SMTC 10.17).
GENTLE_MPS, GENTLE_ACCELERATION_MPS2, GENTLE_BRAKING_MPS2 = 78 / 3.6, 0.5, 0.45


class Limits(NamedTuple):
    """The temporary ones on a path."""

    speeds: tuple[tuple[int, float], ...] = ()  # a section, and a speed in m/s
    gentle: tuple[int, ...] = ()  # sections


NO_LIMITS = Limits()


def _cells(length_m: float) -> int:
    return int(np.ceil(length_m / CELL_M))


def _lowest(values: Records, behind: int, ahead: int) -> Records:
    """The minimum over a window of cells around each cell."""
    padded = np.pad(values, (behind, ahead), mode="edge")
    return sliding_window_view(padded, behind + ahead + 1).min(axis=1)


def _work(rate_mps2: Records) -> Records:
    """The running sum of 2 a dx: between two points, braking takes its difference off v²."""
    return np.concatenate(([0.0], np.cumsum(2 * CELL_M * rate_mps2[:-1])))


def _envelope(speed_mps: Records, work: Records) -> Records:
    """The squared speed from which braking meets every speed from there on."""
    return np.minimum.accumulate((speed_mps**2 + work)[::-1])[::-1] - work


def _survey(world: World, path: Path, grid_m: Records, limits: Limits) -> tuple[Records, Records]:
    """The height at the start of each cell, and the lowest limit within it."""
    heights_m, limits_mps = np.empty(len(grid_m)), np.full(len(grid_m), np.inf)
    for index, start_m in zip(path.edges, path.starts_m, strict=False):
        edge = world.edges[index]
        count = round(edge["length_m"] * edge["heights_per_m"]) + 1
        first, last = _cells(start_m), _cells(start_m + edge["length_m"]) + 2
        heights_m[first:last] = np.interp(
            (grid_m[first:last] - start_m) * edge["heights_per_m"],
            np.arange(count),
            world.heights_m[edge["first_height"] : edge["first_height"] + count],
        )
        zones = world.zones[edge["first_zone"] : edge["end_zone"]].tolist()
        zones += [
            (0.0, edge["length_m"], mps) for at, mps in limits.speeds if at == edge["section"]
        ]
        for from_m, to_m, limit in zones:
            covered = limits_mps[int((start_m + from_m) / CELL_M) : _cells(start_m + to_m)]
            np.minimum(covered, limit, out=covered)
    return heights_m, limits_mps


def _gentle(world: World, path: Path, count: int, limits: Limits, length_m: float) -> Records:
    """The cells in which any part of the train is where it must run gently."""
    usual = np.ones(count, bool)
    for edge, start_m, end_m in zip(path.edges, path.starts_m, path.starts_m[1:], strict=False):
        if world.edges[edge]["section"] in limits.gentle:
            usual[int(start_m / CELL_M) : _cells(end_m + length_m) + 1] = False
    return ~usual


def build_profile(
    world: World, path: Path, vehicle_index: int, obey_limits: bool, limits: Limits = NO_LIMITS
) -> Records:
    vehicles = world.vehicles[vehicle_index : vehicle_index + 1]
    vehicle = vehicles[0]
    length_m = vehicle["length_m"]
    grid_m = np.arange(_cells(path.length_m) + 2) * CELL_M
    heights_m, limits_mps = _survey(world, path, grid_m, limits)
    cells = np.zeros(len(grid_m), CELL)

    # A limit applies until the rear has left it.
    limits_mps = np.minimum(_lowest(limits_mps, _cells(length_m), 0), vehicle["top_mps"])
    cells["limit_mps"] = limits_mps if obey_limits else vehicle["top_mps"]
    rise_m = heights_m - np.interp(grid_m - length_m, grid_m, heights_m)
    cells["gravity_mps2"] = -GRAVITY_MPS2 * rise_m / (length_m * vehicle["rotating"])

    # The worst gradient is the steepest fall anywhere under the train; a rise earns no credit.
    fall = np.maximum(-GRAVITY_MPS2 * np.diff(heights_m, append=heights_m[-1]) / CELL_M, 0.0)
    near = _cells(POSITION_ALLOWANCE_M)
    under = -_lowest(-fall, _cells(length_m) + near, near)
    unbraked_s = REACTION_S + vehicle["cut_off_s"] + vehicle["build_up_s"]
    cells["downhill_mps2"] = -_lowest(-under, 0, _cells(unbraked_s * vehicle["top_mps"]))
    emergency = np.maximum(vehicle["emergency_mps2"] - under, LEAST_RATE_MPS2)
    service = np.minimum(
        SERVICE_SHARE * (vehicle["service_mps2"] - under), EMERGENCY_SHARE * emergency
    )
    gentle = _gentle(world, path, len(cells), limits, length_m)
    service[gentle] = np.minimum(service[gentle], GENTLE_BRAKING_MPS2)
    cells["acceleration_mps2"] = vehicle["acceleration_mps2"]
    cells["acceleration_mps2"][gentle] = min(vehicle["acceleration_mps2"], GENTLE_ACCELERATION_MPS2)
    cells["emergency_work"] = _work(emergency)
    rise = np.maximum(GRAVITY_MPS2 * np.diff(heights_m, append=heights_m[-1]) / CELL_M, 0.0)
    longest = _cells(world.vehicles["length_m"].max() / 2)  # of single units; the longest is two
    cells["uphill_work"] = _work(-_lowest(-rise, near, longest + near))
    service = np.maximum(service, LEAST_RATE_MPS2 / 2)
    cells["service_work"] = _work(service)
    cells["far_downhill_mps2"] = -_lowest(-cells["downhill_mps2"], 0, FAR_CELLS)
    cells["far_rate_mps2"] = -_lowest(-service, 0, FAR_CELLS)
    fill_permitted(
        vehicles, cells, _envelope(cells["limit_mps"].astype(float), cells["emergency_work"])
    )

    # ATO closes on a lower speed gradually, so it aims to be there a little early.
    permitted = _lowest(cells["permitted_mps"].astype(float), 2, 1)
    ceiling = np.maximum(permitted - SPEED_MARGIN_MPS, permitted / 2)
    ceiling[gentle] = np.minimum(ceiling[gentle], GENTLE_MPS)
    early = (ceiling * 1.5 * PREVIEW_S / CELL_M).astype(int)
    driven = ceiling.copy()
    for shift in range(1, early.max() + 1):
        earlier = driven[:-shift]
        np.minimum(earlier, ceiling[shift:], out=earlier, where=early[shift:] >= shift)
    cells["driven_mps"] = np.sqrt(_envelope(driven, cells["service_work"]))
    return cells

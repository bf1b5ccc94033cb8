"""ATP for a follower: relative braking distance (GBT 6.3.2.1 c), and closing up to a coupler.

The leader is taken to have braked at its strongest from the moment that it sent its last message,
and never more gently than the follower is sure to. The gap of two such trains shrinks ever faster
until the leader stands, so it is least either now or when both are at rest. The derivation is in
docs/reference/coupling.md.
"""

from math import sqrt

from twin.kernel.cells import uphill_work_at
from twin.kernel.jit import compiled
from twin.kernel.odometry import ODOMETRY_BOUND, SPEED_BOUND_MPS
from twin.kernel.state import TICK_S, Protection, Record, Records

REST_GAP_M = 2.0  # left in the worst case; it covers a leader that rolls back
FORGOTTEN_M = 1e9  # behind the path's start: no message has placed the leader
COUPLING_MPS = 5 / 3.6  # WP 5.9.2
CLOSING_MPS, CLOSING_MPS2, LAST_M = 25 / 3.6, 0.45, 3.0


@compiled
def least_stopping_m(cells: Records, rear_m: float, speed_mps: float, braking_mps2: float) -> float:
    """A lower bound on how far a leader runs.

    Reckoning with the rises over too long a way gives too short a way, and the reverse.
    """
    run_m, start = 0.0, uphill_work_at(cells, rear_m)
    for _ in range(4):  # so the last is too short
        uphill = uphill_work_at(cells, rear_m + run_m) - start
        run_m = max(speed_mps**2 - uphill, 0.0) / (2 * braking_mps2)
    return run_m


@compiled
def take_leader(
    train: Record, vehicle: Record, cells: Records, rear_m: float, message: Record
) -> None:
    slowest_mps = max(message.speed_mps * (1.0 - ODOMETRY_BOUND) - SPEED_BOUND_MPS, 0.0)
    braking_mps2 = max(message.second_m, vehicle.emergency_mps2)
    train.leader_tick, train.leader_rear_m = message.sent_tick, rear_m
    train.leader_mps2, train.leader_braking_mps2 = message.third, braking_mps2
    train.leader_rest_m = rear_m + least_stopping_m(cells, rear_m, slowest_mps, braking_mps2)


@compiled
def leader_danger_m(train: Record, disabled: int, tick: int) -> float:
    """What the follower must be able to stop short of. It stays put while no message comes."""
    rest_m = train.leader_rest_m
    if disabled & Protection.MESSAGE_AGE.value:
        rest_m += train.peer_mps * (tick - train.leader_tick) * TICK_S
    danger_m: float = max(rest_m, train.reported_rear_m) - REST_GAP_M
    return danger_m


@compiled
def closing_permits_mps(train: Record) -> float:
    run_m = max(train.coupler_m - LAST_M, 0.0)
    return min(sqrt(COUPLING_MPS**2 + 2 * CLOSING_MPS2 * run_m), CLOSING_MPS)

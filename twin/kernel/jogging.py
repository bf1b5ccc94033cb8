"""ATO's jog: a few metres either way at a crawl, to a mark or as a test (DB61 6.6, WP 6.2.2)."""

from twin.kernel.cells import gravity_at
from twin.kernel.driving import HALTING_MPS2, HOLDING_MPS2
from twin.kernel.driving_law import JERK_MPS3
from twin.kernel.forces import build_up, resistance_mps2
from twin.kernel.jit import compiled
from twin.kernel.odometry import at_standstill
from twin.kernel.state import PIPELINE, TICK_S, Brake, Record, Records, Wake

JOG_MPS, JOG_MPS2 = 0.5, 0.15  # far below the 5 km/h of WP table 6.4-2
CLOSING_S = 3.5  # the speed is what would cover the rest of the way in this time
SETTLING_S = 1.2  # a difference in speed is closed over this time
NEAR_M = 0.04


@compiled
def jog(train: Record, vehicle: Record, cells: Records, backwards: bool, tick: int) -> int:
    """Sets the demand for the next tick. The jog is over at the next standstill."""
    delayed = train.demands[(tick - 1 - vehicle.delay_ticks) % PIPELINE]
    train.effort_mps2 = build_up(vehicle, train.effort_mps2, delayed)
    sign, speed_mps = -1.0 if backwards else 1.0, train.measured_mps
    late_s = vehicle.delay_ticks * TICK_S + vehicle.lag_s
    left_m = sign * (train.jog_m - train.front_m) - speed_mps * late_s
    unpowered = sign * gravity_at(cells, train.front_m)
    unpowered -= resistance_mps2(vehicle, train.mass_kg, speed_mps)
    unable = train.brake != Brake.OFF.value or train.power_lost == 1.0
    train.halted = train.halted or unable or left_m < NEAR_M
    wanted = HOLDING_MPS2 if speed_mps == 0.0 else min(train.wanted_mps2, HALTING_MPS2)
    if not train.halted:
        soon_mps = speed_mps + train.wanted_mps2 * late_s * (speed_mps > 0.0)
        wanted = min((min(JOG_MPS, left_m / CLOSING_S) - soon_mps) / SETTLING_S, JOG_MPS2)
    change = JERK_MPS3 * TICK_S
    train.wanted_mps2 = min(max(wanted, train.wanted_mps2 - change), train.wanted_mps2 + change)
    train.speed_mps = speed_mps
    train.demand_mps2 = train.demands[tick % PIPELINE] = train.wanted_mps2 - unpowered
    train.jogging = not (train.halted and at_standstill(train))
    return 0 if train.jogging else Wake.JOGGED.value

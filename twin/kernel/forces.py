"""The force model of a vehicle. Physics applies it to the truth, and ATO to its estimates."""

from twin.kernel.jit import compiled
from twin.kernel.state import SPEED_STEPS, TICK_S, Record


@compiled
def resistance_mps2(vehicle: Record, mass_kg: float, speed_mps: float) -> float:
    terms = vehicle.resistance_n
    force_n: float = terms[0] + speed_mps * (terms[1] + speed_mps * terms[2])
    return force_n / (mass_kg * vehicle.rotating)


@compiled
def traction_mps2(vehicle: Record, mass_kg: float, speed_mps: float) -> float:
    """The most that the motors give. The drive holds a light train to the rated acceleration."""
    step = min(int(speed_mps), SPEED_STEPS - 2)
    low, high = vehicle.traction_n[step], vehicle.traction_n[step + 1]
    force_n = low + (high - low) * (speed_mps - step)
    rated = vehicle.acceleration_mps2 + resistance_mps2(vehicle, mass_kg, speed_mps)
    return min(force_n / (mass_kg * vehicle.rotating), rated)


@compiled
def build_up(vehicle: Record, effort_mps2: float, demand_mps2: float) -> float:
    """The effort one tick later: it follows the demand with a first-order lag."""
    share: float = TICK_S / (TICK_S + vehicle.lag_s)
    return effort_mps2 + share * (demand_mps2 - effort_mps2)

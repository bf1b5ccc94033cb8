"""Two units together: where a virtual pair stands, and the train that a coupler makes (WP 5.9)."""

from itertools import product
from math import ceil

import numpy as np

from twin.line.model import Line
from twin.line.vehicle import DOORS_PER_CAR, Vehicle

LEAST_GAP_M = 12.0  # between the standing units of a virtual pair
COUPLER_GAP_M = 0.1  # between the bodies of mechanically coupled ones
STEEPEST_COUPLING = 0.002  # WP 5.9.1


def door_pitch_m(vehicle: Vehicle) -> float:
    return vehicle.length_m / (DOORS_PER_CAR * vehicle.cars)


def follower_offset_m(leader: Vehicle, follower: Vehicle | None = None) -> float:
    """From the stop mark back to the follower's front, whose doors then face platform doors."""
    pitch_m = door_pitch_m(follower or leader)
    return pitch_m * ceil((leader.length_m + LEAST_GAP_M) / pitch_m)


def pair_length_m(leader: Vehicle, follower: Vehicle) -> float:
    return follower_offset_m(leader, follower) + follower.length_m


def formation_id(one: Vehicle, other: Vehicle, dead: bool = False) -> str:
    return f"{one.id}+{other.id}{' (dead)' * dead}"


def formation(one: Vehicle, other: Vehicle, dead: bool = False) -> Vehicle:
    """The new train data (WP 5.9.3). A `dead` other unit is braked through the coupler, and gives
    no traction.
    """
    both = one, other
    curves = [np.array(unit.traction_kmh_n).T for unit in both[: 2 - dead]]
    speeds_kmh = sorted({float(kmh) for curve in curves for kmh in curve[0]})
    forces_n = np.sum([np.interp(speeds_kmh, *curve) for curve in curves], axis=0).tolist()
    constant, linear, square = np.add(one.resistance_n, other.resistance_n).tolist()
    return Vehicle(
        id=formation_id(one, other, dead),
        name=f"{one.name} + {other.name}",
        name_zh=f"{one.name_zh} + {other.name_zh}",
        cars=one.cars + other.cars,
        length_m=one.length_m + COUPLER_GAP_M + other.length_m,
        mass_t=one.mass_t + other.mass_t,
        payload_t=one.payload_t + other.payload_t,
        capacity=one.capacity + other.capacity,
        auxiliary_kw=one.auxiliary_kw + other.auxiliary_kw,
        traction_kmh_n=tuple(zip(speeds_kmh, forces_n, strict=True)),
        resistance_n=(constant, linear, square),
        **{name: min(getattr(unit, name) for unit in both) for name in _LEAST},
        **{name: max(getattr(unit, name) for unit in both) for name in _MOST},
    )


_LEAST = (
    *("max_acceleration_mps2", "service_brake_mps2", "emergency_brake_mps2"),
    *("max_speed_kmh", "traction_efficiency", "regeneration_efficiency"),
)
_MOST = (
    *("width_m", "height_m", "rotating_mass_factor", "levitation_kw_per_t"),
    *("brake_delay_s", "brake_build_up_s", "traction_cut_off_s", "emergency_build_up_s"),
    *("brake_noise", "odometry_noise"),
)


def train_types(line: Line) -> tuple[Vehicle, ...]:
    """The line's vehicles, and then every formation of two of them."""
    pairs = product(line.vehicles, line.vehicles, (False, True))
    return *line.vehicles, *(formation(*pair) for pair in pairs)

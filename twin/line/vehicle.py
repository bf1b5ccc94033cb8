"""A type of train unit, as data."""

from msgspec import Struct

GRAVITY_MPS2 = 9.80665
DOORS_PER_CAR = 2  # on each side
REACTION_S = 0.75  # of ATP, the tick included; GBT 13.1.3.6


class Vehicle(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """Braking rates are what the brakes give on level track, whatever the load."""

    id: str = "vehicle"
    name: str
    name_zh: str = ""
    cars: int = 1
    length_m: float
    width_m: float = 2.3
    height_m: float = 3.6
    mass_t: float  # empty
    payload_t: float = 0.0  # full load
    capacity: int = 0  # passengers at full load
    rotating_mass_factor: float = 1.0
    max_speed_kmh: float
    traction_kmh_n: tuple[tuple[float, float], ...]  # interpolated linearly
    resistance_n: tuple[float, float, float]  # A + B v + C v², v in m/s
    max_acceleration_mps2: float = 1.0  # WP 3.4.4
    service_brake_mps2: float = 1.0  # WP 3.4.4
    emergency_brake_mps2: float = 1.2  # guaranteed; WP 3.4.4
    brake_delay_s: float = 0.4  # dead time of traction and service brake
    brake_build_up_s: float = 0.9  # then the time to 90% of the demand
    traction_cut_off_s: float = 0.3
    emergency_build_up_s: float = 1.6  # WP 3.4.4
    brake_noise: float = 0.02  # standard deviation, as a share of the demand
    odometry_noise: float = 0.004  # standard deviation, as a share of the distance
    traction_efficiency: float = 0.75
    regeneration_efficiency: float = 0.5
    levitation_kw_per_t: float = 0.0
    auxiliary_kw: float = 0.0

    def runaway_mps(self, fall: float) -> float:
        """The speed that it can gain down a gradient before the emergency brake holds."""
        powered_s = REACTION_S + self.traction_cut_off_s
        falling_s = powered_s + self.emergency_build_up_s
        return self.max_acceleration_mps2 * powered_s + GRAVITY_MPS2 * fall * falling_s

"""The limits that each subsystem is held to (SMTC 7.1)."""

from twin.maintenance.assets import TRAITS, Location, Subsystem
from twin.maintenance.reliability import Limits

MTBF_H: dict[Subsystem, float] = {  # SMTC 7.1.1
    "ats": 3.5e3,
    "peripherals": 1e4,
    "onboard": 1e5,
    "stc": 1e5,
    "radio": 5e4,
}
MTTR_H: dict[Location, float] = {  # SMTC 7.1.4
    "onboard": 0.5,
    "centre": 0.75,
    "station": 0.75,
    "trackside": 4.0,
    "radio": 0.5,
}
SYSTEM_AVAILABILITY = 0.9998  # SMTC 7.1.2
# What makes up the train control system (WP 3.4.3). No part may be less available than the whole.
SYSTEM: tuple[Subsystem, ...] = *MTBF_H, "trackside", "power"
AVAILABILITY: dict[Subsystem, float] = {
    **dict.fromkeys(SYSTEM, SYSTEM_AVAILABILITY),
    "sleep_wake": 0.995,  # SMTC 7.1.3
}

LIMITS: dict[Subsystem, Limits] = {
    subsystem: Limits(MTBF_H.get(subsystem), MTTR_H[location], AVAILABILITY.get(subsystem))
    for subsystem, location, _ in TRAITS.values()
    if subsystem and location
}

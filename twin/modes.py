"""The driving modes with their transitions, and the causes of emergency braking with releases."""

from enum import StrEnum
from typing import Literal, NamedTuple

Mode = Literal["FAM", "CAM", "AM", "CM", "RM", "RRM", "EUM"]

MANNED: tuple[Mode, ...] = "AM", "CM", "RM", "EUM"
BY_SIGNALS: tuple[Mode, ...] = "RM", "RRM", "EUM"  # under fixed block; SMTC 9.3 b
BY_HAND: tuple[Mode, ...] = "CM", "RM"  # a user can take the handle


class Transition(NamedTuple):
    at_rest: bool = False  # a moving train is braked first; WP table 6.4-2, rows 7, 14 and 19
    contact: bool = False  # with the centre, by radio
    located: bool | None = None  # whether the train must know its position, or have lost it


_AUTHORISED = Transition(contact=True, located=True)
_AT_REST = Transition(at_rest=True)

# SMTC table 1, then RRM (DB61 6.31), then the cut-out switch.
TRANSITIONS: dict[tuple[Mode, Mode], Transition] = {
    ("RM", "CM"): _AUTHORISED,
    ("CM", "RM"): _AT_REST,
    ("CM", "AM"): _AUTHORISED,
    ("CM", "FAM"): _AUTHORISED,
    ("AM", "RM"): _AT_REST,
    ("AM", "CM"): Transition(),
    ("FAM", "CM"): _AT_REST,
    ("FAM", "CAM"): Transition(at_rest=True, contact=True, located=True),
    ("CAM", "RM"): _AT_REST,
    ("CAM", "CM"): _AT_REST,
    ("FAM", "RRM"): Transition(at_rest=True, contact=True, located=False),
    ("RRM", "FAM"): _AUTHORISED,
    ("RRM", "RM"): _AT_REST,
    ("FAM", "EUM"): _AT_REST,
    ("CAM", "EUM"): _AT_REST,
    ("AM", "EUM"): _AT_REST,
    ("CM", "EUM"): _AT_REST,
    ("RM", "EUM"): _AT_REST,
    ("RRM", "EUM"): _AT_REST,
    ("EUM", "RM"): _AT_REST,
}

BrakeCause = Literal[
    "overspeed",
    "authority",  # it came too fast towards the end of its authority
    "radio_silence",
    "dispatcher",
    "withdrawn",  # its authority was cut back, or a limit put on, too near to brake for
    "repeated_overspeed",
    "rollback",
    "unexpected_movement",
    "integrity",
    "speed_unknown",
    "position_lost",
    "atp_failure",
    "ato_failure",
    "vehicle_network",
    "mode_change",
    "creep_ended",
    "driver",  # in EUM, by the driver's own hand
    "protected_zone",
    "obstacle",
    "overshoot",
    "jog_failed",
    "emergency_device",
    "door_status",
    "brake_failure",
    "levitation",
    "depot_fire",
    "maintenance",
    "wake_failed",
    "wash_plant",
    "leader",  # it came too fast towards where its leader could stop
    "coupling",  # it is held for a mechanical coupling
    "coupling_broken",
]


class Release(StrEnum):
    """What releases an emergency brake. Each needs a standstill (CJJ 5.1.4)."""

    STANDSTILL = "standstill"  # nothing more; a user at the handle must leave traction
    CONTACT = "contact"  # a fresh authority
    ORDER = "order"  # `train.release_brake`
    REPAIR = "repair"  # the repair and then the order, or a mode that does without the part
    MODE = "mode"  # a change of mode
    CLEARED = "cleared"  # the end of its cause


# WP table 6.4-2, GBT 7.2.2.8 to 7.2.2.10, DB61 6.29 and 6.31, SMTC 10.12.3.
RELEASES: dict[BrakeCause, Release] = {
    "overspeed": Release.STANDSTILL,
    "authority": Release.ORDER,
    "radio_silence": Release.CONTACT,
    "dispatcher": Release.ORDER,
    "withdrawn": Release.STANDSTILL,
    "repeated_overspeed": Release.MODE,
    "rollback": Release.REPAIR,
    "unexpected_movement": Release.REPAIR,
    "integrity": Release.REPAIR,
    "speed_unknown": Release.REPAIR,
    "position_lost": Release.MODE,
    "atp_failure": Release.REPAIR,
    "ato_failure": Release.REPAIR,
    "vehicle_network": Release.REPAIR,
    "mode_change": Release.STANDSTILL,
    "creep_ended": Release.MODE,
    "driver": Release.STANDSTILL,
    "protected_zone": Release.CLEARED,
    "obstacle": Release.REPAIR,
    "overshoot": Release.ORDER,
    "jog_failed": Release.ORDER,
    "emergency_device": Release.REPAIR,
    "door_status": Release.REPAIR,
    "brake_failure": Release.REPAIR,
    "levitation": Release.REPAIR,
    "depot_fire": Release.REPAIR,
    "maintenance": Release.CLEARED,
    "wake_failed": Release.REPAIR,
    "wash_plant": Release.CLEARED,
    "leader": Release.STANDSTILL,
    "coupling": Release.CLEARED,
    "coupling_broken": Release.STANDSTILL,
}

"""The record arrays that the kernel works on, grouped by who may read them.

Truth is read by physics, the sensors and the safety monitor. A controller reads its own belief and
the map, never the truth.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

Record = Any  # one row of a record array
Records = np.ndarray[Any, np.dtype[Any]]

TICK_S = 0.2
TICKS_PER_S = 5
GRAVITY_MPS2 = 9.80665
NONE = -1  # in place of an index
CELL_M = 5.0  # the grid of heights and of profiles
SPEED_STEPS = 64  # of 1 m/s, in the traction tables
PIPELINE = 16  # ticks of brake delay that a vehicle can have
IN_FLIGHT = 8  # messages under way to or from one train
PIECES_PER_TRAIN = 16


def ticks(seconds: float) -> int:
    return round(seconds * TICKS_PER_S)


class Wake(IntEnum):
    """Why the kernel hands a train to Python. Bits of `World.wakes`."""

    VIOLATION = 1
    BRAKED = 2
    ORDER = 4  # a new order came with the authority
    CONTACT = 8  # at a standstill and in contact again, after radio silence
    REGISTERING = 16  # the STC heard from a train that it does not manage yet
    REAR_CLEAR = 32  # the reported rear passed `release_m`
    REPORTED_STANDING = 64
    FRONT_NEAR = 128  # the reported front passed `trigger_m`
    TIMING_POINT = 256
    ARRIVED = 512


class Brake(IntEnum):
    """Why the emergency brake is on."""

    OFF = 0
    OVERSPEED = 1
    AUTHORITY = 2
    RADIO_SILENCE = 3
    DISPATCHER = 4


class Order(IntEnum):
    """What the centre last told a train, sent with each authority."""

    NONE = 0
    BRAKE = 1
    RELEASE = 2


class Hazard(IntEnum):
    """What the safety monitor found. Bits of `watch.found`."""

    COLLISION = 1
    OVERSPEED = 2
    DANGER_POINT = 4
    SWITCH_UNDER_TRAIN = 8
    DOOR = 16


class Protection(IntEnum):
    """What can be disabled, to show that the safety monitor notices. Bits of `control.disabled`."""

    SPEED_LIMITS = 1
    TRAIN_SEPARATION = 2
    END_OF_AUTHORITY = 4
    SWITCH_LOCKING = 8
    DOOR_INTERLOCK = 16


def _record(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


_REAL, _INT, _FLAG, _SEED = "<f8", "<i8", "?", "<u8"

# The track and the vehicles, which never change.

EDGE = _record(
    length_m=_REAL,
    onward=(_INT, 2),  # the next edge, by the position of `facing`
    facing=_INT,  # the switch whose toe this edge runs into
    leg_switch=(_INT, 2),  # the switch whose leg this is, at the edge's start and at its end
    leg_position=(_INT, 2),
    signal=_INT,  # at its end
    section=_INT,
    platform_mark_m=_REAL,  # far away without a platform
    first_height=_INT,
    heights_per_m=_REAL,
    first_balise=_INT,  # its balises end with one at infinity
    first_zone=_INT,
    end_zone=_INT,
)
ZONE = _record(from_m=_REAL, to_m=_REAL, limit_mps=_REAL)
VEHICLE = _record(
    length_m=_REAL,
    empty_kg=_REAL,
    rotating=_REAL,
    top_mps=_REAL,
    traction_n=(_REAL, SPEED_STEPS),
    runaway_mps2=(
        _REAL,
        SPEED_STEPS,
    ),  # the most it can accelerate on the level, from this speed up
    resistance_n=(_REAL, 3),
    acceleration_mps2=_REAL,
    service_mps2=_REAL,
    emergency_mps2=_REAL,
    delay_ticks=_INT,
    lag_s=_REAL,
    cut_off_s=_REAL,
    build_up_s=_REAL,
    brake_noise=_REAL,
    odometry_noise=_REAL,
    traction_efficiency=_REAL,
    regeneration=_REAL,
    levitation_w_per_kg=_REAL,
    auxiliary_w=_REAL,
)

# The map: each train's path, and its profile in cells along it.

MAP = _record(first_step=_INT, end_step=_INT, first_cell=_INT, end_cell=_INT)
STEP = _record(edge=_INT, start_m=_REAL, end_m=_REAL)
CELL = _record(
    limit_mps=_REAL,  # the lowest under a train whose front is in the cell
    gravity_mps2=_REAL,  # along the track, on that train
    downhill_mps2=_REAL,  # the worst of gravity before an emergency brake takes hold
    emergency_work=_REAL,  # the running sum of 2 x deceleration x distance, in (m/s)²
    service_work=_REAL,
    permitted_mps=_REAL,  # ATP brakes above this
    driven_mps=_REAL,  # ATO stays below this
)

# Truth.

BODY = _record(
    awake=_FLAG,
    doors_open=_FLAG,
    vehicle=_INT,
    edge=_INT,  # of the front
    along_m=_REAL,
    tail_edge=_INT,
    tail_along_m=_REAL,
    speed_mps=_REAL,
    acceleration_mps2=_REAL,
    moved_m=_REAL,  # in the last tick
    mass_kg=_REAL,
    demands=(_REAL, PIPELINE),
    effort_mps2=_REAL,  # traction, or service brake when negative, as built up so far
    response_error=_REAL,
    braking_s=_REAL,  # since the emergency brake was applied
    odometer_error=_REAL,
    next_balise=_INT,
    balise_edge=_INT,  # of the balise passed in the last tick
    balise_m=_REAL,
    past_balise_m=_REAL,
    distance_m=_REAL,
    energy_j=_REAL,
    seed=_SEED,
)
SWITCH = _record(position=_INT, settled_tick=_INT, length_m=_REAL)  # it bends until `settled_tick`
WATCH = _record(
    found=_INT,
    new=_INT,
    passed=_INT,
    acceleration_mps2=_REAL,
    jerk_mps3=_REAL,
    stop_edge=_INT,
    stop_tick=_INT,
    stop_error_m=_REAL,
)

# Belief: what the train and the STC each know, and the messages between them.

ONBOARD = _record(
    radio_on=_FLAG,
    leg=_INT,  # numbers the paths of this train; a message about another one is void
    step=_INT,
    front_m=_REAL,
    uncertainty_m=_REAL,
    since_balise_m=_REAL,
    scale_correction=_REAL,  # of the odometer, learnt between balises
    measured_mps=_REAL,
    speed_mps=_REAL,  # filtered
    slow_ticks=_INT,
    mass_kg=_REAL,  # as weighed
    end_m=_REAL,  # of the authority
    danger_m=_REAL,
    heard_tick=_INT,  # when the newest authority was sent
    order=_INT,
    order_serial=_INT,
    brake=_INT,
    driving=_FLAG,  # cleared to run to `stop_m`
    halted=_FLAG,  # has finished braking, and holds
    stop_m=_REAL,
    due_m=_REAL,  # the next timing point
    due_tick=_INT,
    level_mps=_REAL,
    cruise_mps=_REAL,
    peak_mps=_REAL,
    coasting=_FLAG,
    review_tick=_INT,
    wanted_mps2=_REAL,
    demand_mps2=_REAL,
    demands=(_REAL, PIPELINE),
    effort_mps2=_REAL,
    response_error=_REAL,  # learnt: how much stronger traction and brake are than demanded
)
TRACKED = _record(
    registered=_FLAG,
    standing=_FLAG,
    leg=_INT,
    step=_INT,  # under the reported rear
    length_m=_REAL,
    front_m=_REAL,
    uncertainty_m=_REAL,
    brake=_INT,
    heard_tick=_INT,
    signal_m=_REAL,  # the first signal at danger, or the buffer stop
    locked_m=_REAL,  # the end of what is locked and proved, overlap included
    release_m=_REAL,
    trigger_m=_REAL,
    order=_INT,
    order_serial=_INT,
)
REPORT = _record(
    due_tick=_INT,
    sent_tick=_INT,
    leg=_INT,
    front_m=_REAL,
    uncertainty_m=_REAL,
    brake=_INT,
    standing=_FLAG,
)
AUTHORITY = _record(
    due_tick=_INT,
    sent_tick=_INT,
    leg=_INT,
    end_m=_REAL,
    danger_m=_REAL,
    order=_INT,
    order_serial=_INT,
)
RADIO = _record(delay_s=_REAL, jitter_s=_REAL, loss=_REAL, last_due_tick=_INT, seed=_SEED)
CONTROL = _record(disabled=_INT, traced=_INT, surveyed=_FLAG, pieces=_INT, extents=_INT)

# Working space: lists of what lies on each segment, and the trace.

PIECE = _record(train=_INT, edge=_INT, next=_INT, from_m=_REAL, to_m=_REAL)
TRACE = _record(
    tick=_INT,
    train=_INT,
    edge=_INT,
    along_m=_REAL,
    tail_edge=_INT,
    tail_along_m=_REAL,
    speed_mps=_REAL,
)


class World(NamedTuple):
    edges: Records
    heights_m: Records
    balises_m: Records
    zones: Records
    vehicles: Records

    maps: Records
    steps: Records
    cells: Records

    bodies: Records
    switches: Records
    clearances: Records  # per signal, the trains it has cleared for; at danger when zero
    axles: Records  # per section, the trains counted in and not yet out
    watches: Records

    onboard: Records
    tracked: Records
    reports: Records  # [train, slot]
    authorities: Records
    radios: Records
    control: Records  # one row
    wakes: Records

    pieces: Records  # the monitor's
    first_piece: Records
    extents: Records  # the STC's
    first_extent: Records
    trace: Records


# The arrays that a checkpoint holds. The others follow from the line and the trains' paths.
MUTABLE = (
    *("bodies", "switches", "clearances", "axles", "watches"),
    *("onboard", "tracked", "reports", "authorities", "radios"),
)

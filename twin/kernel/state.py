"""The kernel's constants, and the codes that its records hold."""

from enum import IntEnum

from twin.kernel.records import Record as Record
from twin.kernel.records import Records as Records

TICK_S = 0.2
TICKS_PER_S = 5
NONE = -1  # in place of an index
CELL_M = 5.0  # the grid of heights and of profiles
SPEED_STEPS = 64  # of 1 m/s, in the traction tables
PIPELINE = 16  # ticks of brake delay that a vehicle can have
NEVER = -(2**62)  # as a tick
PIECES_PER_TRAIN = 16
MOST_OBSTACLES = 200
SENSORS = 4  # of speed: two kinds at either end; SMTC 8.4.2, 8.4.3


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
    RADIO = 1024  # the health of its links has changed
    SENSORS = 2048  # one was outvoted, or the position is known again
    STOOD = 4096  # it has come to a standstill under the emergency brake
    SIGNAL_PASSED = 8192  # by a train under fixed block, or one that was put back too late
    JOGGED = 16384
    OBSTACLE = 32768  # it has seen one that is not known yet, or struck one


class Brake(IntEnum):
    """Why the emergency brake is on."""

    OFF = 0
    OVERSPEED = 1
    AUTHORITY = 2
    RADIO_SILENCE = 3
    DISPATCHER = 4
    WITHDRAWN = 5
    REPEATED_OVERSPEED = 6
    ROLLBACK = 7
    UNEXPECTED_MOVEMENT = 8
    INTEGRITY = 9
    SPEED_UNKNOWN = 10
    POSITION_LOST = 11
    ATP_FAILURE = 12
    ATO_FAILURE = 13
    VEHICLE_NETWORK = 14
    MODE_CHANGE = 15
    CREEP_ENDED = 16
    DRIVER = 17
    PROTECTED_ZONE = 18
    OBSTACLE = 19
    OVERSHOOT = 20
    JOG_FAILED = 21
    EMERGENCY_DEVICE = 22
    DOOR_STATUS = 23
    BRAKE_FAILURE = 24
    LEVITATION = 25
    DEPOT_FIRE = 26
    MAINTENANCE = 27
    WAKE_FAILED = 28
    WASH_PLANT = 29
    LEADER = 30
    COUPLING = 31
    COUPLING_BROKEN = 32


class Pairing(IntEnum):
    """A unit's part in the handshake of virtual coupling, sent to the STC and to its partner."""

    SINGLE = 0
    CHECKED = 1
    PRE_ESTABLISHED = 2
    READY = 3
    COUPLED = 4
    PARTING = 5
    MAY_PART = 6
    READY_TO_PART = 7
    BROKEN = 8


class PairOrder(IntEnum):
    """The STC's part, sent with each authority."""

    NONE = 0
    COUPLE = 1
    CONFIRMED = 2
    UNCOUPLE = 3


class Reach(IntEnum):
    """Whether an authority runs on past the train's leader, and what protects it then."""

    SHORT = 0
    RELATIVE = 1  # the leader's messages
    COUPLER = 2  # its own perception, at a crawl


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
    SAFETY_LAYER = 32
    MESSAGE_AGE = 64  # a follower takes its leader to have run on since the last message

"""What a viewer sees of the platforms, the installations and the linked systems."""

from typing import Literal

from msgspec import Struct

from twin.commands.doors import Bypass
from twin.commands.incidents import ObstacleKind, Sky

Doors = Literal["closed", "opening", "open", "closing"]
ShedDoor = Literal["closed", "opening", "open", "closing", "failed"]
# What displays show and loudspeakers say by themselves, the most urgent first.
Notice = Literal[
    "evacuation",
    "fire",
    "emergency",  # a handle or a door release
    "creeping",  # the train is in CAM, and will be emptied at the next station
    "clearing",  # all change
    "held",  # for over a minute
    "skipping",
    "doors_closing",
    "arriving",
    "next_stop",
    "power_up",  # stand clear of the conductor rails
    "cleaning_ends",
]
HoldCause = Literal[
    "dispatcher",
    "train_fire",
    "fire",
    "zone",
    "power",
    "wind",
    "intercom",
    "doors",  # they did not close in time
    "creep",
    "train_fault",
]
ZoneCause = Literal["obstacle", "derailment", "door_release", "evacuation"]
# DB61 6.28.1 e, 6.36.2 and 6.38, WP 6.5.7.
Plant = Literal[
    "access_unlocked",
    "smoke_extraction",
    "fire_suppression",
    "fare_gates_open",
    "escalators_stopped",
    "emergency_lighting",
    "pumps",
]


class NextTrain(Struct, omit_defaults=True):
    trip: str
    destination: str  # a station
    arrives_t: float  # as it runs now; in the past while it stands there
    train: str | None = None  # none while its duty has not begun
    stops: bool = True
    ends: bool = False  # its trip ends here


class PlatformView(Struct, omit_defaults=True, kw_only=True):
    id: str
    next: list[NextTrain] = []  # at most two
    doors: Doors = "closed"
    proved: bool = True  # closed and locked, as the interlocking has it
    gap_obstructed: bool = False
    bypassed: list[Bypass] = []
    isolated_doors: list[int] = []
    shut_doors: list[int] = []  # those that stay shut while the others are open
    hold: HoldCause | None = None
    waiting: int | None = None  # passengers, where a demand is given
    clears: bool = False  # by order, every train is emptied here
    notice: Notice | None = None
    message: str | None = None  # a user's text


class SectorView(Struct, omit_defaults=True, kw_only=True):
    """A sector in which anything is not as usual."""

    id: str
    fire: bool = False
    flood: bool = False
    staff_switch: bool = False
    staff_bypassed: bool = False
    weather_zone: bool = False
    plant: list[Plant] = []  # what has been set going
    notice: Notice | None = None


class ShedView(Struct, omit_defaults=True, kw_only=True):
    """A shed whose door is not simply closed."""

    id: str
    door: ShedDoor = "closed"
    bypassed: bool = False
    may_close: bool = False  # it is full, and no train is due out (SMTC 10.14.4)
    washing: str | None = None  # a train
    wash_failed: bool = False


class Camera(Struct, omit_defaults=True, kw_only=True):
    """A call-up: of a train's car or, without one, its front; or of a spot on the track."""

    id: int
    cause: str  # an alarm's code, `power_up` or `user`
    train: str | None = None
    car: int | None = None
    section: str | None = None
    track: str | None = None
    offset_m: float | None = None


class Utterance(Struct):
    t: float
    by: Literal["passenger", "centre"]
    text: str


class IntercomCall(Struct, kw_only=True):
    id: int
    train: str
    car: int
    t: float
    answered: bool = False
    said: list[Utterance] = []  # the last twenty


class ObstacleView(Struct):
    """The truth: the control may not know of it yet."""

    fault: int
    what: ObstacleKind
    track: str
    offset_m: float


class Weather(Struct, kw_only=True):
    sky: Sky = "clear"
    wind_mps: float = 0.0
    special: bool = False  # the special-environment mode is ordered


class DaySettings(Struct, kw_only=True):
    automatic_power: bool = True
    automatic_clearing: bool = True
    inspection: bool = False
    inspector: str | None = None  # the train chosen for it

"""What a viewer sees of a twin at one moment. Positions and speeds are the true ones."""

from typing import Literal

from msgspec import Struct

from twin.commands import Refusal
from twin.events import Alarm, BrakeCause

Doors = Literal["closed", "opening", "open", "closing"]
Activity = Literal["asleep", "waking", "standing", "running", "dwelling", "changing_ends"]


class TrainView(Struct, omit_defaults=True, kw_only=True):
    id: str
    track: str  # the segment under the front
    offset_m: float
    direction: Literal[1, -1]  # 1 when it faces forward on `track`
    speed_mps: float
    mode: Literal["FAM", "SLEEP"]
    activity: Activity
    behind: list[str] = []  # the other segments under the train, from front to tail
    ahead: list[str] = []  # the segments after `track` that the authority reaches
    authority_m: float | None = None  # from the front to the end of the authority
    permitted_mps: float | None = None  # where ATP would brake
    running_level: int = 100
    doors: Doors = "closed"
    platform: str | None = None  # where it stands
    trip: str | None = None  # none on an empty run
    next_stop: str | None = None  # a station
    next_stop_t: float | None = None  # planned arrival there
    destination: str | None = None  # a station, or a berth on an empty run
    delay_s: int = 0
    cells: list[str | None] = []  # serving it on A and on B, while its radio is on
    brake: BrakeCause | None = None  # why the emergency brake is on
    waiting: Refusal | None = None  # what keeps it standing


class SwitchView(Struct):
    id: str
    position: float  # 0 normal, 1 reverse, in between while the beam bends


class Indicators(Struct):
    """Of the current service day."""

    trips_planned: int
    trips_completed: int
    punctuality: float | None  # of the completed trips
    train_km: float
    energy_kwh: float
    emergency_brakes: int
    safety_violations: int


class TwinView(Struct, kw_only=True):
    line: str
    day: int
    t: float
    plan: int  # grows whenever today's timetable changes, and with each day
    trains: list[TrainView]
    switches: list[SwitchView]  # those not lying normal
    proceed: list[str]  # the signals that are not at danger
    held: list[str]  # platforms
    radio_failed: list[str]  # the networks and their parts that have failed
    cells_down: list[str]  # the cells that carry nothing, for whatever reason
    alarms: list[Alarm]  # the active ones
    indicators: Indicators

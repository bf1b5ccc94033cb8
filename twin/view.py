"""What a viewer sees of a twin at one moment. Positions and speeds are the true ones."""

from typing import Literal

from msgspec import Struct, field

from twin.commands import Refusal
from twin.commands.day import WorkState
from twin.commands.emergency import Device
from twin.commands.equipment import TrainPart, Trouble
from twin.commands.signalling import Desk, SwitchControl
from twin.demand import PassengerTotals, StationCrowd
from twin.events import Alarm
from twin.modes import BrakeCause, Mode, Release
from twin.timetable import CouplingKind
from twin.view_linked import (
    Camera,
    DaySettings,
    Doors,
    IntercomCall,
    Notice,
    ObstacleView,
    PlatformView,
    SectorView,
    ShedView,
    Weather,
    ZoneCause,
)

WakeStage = Literal["power_on", "self_test", "static_test", "dynamic_test", "failed"]
Sighting = Literal["object", "person", "buffer_stop", "signal"]
Evacuation = Literal["protecting", "under_way", "done"]
Activity = Literal[
    "asleep", "waking", "standing", "running", "dwelling", "changing_ends", "jogging"
]
# CJJ 8.1.5. Yellow leads over a reversed switch, and `call_on` is red with yellow. A shunting
# route shows white, or blue while it is locked but may not be entered.
Aspect = Literal["red", "yellow", "green", "call_on", "white", "blue"]
RouteKind = Literal["train", "shunting", "call_on", "coupling"]
# The last step of the handshake that is done.
CouplingStep = Literal[
    "ordered",
    "checked",  # both units have found the conditions met
    "pre_established",  # virtual: the follower runs on its leader's messages
    "ready",  # virtual: both have reported that they are in place
    "closing",  # mechanical: the follower may run up to the coupler
    "self_test",  # mechanical: the couplers have met
    "coupled",
    "part_ordered",
    "may_part",  # virtual: the follower is far enough behind, or both stand where they part
    "part_ready",  # both have passed their self-test
    "broken",  # virtual: an abnormal uncoupling
]


class CouplingView(Struct, omit_defaults=True, kw_only=True):
    """Both units show the same, but for `role` and `partner`. The leader is the one in front."""

    how: CouplingKind
    role: Literal["leader", "follower"]
    partner: str
    step: CouplingStep
    rescue: bool = False  # the leader is dead
    gap_m: float | None = None  # the true one, while the leader is on the follower's way
    # The rest is there while the follower is protected by its leader's messages.
    age_s: float | None = None  # of the newest
    relative_mps: float | None = None  # where ATP would brake the follower
    absolute_mps: float | None = None  # where it would under moving block, at this gap
    stopping_m: float | None = None  # from the follower's front to its furthest standstill
    leader_stopping_m: float | None = None  # from the leader's rear to its nearest; may be negative


class Observation(Struct, omit_defaults=True):
    """In a shadow twin: the real vehicle that a train shows, or that none is reported for it."""

    state: Literal["fresh", "stale", "unreported"]
    vehicle: str | None = None
    age_s: int | None = None  # of its last report
    gap_m: int | None = None  # how far the model's train is ahead; none if the model has none


class TrainView(Struct, omit_defaults=True, kw_only=True):
    id: str
    track: str  # the segment under the front
    offset_m: float
    direction: Literal[1, -1]  # 1 when it faces forward on `track`
    speed_mps: float
    mode: Literal[Mode, "SLEEP"]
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
    release: Release | None = None  # what would release that brake
    next_mode: Mode | None = None  # it changes to this at the standstill
    ato_mps: float | None = None  # the most that ATO, or a good driver, would do here
    target_mps: float | None = None  # the next lower speed that ATP supervises, or 0 for a stop
    target_m: float | None = None  # from the front to there
    stopping_m: float = 0.0  # the furthest that it could run if ATP braked it now
    effort: float = 0.0  # from -1, the full service brake, to 1, full traction
    handle: float | None = None  # while a user drives
    door_permitted: bool = False
    departs_t: float | None = None  # at a stop: when it is due to leave
    stop_m: float | None = None  # from the front to the next stop mark, as the train reckons it
    skips: list[str] = []  # the stations that it will run through
    turns: bool = False  # it changes ends after this leg
    located: bool = True  # ATP knows its position
    reporting: bool = True  # the STC knows it too, and needs no axle counters for this train
    failed: list[TrainPart] = []
    area: str | None = None  # whose STC manages it
    next_area: str | None = None  # while its authority reaches into another
    off_plan: bool = False  # it does not run as the roster has it
    sent: bool = False  # the dispatcher has given it a destination
    ordered_skips: list[str] = []  # the stations that `train.skip` has named
    section: str | None = None  # under the front
    berth: str | None = None  # where it stands
    cab: Literal[1, 2] = 1  # the one in front
    acceleration_mps2: float = 0.0
    load: float = 0.0  # as a share of a full one
    passengers: int | None = None  # where a demand is given
    wake_stage: WakeStage | None = None
    work_state: WorkState | None = None
    state_ordered: bool = False  # the working state was set by hand
    maintenance: bool = False
    fam_lamp: bool = False  # DB61 6.3
    lights: bool = False
    air_conditioning: bool = False
    air_off_cars: list[int] = []  # because they burn
    fresh_air: bool = True
    collector: bool = True  # its shoes are on the conductor rails
    traction_cut: bool = False
    notice: Notice | None = None
    message: str | None = None  # a user's text
    jogs: int = 0  # at this stop
    requests: Mode | None = None  # it asks the centre for CAM or RRM
    clearing: bool = False  # it is being emptied, or will be at its next stop
    clear_ordered: bool = False  # by a user, and not by the plan
    switched: dict[Device, bool] = {}  # from the centre
    isolated_doors: list[str] = []  # such as `left-2`
    shut_doors: list[int] = []  # on the platform's side, while the others are open
    inspecting: bool = False
    wash_due: bool = False
    special: bool = False  # it is in the special-environment mode
    in_weather_zone: bool = False
    sighted: Sighting | None = None  # what active perception has found ahead, the gravest first
    sighted_m: float | None = None
    perception_bypassed: bool = False
    evacuation: Evacuation | None = None  # the escape doors are free from `under_way` on
    coupling: CouplingView | None = None
    observed: Observation | None = None


class SwitchView(Struct):
    id: str
    position: float  # 0 normal, 1 reverse, in between while the beam bends


class RouteView(Struct, omit_defaults=True):
    """A locked route that no train has entered yet."""

    id: str
    kind: RouteKind = "train"
    train: str | None = None  # none while it waits for one
    approach_locked: bool = False
    release_s: float | None = None  # at most this long until its timed release


class Zone(Struct, omit_defaults=True):
    """Track that trains are kept out of: for a train that does not report, a platform's emergency
    stop or doors, an area that is down, a sector's staff switch or fire, or a train's incident.
    `subject` is that train, platform, area or sector.
    """

    cause: Literal[
        "silent_train",
        "platform_stopped",
        "area_down",
        "platform_doors",
        "staff_protection",
        "fire",
        ZoneCause,
    ]
    subject: str
    segments: list[str]
    id: int | None = None  # of one that stays until `zone.lift`


class Diversion(Struct):
    section: str
    by: Literal["short_turns", "single_track"]
    stations: list[str]  # where trains turn; or those served from the other track


class FaultView(Struct):
    id: int
    command: Trouble
    until_t: float | None


class Controls(Struct, omit_defaults=True, kw_only=True):
    """All that differs from automatic working with sound equipment."""

    manual_signals: list[str] = []
    closed_signals: list[str] = []
    blocked_signals: list[str] = []
    dark_signals: list[str] = []  # their lamp has failed
    locked_switches: list[str] = []
    blocked_switches: list[str] = []
    undetected_switches: list[str] = []
    authorised_switches: list[str] = []
    switch_control: dict[str, SwitchControl] = {}
    blocked_sections: list[str] = []
    disturbed_sections: list[str] = []  # they show occupied until their axle counter is reset
    limits_kmh: dict[str, int] = {}  # by section
    stopped_platforms: list[str] = []
    skipped_platforms: list[str] = []
    dwells_s: dict[str, int] = {}  # by platform
    running_levels: dict[str, int] = {}  # by platform
    down_areas: list[str] = []  # both sets of their computer have failed
    cut_off_areas: list[str] = []  # they can hand no train over
    desks: dict[str, Desk] = {}  # by area
    headway_s: int | None = None  # under regulation by headway
    trains_between: int = 3  # WP table 5.4-2
    diversions: list[Diversion] = []


class Indicators(Struct):
    """Of the current service day."""

    trips_planned: int
    trips_completed: int
    punctuality: float | None  # of the completed trips
    train_km: float
    energy_kwh: float
    emergency_brakes: int
    safety_violations: int


class ShadowView(Struct, kw_only=True):
    """How a shadow twin is faring. The counts of reports are since it last joined the feed."""

    feed: Literal["waiting", "joining", "live", "lost"]
    age_s: int | None  # of the newest report
    fresh: int  # vehicles
    stale: int
    unshown: list[str]  # vehicles beyond the size of the line's fleet
    taken: int
    outdated: int  # repeated, or overtaken by a newer one
    doubted: int  # no train could have got there, or there are too many vehicles


class TwinView(Struct, kw_only=True):
    line: str
    day: int
    t: float
    plan: int  # grows whenever today's timetable changes, and with each day
    trains: list[TrainView]
    switches: list[SwitchView]  # those not lying normal
    proceed: list[str]  # the signals that are not at danger
    aspects: dict[str, Aspect] = {}  # of the signals that do not show red
    routes: list[RouteView] = []
    locked: list[str] = []  # the segments locked in routes
    overlaps: list[str] = []  # and in overlaps
    occupied: list[str] = []  # sections, as their axle counters show them
    zones: list[Zone] = []
    controls: Controls = field(default_factory=Controls)
    faults: list[FaultView] = []  # and incidents; the radio's are in its own report
    held: list[str]  # platforms
    platforms: list[PlatformView] = []
    sectors: list[SectorView] = []
    sheds: list[ShedView] = []
    dead_supplies: list[str] = []
    cameras: list[Camera] = []  # the newest last
    calls: list[IntercomCall] = []  # in the order in which they came
    obstacles: list[ObstacleView] = []
    weather: Weather = field(default_factory=Weather)
    settings: DaySettings = field(default_factory=DaySettings)
    radio_failed: list[str]  # the networks and their parts that have failed
    cells_down: list[str]  # the cells that carry nothing, for whatever reason
    alarms: list[Alarm]  # the active ones
    indicators: Indicators
    passengers: PassengerTotals | None = None  # where a demand is given
    stations: list[StationCrowd] = []

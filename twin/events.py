"""The one way out: every kind of event and alarm, with its parameters."""

from enum import StrEnum
from typing import Literal

from msgspec import Struct

Value = str | int | float | bool | None
Level = Literal[1, 2, 3]  # 1 is the gravest

BreakCause = Literal["link", "centre", "brake", "fault", "mode", "incident"]
Violation = Literal["collision", "overspeed", "danger_point", "switch_under_train", "door"]


class Kind(StrEnum):
    DAY_STARTED = "day_started"
    PLAN_CHANGED = "plan_changed"
    DEMAND_CHANGED = "demand_changed"
    TRAIN_REGISTERED = "train_registered"
    TRAIN_ASLEEP = "train_asleep"
    TRIP_STARTED = "trip_started"
    TRIP_COMPLETED = "trip_completed"
    ARRIVAL = "arrival"
    DEPARTURE = "departure"
    ROUTE_LOCKED = "route_locked"
    SWITCH_MOVED = "switch_moved"
    PLATFORM_HELD = "platform_held"
    PLATFORM_RELEASED = "platform_released"
    EMERGENCY_BRAKE = "emergency_brake"
    BRAKE_RELEASED = "brake_released"
    SAFETY_VIOLATION = "safety_violation"
    FAULT_STARTED = "fault_started"  # fault, command, asset (none for an incident)
    FAULT_ENDED = "fault_ended"
    NETWORK_SAMPLE = "network_sample"
    ROUTE_RELEASED = "route_released"
    CONTROL_PASSED = "control_passed"
    AREA_HANDOVER = "area_handover"
    MODE_CHANGED = "mode_changed"
    STOP_SKIPPED = "stop_skipped"
    TRIP_CURTAILED = "trip_curtailed"
    TRIP_DROPPED = "trip_dropped"
    TRAIN_DIVERTED = "train_diverted"
    ALARM_ACKNOWLEDGED = "alarm_acknowledged"
    ALARM_SHELVED = "alarm_shelved"
    STEP_TAKEN = "step_taken"
    POWER_PROMPT = "power_prompt"  # automatic
    POWER_SWITCHED = "power_switched"  # supply, live
    WAKE_STARTED = "wake_started"  # train, by (plan, remote or local)
    WAKE_TEST = "wake_test"  # train, test (self_test, static_test or dynamic_test), passed, parts
    WAKE_ENDED = "wake_ended"  # train, by, passed
    SPARE_ASSIGNED = "spare_assigned"  # train, instead_of
    SLEEP_TRIED = "sleep_tried"  # train, by, passed
    WORK_STATE = "work_state"  # train, state
    HORN = "horn"  # train
    INSPECTION = "inspection"  # train, state (started or ended)
    SHED_DOOR = "shed_door"  # shed, state
    CLOSE_PROMPT = "close_prompt"  # shed
    WASH = "wash"  # train, shed, state (started, ended or stopped)
    JOG = "jog"  # train, platform, number, error_m (before it)
    DOORS_FAILED = "doors_failed"  # train, platform, side (train or platform), doors (how many)
    PASSENGERS_CLEARED = "passengers_cleared"  # train, platform, by (staff or user)
    OBSTACLE_SEEN = "obstacle_seen"  # train, what, distance_m
    OBSTACLE_STRUCK = "obstacle_struck"  # train, what, speed_mps
    ZONE_SET = "zone_set"  # zone, cause, subject
    ZONE_LIFTED = "zone_lifted"  # zone
    EVACUATION = "evacuation"  # train, state
    SPECIAL_ENVIRONMENT = "special_environment"  # train, on
    REMOTE_RESET = "remote_reset"  # train, part
    ANNOUNCEMENT = "announcement"  # train, station, text
    CAMERA_CALLED = "camera_called"  # camera, cause, train, car, section
    INTERCOM = "intercom"  # call, train, car, state (waiting, answered or ended), by, text
    COUPLING = "coupling"  # train (the follower), leader, how, step (or `parted`), gap_m
    COUPLERS_MET = "couplers_met"  # train, leader, speed_mps
    PLAN_ASSIGNED = "plan_assigned"  # train, trip, destination; after an abnormal uncoupling
    RESCUE = "rescue"  # train, casualty, state (started, pushing or ended), place (the refuge)
    ASSET_REPAIRED = "asset_repaired"  # asset
    SOFTWARE_CHANGED = "software_changed"  # asset, old, version
    FRAMES_RESUMED = "frames_resumed"  # gap_s, cause, worker; noted by the platform
    DISK_SPACE = "disk_space"  # level, free_mb; noted by the platform
    ALARM_RAISED = "alarm_raised"
    ALARM_CLEARED = "alarm_cleared"


class Event(Struct, frozen=True):
    """`t` is in seconds of the service day `day`, which counts from 0."""

    day: int
    t: float
    kind: Kind
    params: dict[str, Value]


class AlarmCode(StrEnum):
    SAFETY_VIOLATION = "safety_violation"  # subject: train; violation, place
    EMERGENCY_BRAKE = "emergency_brake"  # subject: train; cause
    STOP_MISSED = "stop_missed"  # subject: train; platform, error_m
    NO_TRAIN = "no_train"  # subject: the trip that waits for a train
    TRAIN_LATE = "train_late"  # subject: train; trip, delay_s
    PLATFORM_HELD = "platform_held"  # subject: platform; cause, where the hold was automatic
    RADIO_FAILURE = "radio_failure"  # subject: a network or a part of one; element (its kind)
    CELL_DOWN = "cell_down"  # subject: a cell whose site or backhaul has failed
    TRAIN_RADIO_FAILURE = "train_radio_failure"  # subject: train
    INTERFERENCE = "interference"  # subject: cell
    CELL_OVERLOADED = "cell_overloaded"  # subject: cell
    ISOLATION_LOST = "isolation_lost"  # subject: network
    RADIO_LOST = "radio_lost"  # subject: a train that hears neither network, and will soon brake
    REDUNDANCY_LOST = "redundancy_lost"  # subject: train; network (the silent one)
    THIN_MARGIN = "thin_margin"  # subject: train
    MESSAGES_REJECTED = "messages_rejected"  # subject: the line; trains (how many)
    SECTION_BLOCKED = "section_blocked"  # subject: section
    SWITCH_UNDETECTED = "switch_undetected"  # subject: switch
    SWITCH_NOT_CENTRAL = "switch_not_central"  # subject: switch; mode
    AXLE_COUNTER_FAILED = (
        "axle_counter_failed"  # subject: section; repaired (it only waits for its reset)
    )
    PLATFORM_STOPPED = "platform_stopped"  # subject: platform
    STC_CHANNEL_FAILED = "stc_channel_failed"  # subject: area; parts
    AREA_DOWN = "area_down"  # subject: area
    AREA_LINK_DOWN = "area_link_down"  # subject: area
    TRAIN_DEGRADED = "train_degraded"  # subject: a train that has lost a spare part; parts
    TRAIN_FAULT = "train_fault"  # subject: a train that cannot run in FAM; parts
    POSITION_LOST = "position_lost"  # subject: train
    RESTRICTED_MODE = "restricted_mode"  # subject: train; mode (CAM, RM, RRM or EUM)
    TRAIN_STALLED = "train_stalled"  # subject: a train that stands between stations; blocker
    SERVICE_DIVERTED = "service_diverted"  # subject: section; by (short_turns or single_track)
    DEADLOCK = "deadlock"  # subject: a train that was sent out of the way of others
    POWER_UP_DUE = "power_up_due"  # subject: the line, which waits for `power.switch`
    POWER_LOST = "power_lost"  # subject: supply section
    WAKE_FAILED = "wake_failed"  # subject: train; test, parts
    SLEEP_FAILED = "sleep_failed"  # subject: train
    IN_MAINTENANCE = "in_maintenance"  # subject: train
    SHED_FAULT = "shed_fault"  # subject: shed; parts
    BYPASSED = "bypassed"  # subject: a shed, platform, sector or train; what
    STOP_OFF_MARK = "stop_off_mark"  # subject: a train that moves to its mark; platform, error_m
    PLATFORM_DOORS = "platform_doors"  # subject: a platform whose doors are not proved closed
    GAP_OBSTRUCTED = "gap_obstructed"  # subject: platform
    DOORS_TIMED_OUT = "doors_timed_out"  # subject: train; platform, side
    TRAIN_FIRE = "train_fire"  # subject: train; cars
    EMERGENCY_DEVICE = "emergency_device"  # subject: train; devices (handles and door releases)
    TAMPERING = "tampering"  # subject: train; devices (covers, cabinets and extinguishers)
    INTERCOM_CALL = "intercom_call"  # subject: train; calls (how many)
    OBSTACLE = "obstacle"  # subject: the train that detected it; what, zone
    STAFF_PROTECTION = "staff_protection"  # subject: sector
    FIRE = "fire"  # subject: sector
    FLOOD = "flood"  # subject: sector
    EVACUATION = "evacuation"  # subject: train; state
    BAD_WEATHER = "bad_weather"  # subject: the line, for which weather zones are advised; sky
    HIGH_WIND = "high_wind"  # subject: the line; wind_mps
    SPECIAL_ENVIRONMENT = "special_environment"  # subject: the line
    COUPLING_FAILED = "coupling_failed"  # subject: the follower; leader, step (that did not end)
    COUPLING_BROKEN = "coupling_broken"  # subject: either unit; partner, cause (a `BreakCause`)
    RESCUE = "rescue"  # subject: the casualty; rescuer
    ASSET_FAILED = "asset_failed"  # subject: an asset of which no other alarm tells
    ASSET_TREND = "asset_trend"  # subject: asset; quantity, hours_left, cycles_left
    ASSET_SOFTWARE = "asset_software"  # subject: an assembly whose units differ; versions
    FEED_LOST = "feed_lost"  # subject: the line, of which a shadow twin hears nothing
    REPORTS_STALE = "reports_stale"  # subject: train; vehicle
    TRAIN_UNREPORTED = "train_unreported"  # subject: a train that only the model has; trip
    TRAIN_UNPLANNED = "train_unplanned"  # subject: a vehicle that the model lacks; track
    TRAIN_OFF_MODEL = "train_off_model"  # subject: train; vehicle, gap_m
    TRAIN_OFF_TRACK = "train_off_track"  # subject: train; vehicle, track
    TRAIN_STANDS = "train_stands"  # subject: a train that the model would run; vehicle, track
    SWITCH_DIFFERS = "switch_differs"  # subject: switch; reported, expected
    SIGNAL_DIFFERS = "signal_differs"  # subject: signal; reported, expected
    SECTION_DIFFERS = "section_differs"  # subject: section; reported, expected
    DOORS_DIFFER = "doors_differ"  # subject: platform; reported, expected
    DISK_FULL = "disk_full"  # subject: `server`; raised by the platform


ALARM_LEVELS: dict[AlarmCode, Level] = {
    AlarmCode.SAFETY_VIOLATION: 1,
    AlarmCode.EMERGENCY_BRAKE: 1,
    AlarmCode.STOP_MISSED: 2,
    AlarmCode.NO_TRAIN: 2,
    AlarmCode.TRAIN_LATE: 3,
    AlarmCode.PLATFORM_HELD: 3,
    AlarmCode.RADIO_FAILURE: 2,
    AlarmCode.CELL_DOWN: 3,
    AlarmCode.TRAIN_RADIO_FAILURE: 2,
    AlarmCode.INTERFERENCE: 3,
    AlarmCode.CELL_OVERLOADED: 3,
    AlarmCode.ISOLATION_LOST: 2,
    AlarmCode.RADIO_LOST: 1,
    AlarmCode.REDUNDANCY_LOST: 3,
    AlarmCode.THIN_MARGIN: 3,
    AlarmCode.MESSAGES_REJECTED: 2,
    AlarmCode.SECTION_BLOCKED: 2,
    AlarmCode.SWITCH_UNDETECTED: 1,
    AlarmCode.SWITCH_NOT_CENTRAL: 2,
    AlarmCode.AXLE_COUNTER_FAILED: 2,
    AlarmCode.PLATFORM_STOPPED: 1,
    AlarmCode.STC_CHANNEL_FAILED: 3,
    AlarmCode.AREA_DOWN: 1,
    AlarmCode.AREA_LINK_DOWN: 1,
    AlarmCode.TRAIN_DEGRADED: 3,
    AlarmCode.TRAIN_FAULT: 2,
    AlarmCode.POSITION_LOST: 1,
    AlarmCode.RESTRICTED_MODE: 3,
    AlarmCode.TRAIN_STALLED: 2,
    AlarmCode.SERVICE_DIVERTED: 3,
    AlarmCode.DEADLOCK: 2,
    AlarmCode.POWER_UP_DUE: 2,
    AlarmCode.POWER_LOST: 1,
    AlarmCode.WAKE_FAILED: 2,
    AlarmCode.SLEEP_FAILED: 2,
    AlarmCode.IN_MAINTENANCE: 3,
    AlarmCode.SHED_FAULT: 2,
    AlarmCode.BYPASSED: 3,
    AlarmCode.STOP_OFF_MARK: 3,
    AlarmCode.PLATFORM_DOORS: 1,
    AlarmCode.GAP_OBSTRUCTED: 2,
    AlarmCode.DOORS_TIMED_OUT: 2,
    AlarmCode.TRAIN_FIRE: 1,
    AlarmCode.EMERGENCY_DEVICE: 1,
    AlarmCode.TAMPERING: 2,
    AlarmCode.INTERCOM_CALL: 2,
    AlarmCode.OBSTACLE: 1,
    AlarmCode.STAFF_PROTECTION: 2,
    AlarmCode.FIRE: 1,
    AlarmCode.FLOOD: 2,
    AlarmCode.EVACUATION: 1,
    AlarmCode.BAD_WEATHER: 3,
    AlarmCode.HIGH_WIND: 2,
    AlarmCode.SPECIAL_ENVIRONMENT: 3,
    AlarmCode.COUPLING_FAILED: 3,
    AlarmCode.COUPLING_BROKEN: 2,
    AlarmCode.RESCUE: 2,
    AlarmCode.ASSET_FAILED: 2,
    AlarmCode.ASSET_TREND: 3,
    AlarmCode.ASSET_SOFTWARE: 3,
    AlarmCode.FEED_LOST: 1,
    AlarmCode.REPORTS_STALE: 2,
    AlarmCode.TRAIN_UNREPORTED: 3,
    AlarmCode.TRAIN_UNPLANNED: 2,
    AlarmCode.TRAIN_OFF_MODEL: 2,
    AlarmCode.TRAIN_OFF_TRACK: 2,
    AlarmCode.TRAIN_STANDS: 2,
    AlarmCode.SWITCH_DIFFERS: 2,
    AlarmCode.SIGNAL_DIFFERS: 3,
    AlarmCode.SECTION_DIFFERS: 2,
    AlarmCode.DOORS_DIFFER: 3,
    AlarmCode.DISK_FULL: 1,
}


class Alarm(Struct, frozen=True):
    """An abnormal state that lasts until its cause ends. One per code and subject.

    `root` is the alarm of which this one is a consequence. It may have ended first.
    """

    id: int
    code: AlarmCode
    level: Level
    subject: str
    day: int
    t: float
    params: dict[str, Value]
    root: int | None = None
    acknowledged: bool = False
    shelved_until_t: float | None = None  # in seconds of the service day `day`

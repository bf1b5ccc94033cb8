"""What can block a command, or a train."""

from enum import StrEnum

from msgspec import Struct

from twin.errors import Problem


class Blocker(StrEnum):
    """Why a command is refused, or why a train waits."""

    UNKNOWN_TRAIN = "unknown_train"
    UNKNOWN_PLATFORM = "unknown_platform"
    UNKNOWN_STATION = "unknown_station"
    UNKNOWN_CELL = "unknown_cell"
    UNKNOWN_ELEMENT = "unknown_element"
    UNKNOWN_ASSET = "unknown_asset"
    CANNOT_FAIL = "cannot_fail"  # it only groups other assets
    NOT_MEASURED = "not_measured"
    NO_SOFTWARE = "no_software"
    SIGNAL_DARK = "signal_dark"
    UNKNOWN_FAULT = "unknown_fault"
    TOO_MANY_FAULTS = "too_many_faults"  # its subject is the most there may be
    TRAIN_ASLEEP = "train_asleep"
    TRAIN_MOVING = "train_moving"
    NOT_BRAKED = "not_braked"
    NO_RADIO = "no_radio"
    NOT_HELD = "not_held"
    PLATFORM_HELD = "platform_held"
    EMERGENCY_BRAKE = "emergency_brake"
    SECTION_OCCUPIED = "section_occupied"
    OPPOSING_ROUTE = "opposing_route"
    SWITCH_LOCKED = "switch_locked"
    SWITCH_MOVING = "switch_moving"
    TRAIN_AHEAD = "train_ahead"
    PLACE_TAKEN = "place_taken"
    UNKNOWN_TRIP = "unknown_trip"
    TRIP_EXISTS = "trip_exists"
    TRIP_STARTED = "trip_started"
    TRIP_PAST = "trip_past"
    TRIP_TOO_FAR = "trip_too_far"  # the train would stand in the way of others until it leaves
    CANNOT_ROSTER = "cannot_roster"  # its subject is the first problem, in words
    UNKNOWN_ROUTE = "unknown_route"
    UNKNOWN_SIGNAL = "unknown_signal"
    UNKNOWN_SWITCH = "unknown_switch"
    UNKNOWN_SECTION = "unknown_section"
    UNKNOWN_AREA = "unknown_area"
    UNKNOWN_PLACE = "unknown_place"
    UNKNOWN_ALARM = "unknown_alarm"
    NOT_IN_CONTROL = "not_in_control"  # the area is worked from another desk
    NO_SUCH_DESK = "no_such_desk"  # a depot has no station desk, and the main line no depot desk
    NOT_IN_FORCE = "not_in_force"  # there is nothing to undo at the subject
    ROUTE_NOT_SET = "route_not_set"
    ROUTE_SET = "route_set"  # another route starts at that signal
    ROUTE_ENTERED = "route_entered"
    ROUTE_RELEASING = "route_releasing"
    APPROACH_LOCKED = "approach_locked"
    NOT_SHUNTING_TRACK = "not_shunting_track"
    MANUAL_ROUTING = "manual_routing"  # the signal waits for a route from the dispatcher
    WRONG_ROUTE = "wrong_route"  # the train cannot take the route that is set
    SIGNAL_BLOCKED = "signal_blocked"
    SIGNAL_CLOSED = "signal_closed"
    SECTION_BLOCKED = "section_blocked"
    SWITCH_BLOCKED = "switch_blocked"
    SWITCH_UNDETECTED = "switch_undetected"
    SWITCH_NOT_CENTRAL = "switch_not_central"  # it is under local or emergency control
    SWITCH_CENTRAL = "switch_central"
    NOT_AUTHORISED = "not_authorised"
    AXLE_COUNTER_FAILED = "axle_counter_failed"
    PLATFORM_STOPPED = "platform_stopped"
    AREA_DOWN = "area_down"
    NO_HANDOVER = "no_handover"  # the link to the subject area is down
    TOO_MANY_BETWEEN = (
        "too_many_between"  # trains between the subject platform and the next station
    )
    SINGLE_TRACK = "single_track"  # it is the turn of the subject, which comes the other way
    AT_DESTINATION = "at_destination"  # it waits for the dispatcher's next order
    NO_TRAIN_THERE = "no_train_there"
    NOT_ON_TRIP = (
        "not_on_trip"  # the train does not call at that station before the end of its trip
    )
    NO_WAY = "no_way"  # no way leads to the subject, or round it
    CANNOT_TURN = "cannot_turn"
    IN_DEPOT = "in_depot"  # the train is on its way out of a berth, or into one
    MODE_NOT_PERMITTED = "mode_not_permitted"  # its subject is the present mode
    POSITION_LOST = "position_lost"
    POSITION_KNOWN = "position_known"
    TRAIN_FAULT = "train_fault"  # its subject is the failed part
    NEEDS_MODE_CHANGE = "needs_mode_change"  # only that releases this brake
    NOT_SHELVABLE = "not_shelvable"
    UNKNOWN_SECTOR = "unknown_sector"
    UNKNOWN_SHED = "unknown_shed"
    UNKNOWN_SUPPLY = "unknown_supply"
    UNKNOWN_ZONE = "unknown_zone"
    UNKNOWN_CAMERA = "unknown_camera"
    UNKNOWN_CALL = "unknown_call"
    UNKNOWN_CAR = "unknown_car"
    UNKNOWN_DOOR = "unknown_door"
    BEYOND_SECTION = "beyond_section"  # the offset lies past the end of the subject
    NO_POWER = "no_power"  # in the subject supply section
    TRACTION_CUT = "traction_cut"  # by the subject train's breaker, or its lifted collector
    TRAIN_AWAKE = "train_awake"
    TRAIN_ON_DUTY = "train_on_duty"  # or it does not stand where trains may sleep
    WAKE_FAILED = "wake_failed"
    IN_MAINTENANCE = "in_maintenance"
    NOT_STABLING = "not_stabling"  # the subject is no stabling berth
    NO_WASH_PLANT = "no_wash_plant"  # that the subject train can reach, or in the subject shed
    WASHING = "washing"
    SHED_DOOR = "shed_door"  # of the subject shed is not proved open
    SHED_IN_USE = "shed_in_use"  # a train or a route is in its doorway
    STAFF_PROTECTION = "staff_protection"  # of the subject sector
    PROTECTED_ZONE = "protected_zone"  # its subject is the zone's number
    CAUSE_LASTS = "cause_lasts"  # of the subject zone, or of the subject train's brake
    NOT_AT_PLATFORM = "not_at_platform"
    AT_PLATFORM = "at_platform"  # so the passengers leave by its doors
    DOORS_HELD = "doors_held"  # open by an order
    DOORS_NOT_LOCKED = "doors_not_locked"  # of the subject train
    PLATFORM_DOORS = "platform_doors"  # of the subject platform are not proved closed
    GAP_OBSTRUCTED = "gap_obstructed"
    CLEARING = "clearing"  # nobody has confirmed yet that the train at the subject is empty
    TRAIN_EMERGENCY = "train_emergency"  # a fire, a handle or a door release on the subject train
    FIRE = "fire"  # in the subject sector
    HIGH_WIND = "high_wind"
    COUPLED = "coupled"  # to the subject train, or about to be
    NOT_COUPLED = "not_coupled"
    NOT_BEHIND = "not_behind"  # the subject is not the next train ahead on this one's way
    TOO_LONG = "too_long"  # the two do not fit the subject place together
    NO_COUPLING_PLACE = "no_coupling_place"  # the subject is not, or is not in, a permitted one
    NOT_STRANDED = "not_stranded"  # the subject train can move by itself
    TOO_HEAVY = "too_heavy"  # the subject train, to be pushed up the gradients ahead
    AWAITS_PARTNER = "awaits_partner"  # the subject, with which it couples or leaves
    SHADOW_TWIN = "shadow_twin"  # the subject only follows a real line
    DRILL_NOT_RUNNING = "drill_not_running"  # in the subject twin: not yet, or no longer


class Refusal(Struct, frozen=True, omit_defaults=True):
    """`subject` is the id of whatever blocks."""

    blocker: Blocker
    subject: str
    problems: tuple[Problem, ...] = ()  # the first few, with `cannot_roster`
    train: str | None = None  # in the way

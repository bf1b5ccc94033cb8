"""The functions by which a condition searches the events and the lists of the view."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, get_args

from twin.commands import Blocker, Command
from twin.commands.day import WorkState
from twin.commands.equipment import Trouble
from twin.commands.incidents import Sky
from twin.events import Alarm, AlarmCode, BreakCause, Kind, Violation
from twin.modes import BrakeCause, Mode
from twin.scenario.look import Look
from twin.scenario.shapes import ANY, NUMBER, TEXT, Shape, one_of, record, shape_of, thing
from twin.timetable import CouplingKind
from twin.view import CouplingStep, Evacuation, RouteView, Sighting, WakeStage, Zone
from twin.view_linked import Camera, HoldCause, IntercomCall, ObstacleView, ShedDoor, ZoneCause

COMMANDS = {str(command.__struct_config__.tag): command for command in get_args(Command)}


def _params(names: str = "", **shapes: Shape) -> dict[str, Shape]:
    things = ("train", "platform", "shed")
    return {name: TEXT if name in things else ANY for name in names.split()} | shapes


_BY, _COMMAND = one_of(("plan", "remote", "local")), one_of(COMMANDS)
_CALL = "train trip call station platform planned_s"
_CAMERA_CAUSE = one_of((*AlarmCode, "power_up", "user"))
_TRAIN, _STEP = thing("train"), one_of((*get_args(CouplingStep), "parted"))
_ALARM = shape_of(Alarm).fields() | _params(
    "place platform error_m trip delay_s element network trains repaired parts blocker by test"
    " what cars devices calls zone state wind_mps side"
    " quantity hours_left cycles_left versions name name_zh",
    cause=one_of((*get_args(BrakeCause), *get_args(HoldCause), *get_args(BreakCause))),
    step=_STEP,
    leader=_TRAIN,
    partner=_TRAIN,
    rescuer=_TRAIN,
    violation=shape_of(Violation),
    mode=TEXT,
    sky=shape_of(Sky),
)
# The parameters of each kind of event. A test holds this against what the suite's runs emit.
EVENTS: dict[Kind, dict[str, Shape]] = {
    Kind.DAY_STARTED: {},
    Kind.PLAN_CHANGED: _params("days trips"),
    Kind.DEMAND_CHANGED: _params(""),
    Kind.TRAIN_REGISTERED: _params("train"),
    Kind.TRAIN_ASLEEP: _params("train"),
    Kind.TRIP_STARTED: _params("trip train"),
    Kind.TRIP_COMPLETED: _params("trip train service_day delay_s missed_stop"),
    Kind.ARRIVAL: _params(f"{_CALL} stopped_s stop_error_m"),
    Kind.DEPARTURE: _params(_CALL),
    Kind.STOP_SKIPPED: _params(_CALL),
    Kind.ROUTE_LOCKED: _params("route train"),
    Kind.ROUTE_RELEASED: _params("route train"),
    Kind.SWITCH_MOVED: _params("switch", position=one_of(("normal", "reverse"))),
    Kind.PLATFORM_HELD: _params("platform", cause=shape_of(HoldCause)),
    Kind.PLATFORM_RELEASED: _params("platform"),
    Kind.EMERGENCY_BRAKE: _params("train speed_mps", cause=shape_of(BrakeCause)),
    Kind.BRAKE_RELEASED: _params("train"),
    Kind.SAFETY_VIOLATION: _params("train place", violation=shape_of(Violation)),
    Kind.FAULT_STARTED: _params("fault asset", command=_COMMAND),
    Kind.FAULT_ENDED: _params("fault asset", command=_COMMAND),
    Kind.ASSET_REPAIRED: _params("asset"),
    Kind.SOFTWARE_CHANGED: _params("asset old version"),
    Kind.CONTROL_PASSED: _params("area to"),
    Kind.AREA_HANDOVER: _params("train left entered"),
    Kind.MODE_CHANGED: _params("train", old=shape_of(Mode), mode=shape_of(Mode)),
    Kind.TRIP_CURTAILED: _params("trip train station"),
    Kind.TRIP_DROPPED: _params("trip call"),
    Kind.TRAIN_DIVERTED: _params("train trip"),
    Kind.ALARM_RAISED: _params("alarm") | _ALARM,
    Kind.ALARM_CLEARED: _params("alarm subject", code=shape_of(AlarmCode)),
    Kind.ALARM_ACKNOWLEDGED: _params("alarm"),
    Kind.ALARM_SHELVED: _params("alarm minutes"),
    Kind.STEP_TAKEN: _params("step subject", command=_COMMAND, blocker=shape_of(Blocker)),
    Kind.POWER_PROMPT: _params("automatic"),
    Kind.POWER_SWITCHED: _params("supply live"),
    Kind.WAKE_STARTED: _params("train", by=_BY),
    Kind.WAKE_TEST: _params("train passed parts", test=shape_of(WakeStage)),
    Kind.WAKE_ENDED: _params("train passed", by=_BY),
    Kind.SPARE_ASSIGNED: _params("train instead_of"),
    Kind.SLEEP_TRIED: _params("train passed", by=_BY),
    Kind.WORK_STATE: _params("train", state=shape_of(WorkState)),
    Kind.HORN: _params("train"),
    Kind.INSPECTION: _params("train", state=one_of(("started", "ended"))),
    Kind.SHED_DOOR: _params("shed", state=shape_of(ShedDoor)),
    Kind.CLOSE_PROMPT: _params("shed"),
    Kind.WASH: _params("train shed", state=one_of(("started", "ended", "stopped"))),
    Kind.JOG: _params("train platform number error_m"),
    Kind.DOORS_FAILED: _params("train platform doors", side=one_of(("train", "platform"))),
    Kind.PASSENGERS_CLEARED: _params("train platform", by=one_of(("staff", "user"))),
    Kind.OBSTACLE_SEEN: _params("train distance_m", what=shape_of(Sighting)),
    Kind.OBSTACLE_STRUCK: _params("train speed_mps", what=shape_of(Sighting)),
    Kind.ZONE_SET: _params("zone subject", cause=shape_of(ZoneCause)),
    Kind.ZONE_LIFTED: _params("zone"),
    Kind.EVACUATION: _params("train", state=shape_of(Evacuation)),
    Kind.SPECIAL_ENVIRONMENT: _params("train on"),
    Kind.REMOTE_RESET: _params("train part"),
    Kind.ANNOUNCEMENT: _params("train station text"),
    Kind.CAMERA_CALLED: _params("camera train car section", cause=_CAMERA_CAUSE),
    Kind.INTERCOM: _params(
        "call train car by text", state=one_of(("waiting", "answered", "ended"))
    ),
    Kind.COUPLING: _params("train gap_m", leader=_TRAIN, how=shape_of(CouplingKind), step=_STEP),
    Kind.COUPLERS_MET: _params("train speed_mps", leader=_TRAIN),
    Kind.PLAN_ASSIGNED: _params("train trip destination"),
    Kind.RESCUE: _params(
        "train place", casualty=_TRAIN, state=one_of(("started", "pushing", "ended"))
    ),
}


def event_fields(kind: str) -> dict[str, Shape]:
    return record({"t": NUMBER} | EVENTS[Kind(kind)]).fields() | {"kind": one_of(EVENTS)}


def _fault_fields() -> dict[str, Shape]:
    commands = get_args(Trouble)
    named = {name: ANY for command in commands for name in command.__struct_fields__}
    kinds = one_of(command.__struct_config__.tag for command in commands)
    return named | {"id": NUMBER, "until_t": NUMBER, "kind": kinds}


class Finder(NamedTuple):
    """`keys` name its arguments in order. Without `fields`, it finds events of the given kind."""

    items: Callable[[Look], Sequence[Any]]
    keys: tuple[str, ...]
    fields: dict[str, Shape] | None = None


FINDERS = {
    "event": Finder(lambda look: look.events[look.first :], ("kind", "train")),
    "past": Finder(lambda look: look.events, ("kind", "train")),
    "alarm": Finder(lambda look: look.view.alarms, ("code", "subject"), record(_ALARM).fields()),
    "camera": Finder(
        lambda look: look.view.cameras,
        ("cause",),
        shape_of(Camera).fields() | {"cause": _CAMERA_CAUSE},
    ),
    "zone": Finder(lambda look: look.view.zones, ("cause", "subject"), shape_of(Zone).fields()),
    "call": Finder(lambda look: look.view.calls, ("train",), shape_of(IntercomCall).fields()),
    "route": Finder(lambda look: look.view.routes, ("train",), shape_of(RouteView).fields()),
    "fault": Finder(lambda look: look.view.faults, ("kind",), _fault_fields()),
    "obstacle": Finder(lambda look: look.view.obstacles, (), shape_of(ObstacleView).fields()),
}

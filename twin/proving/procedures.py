"""What a dispatcher wants done, from what the screens show (WP 6.4, 6.5).

Each procedure looks at one moment and names the commands that it calls for. Nothing here reads
`view.faults` or `view.obstacles`, which are the truth and not what the centre knows.
"""

from collections.abc import Callable, Collection, Iterator
from typing import Literal, NamedTuple

from twin.commands import Blocker, Command
from twin.commands.coupling import Uncouple
from twin.commands.day import BypassShedDoor, SleepTrain
from twin.commands.doors import BypassPlatform, ConfirmCleared
from twin.commands.driving import ChangeMode, ReleaseBrake
from twin.commands.emergency import LiftZone, ResetTrain, SetSpecialEnvironment
from twin.commands.equipment import TrainPart
from twin.commands.linked import AnswerCall, EndCall
from twin.commands.signalling import ResetAxleCounter
from twin.commands.traffic import ReleasePlatform, SetDestination
from twin.events import AlarmCode
from twin.modes import Mode, Release
from twin.operation.weather import SPECIAL_WIND_MPS, STOP_WIND_MPS
from twin.view import TrainView, TwinView
from twin.view_linked import HoldCause

# A train with one of these is taken out of service, even after a repair on the line.
WITHDRAWN_FOR: frozenset[TrainPart] = frozenset(
    ("vehicle_network", "brake_system", "levitation", "levitation_unit", "auxiliary", "perception")
)
CREWED = {
    AlarmCode.SWITCH_UNDETECTED,
    AlarmCode.AXLE_COUNTER_FAILED,
    AlarmCode.STC_CHANNEL_FAILED,
    AlarmCode.AREA_DOWN,
    AlarmCode.AREA_LINK_DOWN,
    AlarmCode.POWER_LOST,
    AlarmCode.SHED_FAULT,
    AlarmCode.PLATFORM_DOORS,
    AlarmCode.GAP_OBSTRUCTED,
    AlarmCode.WAKE_FAILED,
    AlarmCode.SLEEP_FAILED,
    AlarmCode.TRAIN_FIRE,
    AlarmCode.EMERGENCY_DEVICE,
    AlarmCode.TAMPERING,
    AlarmCode.FIRE,
    AlarmCode.FLOOD,
}
BEFORE_COUPLERS_MEET = "ordered", "checked", "closing"
STOPPAGES = AlarmCode.TRAIN_FAULT, AlarmCode.DOORS_TIMED_OUT
# A hold stays while there is such an alarm.
HELD_FOR: dict[HoldCause, AlarmCode] = {
    "train_fire": AlarmCode.TRAIN_FIRE,
    "fire": AlarmCode.FIRE,
    "power": AlarmCode.POWER_LOST,
    "intercom": AlarmCode.INTERCOM_CALL,
}


class CallCrew(NamedTuple):
    subject: str


class Wish(NamedTuple):
    action: Command | CallCrew
    takes: Literal["reaction_s", "talk_s", "staff_s"] = "reaction_s"


class Knowledge(NamedTuple):
    """What the dispatcher has besides the view."""

    stabling: Collection[str]  # the berths in depots
    withdrawn: Collection[str]  # the trains that were sent there
    jammed: Collection[str]  # the platforms whose doors have just failed to close
    repairing: Callable[[str], bool]  # whether a crew has yet to report back


def wishes(view: TwinView, known: Knowledge) -> Iterator[Wish]:
    for train in view.trains:
        yield from _for_a_train(train, known)
    yield from _for_alarms(view, known)
    yield from _for_platforms(view, known)
    for call in view.calls[:1]:
        yield Wish(EndCall(call.id), "talk_s") if call.answered else Wish(AnswerCall(call.id))
    yield from (Wish(LiftZone(zone.id), "talk_s") for zone in view.zones if zone.id is not None)
    for shed in view.sheds:
        if shed.bypassed != (shed.door == "failed"):
            yield Wish(BypassShedDoor(shed.id, not shed.bypassed), "talk_s")
    if view.weather.special and view.weather.wind_mps < SPECIAL_WIND_MPS:
        yield Wish(SetSpecialEnvironment(False))


def _for_a_train(train: TrainView, known: Knowledge) -> Iterator[Wish]:
    name, stabled = train.id, train.berth in known.stabling
    unfit = not WITHDRAWN_FOR.isdisjoint(train.failed) or train.mode == "RM"
    coupling = train.coupling
    joining = coupling and coupling.how == "mechanical" and coupling.step in BEFORE_COUPLERS_MEET
    if joining and (unfit or train.requests or train.release is Release.MODE):
        yield Wish(Uncouple(name))  # until then, it can be given no other mode or destination
    if train.failed and stabled:
        yield Wish(CallCrew(name))
        return
    if train.mode == "SLEEP" or train.wake_stage:
        return
    creeps = train.trip and "CAM" in (train.mode, train.requests)  # first to a driver
    if unfit and not creeps and not stabled and name not in known.withdrawn:
        yield _withdrawal(train)
    if train.speed_mps:
        return
    if remedy := _remedy(train):
        yield remedy
    if train.waiting and train.waiting.blocker is Blocker.CLEARING:
        yield Wish(ConfirmCleared(train.waiting.subject), "talk_s")


def _withdrawal(train: TrainView) -> Wish:
    """A virtual pair is parted first, or the sound unit would be sent away too."""
    coupling = train.coupling
    paired = coupling and coupling.how == "virtual" and coupling.step == "coupled"
    return Wish(Uncouple(train.id) if paired else SetDestination(train.id))


def _remedy(train: TrainView) -> Wish | None:
    """From the centre if that can be done, else by somebody on board, else by a repair."""
    name = train.id
    if train.brake in ("ato_failure", "atp_failure") and train.failed:
        return Wish(ResetTrain(name, "controller"))
    if "breaker" in train.failed:
        return Wish(ResetTrain(name, "breaker"))
    if train.requests:
        return Wish(ChangeMode(name, train.requests))
    if train.release is Release.MODE:
        driven: Mode = "CM" if train.located or train.mode == "FAM" else "RM"
        return Wish(ChangeMode(name, driven), "staff_s")
    if train.mode == "CM" and not (train.failed or train.brake) and train.trip:
        return Wish(ChangeMode(name, "FAM"))
    if train.release in (Release.ORDER, Release.REPAIR):
        return Wish(ReleaseBrake(name))
    return None


def _for_alarms(view: TwinView, known: Knowledge) -> Iterator[Wish]:
    trains = {train.id: train for train in view.trains}
    for alarm in view.alarms:
        code, subject = alarm.code, alarm.subject
        if code is AlarmCode.AXLE_COUNTER_FAILED and alarm.params["repaired"]:
            yield Wish(ResetAxleCounter(subject))
        elif code in CREWED:
            yield Wish(CallCrew(subject))
        elif code in STOPPAGES and _stranded(trains[subject]):
            yield from (Wish(CallCrew(unit)) for unit in _units(trains[subject]))
        if code is AlarmCode.SLEEP_FAILED:
            yield Wish(SleepTrain(subject, locally=True), "staff_s")


def _units(train: TrainView) -> list[str]:
    """Either unit of a formation may be what stops it."""
    coupling = train.coupling
    return [train.id, coupling.partner] if coupling and coupling.how == "mechanical" else [train.id]


def _stranded(train: TrainView) -> bool:
    """No reset and no other mode will move it."""
    cured = train.brake in ("ato_failure", "atp_failure", "vehicle_network")
    doors = not {"door_status", "door_drive"}.isdisjoint(train.failed)
    return doors or (train.release is Release.REPAIR and not cured)


def _for_platforms(view: TwinView, known: Knowledge) -> Iterator[Wish]:
    alarms = {(alarm.code, alarm.subject) for alarm in view.alarms}
    for platform in view.platforms:
        name, bypassed = platform.id, "doors" in platform.bypassed
        broken = name in known.jammed or (AlarmCode.PLATFORM_DOORS, name) in alarms
        if broken and not bypassed:
            yield Wish(BypassPlatform(name, "doors"), "talk_s")
        elif bypassed and not broken and not known.repairing(name):
            yield Wish(BypassPlatform(name, "doors", on=False))
        if platform.hold and not _still_held(view, name, platform.hold, known):
            yield Wish(ReleasePlatform(name))


def _still_held(view: TwinView, platform: str, cause: HoldCause, known: Knowledge) -> bool:
    there = [train for train in view.trains if train.platform == platform]
    match cause:
        case "zone":
            return any(zone.id is not None for zone in view.zones)
        case "wind":
            return view.weather.wind_mps >= STOP_WIND_MPS
        case "creep":
            return any(train.mode == "CAM" for train in there)
        case "doors":
            return platform in known.jammed or any("door_drive" in t.failed for t in there)
    return any(alarm.code is HELD_FOR.get(cause) for alarm in view.alarms)

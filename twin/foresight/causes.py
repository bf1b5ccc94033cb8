"""What upsets the service as far as the centre knows, and when each thing is assumed to end.

The centre knows its alarms and its own restrictions. It does not know how long a fault will last,
nor of a fault that has raised no alarm.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from msgspec import Struct

from twin.commands import Command, ReleaseBrake, ReleasePlatform, Restore
from twin.commands.day import SwitchPower
from twin.commands.emergency import LiftZone, TurnStaffSwitch
from twin.commands.equipment import ClearFault
from twin.commands.incidents import SetWeather
from twin.commands.signalling import (
    ReopenSignal,
    ResetAxleCounter,
    ResetPlatformStop,
    UnblockSection,
    UnblockSignal,
    UnblockSwitch,
)
from twin.engine import Twin
from twin.events import Alarm, AlarmCode
from twin.journal import Due
from twin.network.faults import OF_EQUIPMENT
from twin.operation.whereabouts import sections_under

LASTS_S = 600.0  # from its alarm, unless the dispatcher knows better
AT_LEAST_S = 120.0  # from now, for one that has lasted longer than that
LASTING_S = {
    AlarmCode.PLATFORM_HELD: 120.0,
    AlarmCode.EMERGENCY_BRAKE: 120.0,
    AlarmCode.HIGH_WIND: 1800.0,
}
# Each of these alarms stands for the faults and incidents of its subject.
OF_FAULTS = (
    AlarmCode.TRAIN_FAULT,
    AlarmCode.TRAIN_FIRE,
    AlarmCode.EMERGENCY_DEVICE,
    AlarmCode.DOORS_TIMED_OUT,
    AlarmCode.SWITCH_UNDETECTED,
    AlarmCode.AXLE_COUNTER_FAILED,
    AlarmCode.AREA_DOWN,
    AlarmCode.AREA_LINK_DOWN,
    AlarmCode.PLATFORM_DOORS,
    AlarmCode.GAP_OBSTRUCTED,
    AlarmCode.SHED_FAULT,
    AlarmCode.POWER_LOST,
    AlarmCode.FIRE,
)
OF_THE_RADIO = *OF_EQUIPMENT, AlarmCode.MESSAGES_REJECTED, AlarmCode.RADIO_LOST
# These say nothing of a fault of their subject.
CONSEQUENCES = AlarmCode.TRAIN_LATE, AlarmCode.TRAIN_STALLED, AlarmCode.THIN_MARGIN
_SUBJECTS = "train", "switch", "section", "area", "platform", "shed", "supply", "sector", "asset"


class Cause(Struct, frozen=True):
    """`code` is its alarm's, or else `switch_blocked`, `signal_blocked` or `signal_closed`.

    `key` is not used again for the next of its kind. `stated` if the dispatcher gave `ends_t`.
    """

    key: str
    code: str
    subject: str
    since_t: float | None
    ends_t: float
    stated: bool


class Trouble(NamedTuple):
    """A cause as the twin has it, with the commands that would end it."""

    code: str
    subject: str
    alarm: Alarm | None
    ending: list[Command]

    @property
    def key(self) -> str:
        return f"{self.code}/{self.subject}" + (f"/{self.alarm.id}" if self.alarm else "")

    def assumed(self, twin: Twin, stated: Mapping[str, int]) -> Cause:
        """`stated` has ticks by key. One that has passed no longer counts."""
        journal, alarm = twin.journal, self.alarm
        since_t = journal.time_s(journal.tick_at(alarm.t, alarm.day)) if alarm else None
        if (tick := stated.get(self.key, 0)) > twin.tick:
            return Cause(self.key, self.code, self.subject, since_t, journal.time_s(tick), True)
        lasts_s = LASTING_S.get(alarm.code, LASTS_S) if alarm else LASTS_S
        ends_t = max((twin.t if since_t is None else since_t) + lasts_s, twin.t + AT_LEAST_S)
        return Cause(self.key, self.code, self.subject, since_t, round(ends_t, 1), False)


def troubles(twin: Twin) -> list[Trouble]:
    alarms = list(twin.journal.state.alarms.values())
    found = [
        Trouble(alarm.code.value, alarm.subject, alarm, ending)
        for alarm in alarms
        if (ending := list(_ending(twin, alarm)))
    ]
    if twin.faults.state.active and (radio := [a for a in alarms if a.code in OF_THE_RADIO]):
        found.append(Trouble(radio[0].code.value, radio[0].subject, radio[0], [Restore()]))
    controls = twin.supervision.regulation.controls
    for code, names, end in (
        ("switch_blocked", controls.blocked_switches, UnblockSwitch),
        ("signal_blocked", controls.blocked_signals, UnblockSignal),
        ("signal_closed", controls.closed_signals, ReopenSignal),
    ):
        found += [Trouble(code, name, None, [end(name)]) for name in names]
    return found


def forget_the_unknown(twin: Twin) -> None:
    """Takes out of a fork what the centre cannot know: hidden faults, and any fault's time."""
    for due in Due.REPAIR, Due.FAULT, Due.WEAR, Due.CHANCE:
        twin.journal.forget(due)
    alarms = twin.journal.state.alarms.values()
    alarmed = {alarm.subject for alarm in alarms if alarm.code not in CONSEQUENCES}
    alarmed |= {unit.id for host in twin.units if host.id in alarmed for unit in host.units}
    seen = {zone.fault for zone in twin.operation.site.zones.state.zones}
    for fault in twin.failures.state.active[:]:
        on_track = fault.command.kind == "incident.obstacle"
        if fault.id not in seen and (on_track or _subject(fault.command) not in alarmed):
            twin.apply(ClearFault(fault.id))
    if twin.faults.state.active and not any(alarm.code in OF_THE_RADIO for alarm in alarms):
        twin.apply(Restore())
    for unit in twin.units:
        unit.state.misjudged_m, unit.state.failing_jogs = 0.0, 0


def sections_of(twin: Twin, trouble: Trouble) -> list[int]:
    """The track that it closes, as far as it has a place."""
    subject, graph, sectors = trouble.subject, twin.atlas.graph, twin.atlas.sectors
    restrictions, trains = twin.interlocking.restrictions, twin.desk.orders.trains
    match trouble.code:
        case AlarmCode.SECTION_BLOCKED:
            return [restrictions.sections[subject]]
        case AlarmCode.SWITCH_UNDETECTED | "switch_blocked":
            return [restrictions.switch_section[restrictions.switches[subject]]]
        case "signal_blocked" | "signal_closed":
            return [restrictions.signal_section[restrictions.signals[subject]]]
        case AlarmCode.FIRE | AlarmCode.STAFF_PROTECTION:
            return sectors.indices(sectors.by_id[subject].sections)
        case AlarmCode.POWER_LOST:
            return sectors.indices(sectors.supplies[subject].sections)
        case AlarmCode.AREA_DOWN:
            return [index for index, area in enumerate(restrictions.area_of) if area == subject]
        case AlarmCode.OBSTACLE:
            zones = twin.operation.site.zones.state.zones
            return [index for zone in zones if zone.train == subject for index in zone.sections]
    if subject in trains:
        return sections_under(twin.supervision, trains[subject])
    return [graph.place_section(subject)] if subject in twin.supervision.platforms else []


def standing(alarms: Iterable[Alarm]) -> list[int]:
    """The alarms that may be causes and can come or go with no command."""
    codes = {*OF_FAULTS, *OF_THE_RADIO, AlarmCode.OBSTACLE}
    return sorted(alarm.id for alarm in alarms if alarm.code in codes)


def _subject(fault: Command) -> str | None:
    return next((getattr(fault, name) for name in _SUBJECTS if hasattr(fault, name)), None)


def _ending(twin: Twin, alarm: Alarm) -> Iterator[Command]:
    """Nothing for an alarm that is no cause."""
    subject, site, cause = alarm.subject, twin.operation.site, alarm.params.get("cause")
    if alarm.code in OF_FAULTS or (alarm.code is AlarmCode.PLATFORM_HELD and cause == "doors"):
        train = twin.desk.orders.trains.get(subject)
        names = [subject] if train is None else [unit.id for unit in twin.units[train].units]
        names += [f"power_panel:{subject}"] * (alarm.code is AlarmCode.AREA_DOWN)
        faults = (f for f in twin.failures.state.active if f.command.kind != "incident.obstacle")
        yield from (ClearFault(fault.id) for fault in faults if _subject(fault.command) in names)
    match alarm.code:
        case AlarmCode.SECTION_BLOCKED:
            yield UnblockSection(subject)
        case AlarmCode.PLATFORM_STOPPED:
            yield ResetPlatformStop(subject)
        case AlarmCode.STAFF_PROTECTION:
            yield TurnStaffSwitch(subject, on=False)
        case AlarmCode.AXLE_COUNTER_FAILED:
            yield ResetAxleCounter(subject)
        case AlarmCode.POWER_LOST if subject in site.power.state.off:
            yield SwitchPower(True, subject)
        case AlarmCode.PLATFORM_HELD if cause == "dispatcher":
            yield ReleasePlatform(subject)
        case AlarmCode.EMERGENCY_BRAKE if cause == "dispatcher":
            yield ReleaseBrake(subject)
        case AlarmCode.HIGH_WIND:
            yield SetWeather(site.climate.weather.sky)
        case AlarmCode.OBSTACLE:
            for zone in site.zones.state.zones:
                if zone.train == subject and zone.what:
                    yield from (ClearFault(zone.fault), LiftZone(zone.id))

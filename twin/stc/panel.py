"""The interlocking's commands (GBT 7.4.1.3, CJJ 5.7.2)."""

from typing import assert_never

from twin.commands import Blocker, Refusal
from twin.commands import signalling as do
from twin.events import AlarmCode, Kind
from twin.line.graph import Lie
from twin.stc.locks import POSITION_NAMES
from twin.stc.manual import ManualRoutes


def add(names: list[str], name: str) -> None:
    if name not in names:
        names.append(name)


def remove(names: list[str] | dict[str, int], name: str) -> Refusal | None:
    if name not in names:
        return Refusal(Blocker.NOT_IN_FORCE, name)
    if isinstance(names, dict):
        del names[name]
    else:
        names.remove(name)
    return None


class Panel:
    def __init__(self, manual: ManualRoutes) -> None:
        self.manual, self.interlocking, self.locks = manual, manual.interlocking, manual.locks
        self.atlas, self.journal = manual.atlas, manual.journal
        self.restrictions = self.locks.restrictions
        self.controls = self.restrictions.controls

    def apply(self, command: do.Signalling, broken_counters: set[str]) -> Refusal | None:
        refusal = self._apply(command, broken_counters)
        if not refusal:
            self.interlocking.review()
        return refusal

    def _apply(self, command: do.Signalling, broken_counters: set[str]) -> Refusal | None:
        controls, routes, journal = self.controls, self.atlas.table.routes, self.journal
        match command:
            case do.SetRoute(route, shunting):
                return self.manual.set(routes[route], "shunting" if shunting else "train")
            case do.CallOn(route):
                return self.manual.set(routes[route], "call_on")
            case do.CancelRoute(route) | do.ReleaseRoute(route):
                return self._cancel(route, timed=isinstance(command, do.ReleaseRoute))
            case do.CloseSignal(signal):
                add(controls.closed_signals, signal)
            case do.ReopenSignal(signal):
                return remove(controls.closed_signals, signal)
            case do.BlockSignal(signal):
                add(controls.blocked_signals, signal)
            case do.UnblockSignal(signal):
                return remove(controls.blocked_signals, signal)
            case do.RouteManually(signal, area):
                chosen = {*controls.manual_signals, *self._signals(signal, area)}
                controls.manual_signals = sorted(chosen)
            case do.RouteAutomatically(signal, area):
                controls.manual_signals = sorted(
                    {*controls.manual_signals} - self._signals(signal, area)
                )
            case do.MoveSwitch(switch, position) | do.MoveSwitchLocally(switch, position):
                return self._move(switch, position, isinstance(command, do.MoveSwitchLocally))
            case do.LockSwitch(switch):
                add(controls.locked_switches, switch)
            case do.UnlockSwitch(switch):
                return remove(controls.locked_switches, switch)
            case do.BlockSwitch(switch):
                add(controls.blocked_switches, switch)
            case do.UnblockSwitch(switch):
                return remove(controls.blocked_switches, switch)
            case do.AuthoriseSwitch(switch, granted):
                return self._authorise(switch, granted)
            case do.SetSwitchControl(switch, mode):
                return self._set_control(switch, mode)
            case do.BlockSection(section):
                add(controls.blocked_sections, section)
                journal.raise_alarm(AlarmCode.SECTION_BLOCKED, section)
            case do.UnblockSection(section):
                journal.clear_alarm(AlarmCode.SECTION_BLOCKED, section)
                return remove(controls.blocked_sections, section)
            case do.ResetAxleCounter(section):
                return self._reset(section, broken_counters)
            case do.SetSpeedLimit(section, kmh):
                controls.limits_kmh[section] = kmh
                self._limit(section)
            case do.CancelSpeedLimit(section):
                refusal = remove(controls.limits_kmh, section)
                self._limit(section)
                return refusal
            case do.StopPlatform(platform):
                add(controls.stopped_platforms, platform)
                journal.raise_alarm(AlarmCode.PLATFORM_STOPPED, platform)
            case do.ResetPlatformStop(platform):
                journal.clear_alarm(AlarmCode.PLATFORM_STOPPED, platform)
                return remove(controls.stopped_platforms, platform)
            case do.TransferControl(area, to):
                return self._transfer(area, to)
            case _:
                assert_never(command)
        return None

    def _cancel(self, name: str, timed: bool) -> Refusal | None:
        """The signal goes under manual control, or automatic setting would undo this at once."""
        route = self.atlas.table.routes[name]
        if refusal := self.manual.cancel(route, timed):
            return refusal
        add(self.controls.manual_signals, self.atlas.line.signals[route.signal].id)
        return None

    def _signals(self, signal: str | None, area: str | None) -> set[str]:
        restrictions = self.restrictions
        return {
            name
            for name, index in restrictions.signals.items()
            if signal in (None, name)
            and area in (None, restrictions.area_of[restrictions.signal_section[index]])
        }

    def _move(self, name: str, position: do.Position, locally: bool) -> Refusal | None:
        """Staff at the switch keep to the same locking as the interlocking does."""
        index = self.restrictions.switches[name]
        area = self.restrictions.area_of[self.restrictions.switch_section[index]]
        if locally != (name in self.controls.switch_control):
            return Refusal(Blocker.SWITCH_CENTRAL if locally else Blocker.SWITCH_NOT_CENTRAL, name)
        if not locally and area in self.controls.down_areas:
            return Refusal(Blocker.AREA_DOWN, area)
        return self.locks.move_switch(Lie(index, POSITION_NAMES.index(position)))

    def _authorise(self, name: str, granted: bool) -> Refusal | None:
        if not granted:
            if self.controls.switch_control.get(name) == "local":
                return Refusal(Blocker.SWITCH_NOT_CENTRAL, name)
            return remove(self.controls.authorised_switches, name)
        if refusal := self.locks.immovable(self.restrictions.switches[name]):
            return refusal
        add(self.controls.authorised_switches, name)
        return None

    def _set_control(self, name: str, mode: do.SwitchControl) -> Refusal | None:
        """GBT 7.4.2.19. Handing a switch back uses its authorisation up."""
        controls = self.controls
        if mode == "local" and name not in controls.authorised_switches:
            return Refusal(Blocker.NOT_AUTHORISED, name)
        if mode != "central":
            controls.switch_control[name] = mode
        elif controls.switch_control.pop(name, None):
            remove(controls.authorised_switches, name)
        self.journal.keep_alarm(AlarmCode.SWITCH_NOT_CENTRAL, name, mode != "central", mode=mode)
        return None

    def _reset(self, name: str, broken_counters: set[str]) -> Refusal | None:
        section = self.restrictions.sections[name]
        if name in broken_counters:
            return Refusal(Blocker.AXLE_COUNTER_FAILED, name)
        refusal = self.locks.occupied(section) if name in self.controls.disturbed_sections else None
        if refusal := refusal or remove(self.controls.disturbed_sections, name):
            return refusal
        self.atlas.world.sections[section]["disturbed"] = False
        self.journal.clear_alarm(AlarmCode.AXLE_COUNTER_FAILED, name)
        return None

    def _limit(self, name: str) -> None:
        section = self.atlas.world.sections[self.restrictions.sections[name]]
        section["limit_mps"] = self.controls.limits_kmh.get(name, float("inf")) / 3.6
        section["limited_tick"] = self.journal.tick
        self.restrictions.refresh()
        for train in range(len(self.locks.claims)):
            self.interlocking.on_limits(train)

    def _transfer(self, area: str, to: do.Desk) -> Refusal | None:
        """Nothing else changes, so no train notices (SMTC 9.2)."""
        if to not in ("centre", "station" if self.restrictions.areas[area].stations else "depot"):
            return Refusal(Blocker.NO_SUCH_DESK, area)
        self.controls.desks.pop(area, None)
        if to != "centre":
            self.controls.desks[area] = to
        self.journal.emit(Kind.CONTROL_PASSED, area=area, to=to)
        return None

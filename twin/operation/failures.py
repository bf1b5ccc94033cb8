"""Faults and incidents, from their start to their end."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from msgspec import Struct

from twin.commands import Blocker, Refusal
from twin.commands.equipment import (
    AxleCounterFault,
    StcFault,
    SwitchFault,
    TrainFault,
    Trouble,
)
from twin.commands.incidents import TrainIncident
from twin.events import AlarmCode, Kind
from twin.journal import Due
from twin.kernel.state import ticks
from twin.network.faults import MOST_FAULTS
from twin.onboard.cab import Cab
from twin.onboard.parts import computer_down
from twin.stc.interlocking import Interlocking
from twin.stc.panel import add, remove

Fault = TypeVar("Fault")


class Failure(Struct, frozen=True):
    id: int
    command: Trouble
    until_tick: int | None
    asset: str | None = None  # of the register


class FailuresState(Struct):
    active: list[Failure] = []
    numbered: int = 0
    unpowered: list[str] = []  # areas


class Failures:
    def __init__(
        self, state: FailuresState, interlocking: Interlocking, cabs: Sequence[Cab]
    ) -> None:
        self.state, self.interlocking, self.journal = state, interlocking, interlocking.journal
        self.restrictions, self.controls = (
            interlocking.restrictions,
            interlocking.restrictions.controls,
        )
        self.cabs = {cab.unit.id: cab for cab in cabs}
        self.blame: Callable[[Trouble], str | None] = lambda command: None
        self.on_change: Callable[[], None] = lambda: None

    @property
    def broken_counters(self) -> set[str]:
        return {fault.section for fault in self.of(AxleCounterFault)}

    def add(self, command: Trouble, asset: str | None = None) -> Refusal | None:
        state, until_tick = self.state, None
        if len(state.active) >= MOST_FAULTS:
            return Refusal(Blocker.TOO_MANY_FAULTS, str(MOST_FAULTS))
        state.numbered += 1
        if command.seconds is not None:
            until_tick = self.journal.tick + max(ticks(command.seconds), 1)
            self.journal.remind(until_tick, Due.REPAIR, state.numbered)
        asset = asset or self.blame(command)
        state.active.append(Failure(state.numbered, command, until_tick, asset))
        self.journal.emit(
            Kind.FAULT_STARTED, fault=state.numbered, command=command.kind, asset=asset
        )
        self._take_effect(command)
        return None

    def end(self, number: int | None) -> Refusal | None:
        """Repairs one fault, or all."""
        ended = [failure for failure in self.state.active if number in (None, failure.id)]
        for failure in ended:
            self.state.active.remove(failure)
            self.journal.emit(
                Kind.FAULT_ENDED,
                fault=failure.id,
                command=failure.command.kind,
                asset=failure.asset,
            )
            self._take_effect(failure.command)
        return None if ended or number is None else Refusal(Blocker.UNKNOWN_FAULT, str(number))

    def cut_power(self, areas: list[str]) -> None:
        """Makes these the areas whose computer has no power."""
        changed, self.state.unpowered = {*areas} ^ {*self.state.unpowered}, areas
        for area in sorted(changed):
            self._review_area(area)
        self.interlocking.review()

    def numbered(self, kind: type[Fault]) -> list[tuple[int, Fault]]:
        return [(f.id, f.command) for f in self.state.active if isinstance(f.command, kind)]

    def of(self, kind: type[Fault]) -> list[Fault]:
        return [
            failure.command for failure in self.state.active if isinstance(failure.command, kind)
        ]

    def _take_effect(self, command: Trouble) -> None:
        """Brings the subject of a fault into line with all its faults that are now active."""
        controls, journal = self.controls, self.journal
        match command:
            case TrainFault(train=name):
                self.cabs[name].fail(
                    sorted({f.part for f in self.of(TrainFault) if f.train == name})
                )
            case SwitchFault(switch=name):
                failed = any(fault.switch == name for fault in self.of(SwitchFault))
                self._keep(controls.undetected_switches, AlarmCode.SWITCH_UNDETECTED, name, failed)
            case AxleCounterFault(section=name):
                add(controls.disturbed_sections, name)
                self.interlocking.atlas.world.sections[self.restrictions.sections[name]][
                    "disturbed"
                ] = True
                repaired = name not in self.broken_counters
                journal.raise_alarm(AlarmCode.AXLE_COUNTER_FAILED, name, repaired=repaired)
            case StcFault(area=name):
                self._review_area(name)
            case TrainIncident(train=name):
                found = {(f.what, f.car) for f in self.of(TrainIncident) if f.train == name}
                self.cabs[name].state.outfit.incidents = sorted(found)
        self.on_change()
        self.interlocking.review()

    def _review_area(self, name: str) -> None:
        parts = {fault.part for fault in self.of(StcFault) if fault.area == name}
        channels = ",".join(sorted(parts - {"link"}))
        down = computer_down(parts) or name in self.state.unpowered
        self._keep(self.controls.down_areas, AlarmCode.AREA_DOWN, name, down)
        self._keep(self.controls.cut_off_areas, AlarmCode.AREA_LINK_DOWN, name, "link" in parts)
        self.journal.keep_alarm(
            AlarmCode.STC_CHANNEL_FAILED, name, channels and not down, parts=channels
        )

    def _keep(self, names: list[str], code: AlarmCode, name: str, holds: bool) -> None:
        (add if holds else remove)(names, name)
        self.journal.keep_alarm(code, name, holds)

"""Reported equipment: its failures become the model's, and its states are what is shown."""

from collections.abc import Iterator

from msgspec import Struct

from twin.commands import Command, ReleasePlatform, signalling
from twin.commands.day import SwitchPower
from twin.commands.equipment import (
    AxleCounterFault,
    ClearFault,
    PlatformFault,
    PowerFault,
    SwitchFault,
)
from twin.engine import Twin
from twin.shadow.reports import EquipmentKind, Reading
from twin.view import SwitchView, TwinView

BENDS = {"normal": 0.0, "moving": 0.5, "reverse": 1.0}
PASSING = {"moving", "opening", "closing"}  # states that agree with any other
TAKEN_OVER = {"undetected", "failed", "blocked", "dead", "live"}


class EquipmentState(Struct):
    readings: dict[str, Reading] = {}  # the newest of each, by kind and id
    pending: list[str] = []  # those that the model has yet to take over
    failed: dict[str, str] = {}  # and the failures that it has

    def note(self, reading: Reading) -> bool:
        """Returns whether it is news. Of two with one time, the later to come holds."""
        key = f"{reading.kind}/{reading.id}"
        old = self.readings.get(key)
        if old and (reading.local_s < old.local_s or reading == old):
            return False
        self.readings[key] = reading
        if key not in self.pending and not (old and old.state == reading.state):
            self.pending.append(key)
        return True


class Equipment:
    def __init__(self, engine: Twin, state: EquipmentState) -> None:
        self.engine, self.state = engine, state
        self._switches = {switch.id: index for index, switch in enumerate(engine.line.switches)}

    def take_over(self, local_s: float) -> None:
        """Fails and repairs the model's equipment, as far as the readings up to this time say."""
        state, engine = self.state, self.engine
        had_failed = bool(state.failed)
        for key in [key for key in state.pending if state.readings[key].local_s <= local_s]:
            reading = state.readings[key]
            if key in state.failed and state.failed[key] != reading.state:
                self._repair(reading, state.failed.pop(key))
            if key not in state.failed and (
                failure := _failure(reading.kind, reading.id, reading.state)
            ):
                if engine.apply(failure):  # the model has as many faults as it can hold
                    continue
                state.failed[key] = reading.state
            if reading.state == "live" and reading.id in engine.operation.site.power.state.dead:
                engine.apply(SwitchPower(True, reading.id))
            state.pending.remove(key)
        for section in engine.desk.panel.controls.disturbed_sections[:]:
            if section not in engine.failures.broken_counters:  # refused under a train
                engine.apply(signalling.ResetAxleCounter(section))
        if had_failed and not state.failed:  # only those failures can have held a platform
            for platform in engine.supervision.regulation.state.held[:]:
                engine.apply(ReleasePlatform(platform))

    def lies(self) -> dict[int, int]:
        """The position of each switch that is reported to lie reverse."""
        switches = (one for one in self.state.readings.values() if one.kind == "switch")
        return {self._switches[one.id]: 1 for one in switches if one.state == "reverse"}

    def differences(self, model: TwinView) -> Iterator[tuple[Reading, str]]:
        """The readings that are not as the model has it, and what the model has."""
        bends = {switch.id: switch.position for switch in model.switches}
        doors = {platform.id: platform.doors for platform in model.platforms}
        for reading in self.state.readings.values():
            expected: str = reading.state
            match reading.kind:
                case "switch":
                    expected = {0.0: "normal", 1.0: "reverse"}.get(
                        bends.get(reading.id, 0), "moving"
                    )
                case "signal":
                    expected = model.aspects.get(reading.id, "red")
                case "section":
                    expected = "occupied" if reading.id in model.occupied else "clear"
                case "platform":
                    expected = doors[reading.id]
            agrees = expected == reading.state or PASSING & {expected, reading.state}
            if not (agrees or reading.state in TAKEN_OVER):
                yield reading, expected

    def show(self, view: TwinView) -> None:
        """Puts the reported states in place of the model's."""
        if not self.state.readings:
            return
        bends = {switch.id: switch.position for switch in view.switches}
        occupied, platforms = dict.fromkeys(view.occupied), {p.id: p for p in view.platforms}
        for reading in self.state.readings.values():
            match reading.kind, reading.state:
                case "switch", "normal" | "moving" | "reverse":
                    bends[reading.id] = BENDS[reading.state]
                case "signal", "red" | "failed":
                    view.aspects.pop(reading.id, None)
                case "signal", "yellow" | "green" | "call_on" | "white" | "blue" as aspect:
                    view.aspects[reading.id] = aspect
                case "section", "occupied":
                    occupied[reading.id] = None
                case "section", "clear":
                    occupied.pop(reading.id, None)
                case "platform", "closed" | "opening" | "open" | "closing" as doors:
                    platform = platforms[reading.id]
                    platform.doors, platform.proved = doors, doors == "closed"
        view.switches = [SwitchView(name, bend) for name, bend in bends.items() if bend]
        view.proceed = [signal for signal, aspect in view.aspects.items() if aspect != "blue"]
        view.occupied = list(occupied)

    def _repair(self, reading: Reading, state: str) -> None:
        engine = self.engine
        match failure := _failure(reading.kind, reading.id, state):
            case signalling.CloseSignal(signal):
                engine.apply(signalling.ReopenSignal(signal))
            case signalling.BlockSection(section):
                engine.apply(signalling.UnblockSection(section))
            case _:
                for fault in [f for f in engine.failures.state.active if f.command == failure]:
                    engine.apply(ClearFault(fault.id))


def _failure(kind: EquipmentKind, name: str, state: str) -> Command | None:
    match kind, state:
        case "switch", "undetected":
            return SwitchFault(name)
        case "signal", "failed":
            return signalling.CloseSignal(name)
        case "section", "failed":
            return AxleCounterFault(name)
        case "section", "blocked":
            return signalling.BlockSection(name)
        case "platform", "failed":
            return PlatformFault(name, "door_status")
        case "supply", "dead":
            return PowerFault(name)
    return None

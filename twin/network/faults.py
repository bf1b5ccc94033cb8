"""Puts faults on the radio network, ends them, and raises alarms with one root each."""

from collections.abc import Callable
from typing import assert_never

from msgspec import Struct

from twin import commands
from twin.commands import Blocker, RadioFault, Refusal
from twin.events import AlarmCode, Kind, Value
from twin.journal import Due, Journal
from twin.kernel.atlas import Atlas
from twin.kernel.radio_state import SPOT_M, Defect, Health
from twin.kernel.state import NONE, ticks
from twin.line.radio import NETWORKS
from twin.network.condition import Topology, daily_load

MOST_FAULTS = 200

AlarmKey = tuple[AlarmCode, str]
OF_EQUIPMENT = (
    AlarmCode.RADIO_FAILURE,
    AlarmCode.CELL_DOWN,
    AlarmCode.TRAIN_RADIO_FAILURE,
    AlarmCode.INTERFERENCE,
    AlarmCode.CELL_OVERLOADED,
    AlarmCode.ISOLATION_LOST,
)


class Fault(Struct, frozen=True):
    id: int
    command: RadioFault
    until_tick: int | None
    asset: str | None = None  # of the register


class FaultsState(Struct):
    active: list[Fault] = []
    numbered: int = 0
    load: float = 0.0  # of the public, by the time of day


class Faults:
    def __init__(self, atlas: Atlas, journal: Journal, state: FaultsState) -> None:
        self.atlas, self.journal, self.state = atlas, journal, state
        self.topology = Topology(atlas.line)
        self._trains = {train.id: index for index, train in enumerate(atlas.line.trains)}
        self.blame: Callable[[RadioFault], str | None] = lambda command: None
        self._apply()

    def add(self, command: RadioFault, asset: str | None = None) -> Refusal | None:
        state = self.state
        if len(state.active) >= MOST_FAULTS:
            return Refusal(Blocker.TOO_MANY_FAULTS, str(MOST_FAULTS))
        state.numbered += 1
        until_tick = None
        if command.seconds is not None:
            until_tick = self.journal.tick + max(ticks(command.seconds), 1)
            self.journal.remind(until_tick, Due.FAULT, state.numbered)
        asset = asset or self.blame(command)
        state.active.append(Fault(state.numbered, command, until_tick, asset))
        self.journal.emit(
            Kind.FAULT_STARTED, fault=state.numbered, command=command.kind, asset=asset
        )
        self._refresh()
        return None

    def end(self, number: int | None) -> Refusal | None:
        """Ends one fault, or all."""
        ended = [fault for fault in self.state.active if number in (None, fault.id)]
        if number is not None and not ended:
            return Refusal(Blocker.UNKNOWN_FAULT, str(number))
        for fault in ended:
            self.state.active.remove(fault)
            self.journal.emit(
                Kind.FAULT_ENDED, fault=fault.id, command=fault.command.kind, asset=fault.asset
            )
        self._refresh()
        return None

    def follow_the_day(self) -> None:
        self.state.load = daily_load(self.journal.time_s(self.journal.tick))
        self._load_cells()
        if self.state.active or self._overloaded() or self.journal.state.alarms:
            self._raise_equipment_alarms()

    def review(self, train: int) -> None:
        """A train's alarms, each under the fault that explains it."""
        journal, world = self.journal, self.atlas.world
        name, health = self.atlas.line.trains[train].id, world.radios[train]["health"]
        if rejecting := int((world.radios["health"] & Health.REJECTING != 0).sum()):
            journal.raise_alarm(AlarmCode.MESSAGES_REJECTED, self.atlas.line.id, trains=rejecting)
        else:
            journal.clear_alarm(AlarmCode.MESSAGES_REJECTED, self.atlas.line.id)
        silent = [index for index in range(len(NETWORKS)) if health & Health.A_SILENT << index]
        heard = [index for index in range(len(NETWORKS)) if index not in silent]
        states: dict[AlarmCode, tuple[object, list[int], dict[str, Value]]] = {
            AlarmCode.RADIO_LOST: (not heard, silent, {}),
            AlarmCode.REDUNDANCY_LOST: (
                silent and heard,
                silent,
                {"network": NETWORKS[silent[0]]} if silent else {},
            ),
            AlarmCode.THIN_MARGIN: (health & Health.THIN_MARGIN, heard, {}),
        }
        for code, (holds, networks, params) in states.items():
            if holds:
                roots = (self._root(train, network) for network in networks)
                journal.raise_alarm(code, name, max(filter(None, roots), default=None), **params)
            else:
                journal.clear_alarm(code, name)

    def _refresh(self) -> None:
        self._apply()
        self._raise_equipment_alarms()

    def _apply(self) -> None:
        """Sets the kernel's records from the faults alone, so that faults may overlap."""
        world, topology = self.atlas.world, self.topology
        cells, modems = world.radio_cells, world.modems
        self.failed: set[str] = set()
        self._crowds: list[tuple[int, float]] = []
        cells["jamming_mw"], modems["broken"], modems["defects"] = 0.0, False, 0.0
        world.carriers["isolated"] = True
        for fault in self.state.active:
            match command := fault.command:
                case commands.Outage():
                    self.failed.add(command.network)
                case commands.EquipmentFailure():
                    self.failed.add(command.element)
                case commands.TrainRadioFailure():
                    modems["broken"][self._trains[command.train], _on(command.network)] = True
                case commands.Interference():
                    cells["jamming_mw"][topology.cell_index[command.cell]] += 10 ** (
                        command.dbm / 10
                    )
                case commands.Crowd():
                    crowded = topology.cells_at(command.station, cells)
                    self._crowds += [(cell, command.load) for cell in crowded]
                case commands.LoseIsolation():
                    world.carriers["isolated"][_on(command.network)] = False
                case commands.MessageFault():
                    trains = slice(None) if command.train is None else self._trains[command.train]
                    defect = Defect[command.fault.upper()]
                    modems["defects"][trains, _on(command.network), defect] = command.share
                case _:
                    assert_never(command)
        modems["defective"] = modems["defects"].any(axis=-1)
        self.silenced, self.cut = topology.silencing(self.failed), topology.cutting(self.failed)
        cells["on_air"] = [cause is None for cause in self.silenced]
        cells["connected"] = cells["on_air"] & [cause is None for cause in self.cut]
        self._load_cells()

    def _load_cells(self) -> None:
        loads = self.topology.peak_loads * self.state.load
        for cell, load in self._crowds:
            loads[cell] += load
        self.atlas.world.radio_cells["load"] = loads

    def _overloaded(self) -> list[int]:
        return list((self.atlas.world.radio_cells["load"] >= 1).nonzero()[0])

    def _raise_equipment_alarms(self) -> None:
        line, world, journal = self.atlas.line, self.atlas.world, self.journal
        wanted: dict[AlarmKey, dict[str, Value]] = {}
        for name in sorted(self.failed):
            wanted[AlarmCode.RADIO_FAILURE, name] = {"element": self.topology.kinds[name]}
        for train in world.modems["broken"].nonzero()[0]:
            wanted[AlarmCode.TRAIN_RADIO_FAILURE, line.trains[train].id] = {}
        for index in world.radio_cells["jamming_mw"].nonzero()[0].tolist():
            wanted[AlarmCode.INTERFERENCE, line.cells[index].id] = {}
        for index in self._overloaded():
            wanted[AlarmCode.CELL_OVERLOADED, line.cells[index].id] = {}
        for index in (~world.carriers["isolated"]).nonzero()[0].tolist():
            wanted[AlarmCode.ISOLATION_LOST, NETWORKS[index]] = {}
        for (code, subject), params in wanted.items():
            journal.raise_alarm(code, subject, None, **params)
        for cell, cause in zip(line.cells, self.silenced, strict=True):
            if cause and cell.id not in self.failed and cause not in NETWORKS:
                wanted[AlarmCode.CELL_DOWN, cell.id] = {}
                root = journal.root_of(AlarmCode.RADIO_FAILURE, cause)
                journal.raise_alarm(AlarmCode.CELL_DOWN, cell.id, root)
        for alarm in list(journal.state.alarms.values()):
            if alarm.code in OF_EQUIPMENT and (alarm.code, alarm.subject) not in wanted:
                journal.clear_alarm(alarm.code, alarm.subject)

    def _root(self, train: int, network: int) -> int | None:
        """The alarm that best explains a train's trouble on one network."""
        line, world = self.atlas.line, self.atlas.world
        body, modem = world.bodies[train], world.modems[train, network]
        spot = world.edges[body["edge"]]["first_spot"] + round(body["along_m"] / SPOT_M)
        near = [cell for cell in world.neighbours[spot, network].tolist() if cell != NONE]
        causes = [NETWORKS[network], *(self.cut[cell] for cell in near[:1])]
        suspects: list[AlarmKey] = [(AlarmCode.RADIO_FAILURE, name) for name in causes if name]
        if modem["broken"]:
            suspects.insert(0, (AlarmCode.TRAIN_RADIO_FAILURE, line.trains[train].id))
        suspects += [(AlarmCode.INTERFERENCE, line.cells[cell].id) for cell in near[:1]]
        suspects += [
            (AlarmCode.RADIO_FAILURE, name) for c in near[:2] if (name := self.silenced[c])
        ]
        suspects.append((AlarmCode.ISOLATION_LOST, NETWORKS[network]))
        if modem["defective"]:
            suspects.append((AlarmCode.MESSAGES_REJECTED, line.id))
        return next(filter(None, (self.journal.root_of(*suspect) for suspect in suspects)), None)


def _on(network: str | None) -> slice | int:
    return slice(None) if network is None else NETWORKS.index(network)

"""Fails and repairs assets, and gives their effect to the faults that only the register knows."""

import numpy as np
from msgspec import Struct

from twin.commands import RadioFault, Refusal
from twin.commands.equipment import TrainFault
from twin.events import AlarmCode
from twin.journal import Due
from twin.kernel.state import TICK_S, ticks
from twin.maintenance.assets import Asset, AssetType
from twin.maintenance.blame import asset_of_fault
from twin.maintenance.faults import Fault, faults_of
from twin.maintenance.inventory import inventory_of
from twin.maintenance.names import names_of
from twin.network.faults import Faults
from twin.operation.console import Console

UPS_RESERVE_S = 1800.0  # assumed; it is full again as soon as the mains are back
# No other alarm tells of these.
SELF_REPORTING: frozenset[AssetType] = frozenset(
    {"ats_server", "workstation", "power_panel", "ups", "signal", "balise", "gap_detector"}
)


class BreakdownsState(Struct):
    reported: list[str] = []  # the failed assets that report themselves
    flat_ticks: dict[str, int] = {}  # by area without mains: when its UPS runs out


class Breakdowns:
    def __init__(self, state: BreakdownsState, console: Console, radio: Faults) -> None:
        self.state, self.console, self.radio = state, console, radio
        self.failures, self.atlas, self.journal = console.site.failures, radio.atlas, radio.journal
        self.inventory = inventory_of(self.atlas)
        self.failures.blame = radio.blame = self._blame
        self.failures.on_change = self.review
        self._mute_balises()

    def fail(self, asset: Asset, seconds: float | None = None) -> Refusal | None:
        for fault in faults_of(asset, seconds):
            if isinstance(fault, RadioFault):
                refusal = self.radio.add(fault, asset.id)
            else:
                refusal = self.console.trouble(fault, asset.id)
            if refusal:
                return refusal
        return None

    def repair(self, assets: set[str]) -> None:
        for failure in [one for one in self.failures.state.active if one.asset in assets]:
            self.failures.end(failure.id)
        for fault in [one for one in self.radio.state.active if one.asset in assets]:
            self.radio.end(fault.id)

    def failed(self) -> list[str]:
        equipment = [failure.asset for failure in self.failures.state.active]
        radio = [fault.asset for fault in self.radio.state.active]
        return list(dict.fromkeys(filter(None, equipment + radio)))

    def grounded(self) -> np.ndarray:
        """How many of each train's levitation units have failed."""
        counts = np.zeros(len(self.atlas.line.trains), int)
        for asset in map(self.inventory.register.by_id.__getitem__, self.failed()):
            if asset.type == "levitation_unit":
                counts[self.console.trains[asset.owner]] += 1
        return counts

    def reserves_s(self) -> list[float]:
        """For how long each area's UPS can still feed it."""
        flat_ticks, now = self.state.flat_ticks, self.journal.tick
        return [
            max(flat_ticks[area] - now, 0) * TICK_S if area in flat_ticks else UPS_RESERVE_S
            for area in self.failures.restrictions.areas
        ]

    def review(self) -> None:
        """After any fault has begun or ended, and when a UPS runs out."""
        failed = (self.inventory.register.by_id[name] for name in self.failed())
        reported = [asset.id for asset in failed if asset.type in SELF_REPORTING]
        if not (reported or self.state.reported):
            return
        for name in sorted({*reported, *self.state.reported}):
            named = names_of(self.inventory.register.by_id[name])
            self.journal.keep_alarm(AlarmCode.ASSET_FAILED, name, name in reported, **named)
        self.state.reported = reported
        self.failures.controls.dark_signals = self._owners("signal")
        self._mute_balises()
        self._feed_areas()

    def _owners(self, kind: AssetType) -> list[str]:
        failed = (self.inventory.register.by_id[name] for name in self.state.reported)
        return [asset.owner for asset in failed if asset.type == kind]

    def _feed_areas(self) -> None:
        """An STC runs on its UPS while its power panel is down, and stops when that does."""
        state, now, flat_ticks = self.state, self.journal.tick, {}
        for area in self._owners("power_panel"):
            flat_ticks[area] = state.flat_ticks.get(area, now + ticks(UPS_RESERVE_S))
            if area not in state.flat_ticks:
                self.journal.remind(flat_ticks[area], Due.UPS, 0)
        state.flat_ticks, useless = flat_ticks, self._owners("ups")
        self.failures.cut_power(
            [a for a, tick in flat_ticks.items() if tick <= now or a in useless]
        )

    def _mute_balises(self) -> None:
        """The kernel reads a mute balise together with the next one, and so not at all."""
        world, graph, mute = self.atlas.world, self.atlas.graph, self._owners("balise")
        world.balises_m[:] = sound_m = self.inventory.balises_m
        spots = []
        for balise in (balise for balise in self.atlas.line.balises if balise.id in mute):
            for edge in (graph.edge(balise.segment, way) for way in ("forward", "backward")):
                first = world.edges[edge]["first_balise"]
                spots.append(
                    first + (sound_m[first:] >= graph.along_m(edge, balise.offset_m)).argmax()
                )
        for spot in sorted(spots, reverse=True):
            world.balises_m[spot] = world.balises_m[spot + 1]

    def _blame(self, fault: Fault) -> str | None:
        """A fault of one unit among several, which names none, befalls the first."""
        register = self.inventory.register
        asset = asset_of_fault(register, fault)
        if asset and isinstance(fault, TrainFault):
            same = [TrainFault(fault.train, fault.part)]
            asset = next((a for a in register.children(asset) if _is_unit(a, same)), asset)
        return asset.id if asset else None


def _is_unit(asset: Asset, faults: list[TrainFault]) -> bool:
    return asset.part[-1].isdigit() and faults_of(asset) == faults

"""Joins the assets' wear, faults and monitoring to the engine, and takes their commands."""

from collections.abc import Callable
from typing import assert_never

from msgspec import Struct, field

from twin.analysis.observer import Observer
from twin.commands import Blocker, Refusal
from twin.commands import assets as do
from twin.events import AlarmCode, Kind
from twin.journal import Due
from twin.kernel.state import TICK_S
from twin.maintenance.assets import TRAITS, Asset
from twin.maintenance.breakdowns import Breakdowns, BreakdownsState
from twin.maintenance.chance import Chance, ChanceState
from twin.maintenance.gauges import GAUGED, Quantity
from twin.maintenance.monitoring import ROUND_S, Monitoring, MonitoringState, TrendWarning
from twin.maintenance.names import names_of
from twin.maintenance.sensors import Sensors
from twin.maintenance.usage import Usage, Uses, unused
from twin.maintenance.vehicles import Vehicles, VehiclesState
from twin.maintenance.wear import Wear, WearState
from twin.network.faults import Faults
from twin.operation.wiring import Operation

_FAILING = frozenset(kind for kind, traits in TRAITS.items() if traits.subsystem)


class MaintenanceState(Struct):
    wear: WearState = field(default_factory=WearState)
    uses: dict[Quantity, Uses] = {}
    vehicles: VehiclesState = field(default_factory=VehiclesState)
    breakdowns: BreakdownsState = field(default_factory=BreakdownsState)
    chance: ChanceState = field(default_factory=ChanceState)
    monitoring: MonitoringState = field(default_factory=MonitoringState)
    software: dict[str, str] = {}  # by asset, where it is not as delivered


class ConditionReport(Struct):
    """All in which the assets differ from new ones."""

    failed: list[str] = []
    warnings: list[TrendWarning] = []
    wearing: dict[str, float] = {}  # the time at which each will fail, which no monitor knows
    software: dict[str, str] = {}
    cycles: dict[str, int] = {}
    rates: do.SetFaultRates = do.SetFaultRates(0.0)


class Maintenance:
    def __init__(
        self, state: MaintenanceState, operation: Operation, radio: Faults, observer: Observer
    ) -> None:
        ats = operation.ats
        self.state, self.journal = state, ats.journal
        state.uses = state.uses or unused(ats.atlas.line)
        self.wear = Wear(state.wear, ats.units)
        self.breakdowns = Breakdowns(state.breakdowns, operation.console, radio)
        self.inventory, usage = self.breakdowns.inventory, Usage(state.uses, self.wear)
        self.vehicles = Vehicles(state.vehicles, ats.units, self.breakdowns.grounded)
        self.chance = Chance(state.chance, self.breakdowns, lambda: ats.state.seed)
        sensors = Sensors(usage, self.vehicles, self.breakdowns, lambda: ats.state.seed)
        self.monitoring = Monitoring(state.monitoring, sensors)
        ats.interlocking.locks.throw, observer.on_stop = usage.throw, usage.stop
        for unit in ats.units:
            unit.on_closing = usage.close_doors

    def timers(self, review: Callable[[], None]) -> dict[Due, Callable[[int], None]]:
        """`review` lets the railway react to a new fault, as it does after a command."""

        def reviewed(act: Callable[[], None]) -> Callable[[int], None]:
            def answer(_: int) -> None:
                act()
                review()

            return answer

        return {
            Due.ROUND: self._go_round,
            Due.WEAR: reviewed(self._wear_out),
            Due.CHANCE: reviewed(self.chance.strike),
            Due.UPS: reviewed(self.breakdowns.review),
        }

    def unknown(self, command: do.AssetFault | do.AssetWork) -> Refusal | None:
        """What the command names that the register lacks, or that cannot do what is asked."""
        if isinstance(command, do.SetFaultRates):
            kind = next((kind for kind in command.mtbf_h if kind not in _FAILING), None)
            return None if kind is None else Refusal(Blocker.UNKNOWN_ASSET, kind)
        match command, self.inventory.register.by_id.get(command.asset):
            case _, None:
                return Refusal(Blocker.UNKNOWN_ASSET, command.asset)
            case do.AssetFault(), Asset(subsystem=None):
                return Refusal(Blocker.CANNOT_FAIL, command.asset)
            case do.WearAsset(), Asset(type=kind) if kind not in GAUGED:
                return Refusal(Blocker.NOT_MEASURED, command.asset)
            case do.RecordSoftware(), Asset(software=None):
                return Refusal(Blocker.NO_SOFTWARE, command.asset)
        return None

    def apply(self, command: do.AssetFault | do.AssetWork) -> Refusal | None:
        assets = self.inventory.register.by_id
        match command:
            case do.AssetFault(asset=name, seconds=seconds):
                return self.breakdowns.fail(assets[name], seconds)
            case do.WearAsset(name, hours):
                self.wear.begin(name, hours)
            case do.SetFaultRates():
                self.chance.set(command)
            case do.RepairAsset(name):
                self._repair(assets[name])
            case do.RecordSoftware(name, version):
                self._record_software(assets[name], version)
            case _:
                assert_never(command)
        return None

    def software(self, asset: Asset) -> str | None:
        return self.state.software.get(asset.id, asset.software)

    def report(self) -> ConditionReport:
        return ConditionReport(
            failed=self.breakdowns.failed(),
            warnings=self.monitoring.warnings(),
            wearing={
                name: decline.until_tick * TICK_S for name, decline in self.wear.declines.items()
            },
            software=dict(self.state.software),
            cycles=self.monitoring.cycles(),
            rates=self.state.chance.rates,
        )

    def _go_round(self, _: int) -> None:
        self.vehicles.advance(ROUND_S)
        self.monitoring.go_round()
        self.wear.advance()

    def _wear_out(self) -> None:
        """The fault takes the place of the wear, so that its repair makes the asset new."""
        for name in self.wear.worn_out():
            asset = self.inventory.register.by_id[name]
            self._renew([asset])
            self.breakdowns.fail(asset)

    def _repair(self, asset: Asset) -> None:
        assets = list(self.inventory.register.within(asset))
        self.journal.emit(Kind.ASSET_REPAIRED, asset=asset.id)
        self.breakdowns.repair({each.id for each in assets})
        self._renew(assets)

    def _renew(self, assets: list[Asset]) -> None:
        for asset in assets:
            self.wear.end(asset.id)
        self.monitoring.renewed(assets)

    def _record_software(self, asset: Asset, version: str) -> None:
        """The units of one assembly must all run the same (WP 5.4.3)."""
        register, old = self.inventory.register, self.software(asset)
        self.state.software[asset.id] = version
        self.journal.emit(Kind.SOFTWARE_CHANGED, asset=asset.id, old=old, version=version)
        if asset.part and asset.parent:
            whole = register.by_id[asset.parent]
            odd = self._odd_versions(whole)
            params = {"versions": ", ".join(odd), **names_of(whole)}
            self.journal.keep_alarm(AlarmCode.ASSET_SOFTWARE, whole.id, odd, **params)

    def _odd_versions(self, whole: Asset) -> list[str]:
        """Those of each type of its units that do not all run the same."""
        by_type: dict[str, set[str]] = {}
        for unit in self.inventory.register.children(whole):
            by_type.setdefault(unit.type, set()).add(str(self.software(unit)))
        return [
            version for found in by_type.values() if len(found) > 1 for version in sorted(found)
        ]

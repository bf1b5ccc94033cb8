"""Sudden faults of assets in a running twin, as a Poisson process. It is off until it is set."""

from collections.abc import Callable
from random import Random

from msgspec import Struct

from twin.commands.assets import SetFaultRates
from twin.journal import Due
from twin.kernel.state import ticks
from twin.maintenance.assets import Asset, AssetType
from twin.maintenance.breakdowns import Breakdowns

LONGEST_WAIT_S = 1e9

# In hours of one asset. Where a standard sets a limit, the equipment is as poor as it allows. A
# whole that is made of redundant parts fails only through them.
MTBF_H: dict[AssetType, float] = {
    "ats_server": 3_500,  # SMTC 7.1.1 a
    # SMTC 7.1.1 b, also for one part of a redundant set.
    **dict.fromkeys(("workstation", "stc_channel", "controller_channel"), 10_000),
    **dict.fromkeys(("display", "speed_sensor", "balise_reader"), 10_000),
    **dict.fromkeys(("ato", "integrity", "perception", "stc_link"), 100_000),  # SMTC 7.1.1 c, d
    # SMTC 7.1.1 e.
    **dict.fromkeys(("user_plane", "gateway", "backhaul", "site", "cell"), 50_000),
    **dict.fromkeys(("modem", "train_link"), 50_000),
    "axle_counter": 175_000,  # WP 3.4.2
    # The rest are assumed.
    **dict.fromkeys(("switch", "signal", "power_panel", "ups", "gap_detector"), 50_000),
    **dict.fromkeys(("platform_door", "door_circuit", "door", "door_loop"), 100_000),
    **dict.fromkeys(("shed_door", "wash_plant", "sleep_unit"), 10_000),
    **dict.fromkeys(("traction_supply", "coupler", "breaker", "battery", "auxiliary"), 20_000),
    **dict.fromkeys(("vehicle_network", "levitation_unit", "holding_brake"), 100_000),
    **dict.fromkeys(("inverter", "brake_unit", "air_conditioner"), 3_000),
    "balise": 500_000,
}


class ChanceState(Struct):
    rates: SetFaultRates = SetFaultRates(0.0)
    draws: int = 0


class Chance:
    def __init__(self, state: ChanceState, breakdowns: Breakdowns, seed: Callable[[], int]) -> None:
        self.state, self.breakdowns, self._seed = state, breakdowns, seed
        self.journal = breakdowns.journal

    def set(self, rates: SetFaultRates) -> None:
        self.state.rates = rates
        self.journal.forget(Due.CHANCE)
        self._remind()

    def strike(self) -> None:
        """A train's equipment ages only while the train is awake, but for what wakes it."""
        assets, per_h = self._exposed()
        asset, minutes = self._random().choices(assets, per_h)[0], self.state.rates.minutes
        cab = self.breakdowns.console.cabs.get(asset.place.train or "")
        running = not cab or cab.unit.host.state.life.awake or asset.type == "sleep_unit"
        if running and asset.id not in self.breakdowns.failed():
            self.breakdowns.fail(asset, minutes and 60 * minutes)
        self._remind()

    def _exposed(self) -> tuple[list[Asset], list[float]]:
        rates = self.state.rates
        mtbf_h = dict[str, float](MTBF_H.items()) | rates.mtbf_h
        assets = [asset for asset in self.breakdowns.inventory.register if asset.type in mtbf_h]
        return assets, [rates.scale / mtbf_h[asset.type] for asset in assets]

    def _random(self) -> Random:
        self.state.draws += 1
        return Random(f"{self._seed()}/{self.state.draws}")

    def _remind(self) -> None:
        if per_h := sum(self._exposed()[1]):
            wait_s = min(3600 * self._random().expovariate(per_h), LONGEST_WAIT_S)
            self.journal.remind(self.journal.tick + max(ticks(wait_s), 1), Due.CHANCE, 0)

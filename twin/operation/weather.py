"""The weather, weather zones and the special-environment mode (SMTC 8.10, 10.17, DB61 6.39)."""

from collections.abc import Sequence

from msgspec import Struct, field

from twin.commands import Blocker, Refusal
from twin.commands.incidents import SetWeather
from twin.kernel.sight import SIGHT_M
from twin.modes import MANNED
from twin.onboard.cab import Cab
from twin.view_linked import Weather

SPECIAL_WIND_MPS, STOP_WIND_MPS = 17.2, 24.5  # forces 8 and 10
PERCEPTION_M, POOR_PERCEPTION_M = 600.0, 300.0


class ClimateState(Struct):
    weather: Weather = field(default_factory=Weather)
    zones: list[str] = []  # sectors


class Climate:
    def __init__(self, state: ClimateState, cabs: Sequence[Cab]) -> None:
        self.state, self.weather, self.cabs = state, state.weather, cabs

    def set(self, command: SetWeather) -> None:
        self.weather.sky, self.weather.wind_mps = command.sky, command.wind_mps
        self.weather.special |= command.wind_mps >= SPECIAL_WIND_MPS

    def order_special(self, on: bool) -> Refusal | None:
        if not on and self.weather.wind_mps >= SPECIAL_WIND_MPS:
            return Refusal(Blocker.HIGH_WIND, f"{self.weather.wind_mps:g}")
        self.weather.special = on
        return None

    def review(self) -> bool:
        """Returns whether a train has yet to stop before it can change its mode."""
        for cab in self.cabs:
            cab.belief.sight_m = self._range_m(cab)
            at_rest = cab.unit.standing or not cab.state.life.awake
            if cab.state.special != self.weather.special and at_rest:
                cab.set_special(self.weather.special)
        return any(cab.state.special != self.weather.special for cab in self.cabs)

    def _range_m(self, cab: Cab) -> float:
        """A driver looks out where the sensors do not."""
        range_m = POOR_PERCEPTION_M if self.weather.sky in ("fog", "snow") else PERCEPTION_M
        if "perception" in cab.state.failed or cab.state.outfit.perception_bypassed:
            return min(range_m, SIGHT_M) * (cab.state.mode in MANNED)
        return range_m

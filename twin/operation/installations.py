"""All that the reactions read and set, in one place."""

from msgspec import Struct, field

from twin.ats.readiness import Readiness
from twin.commands.equipment import PlatformFault, PlatformPart
from twin.commands.incidents import Fire, Flood
from twin.operation.failures import Failures
from twin.operation.linked import Linked, LinkedState
from twin.operation.power import Power, PowerState
from twin.operation.sheds import Door, Sheds
from twin.operation.weather import Climate, ClimateState
from twin.operation.zones import Zones, ZonesState


class InstallationsState(Struct):
    sheds: dict[str, Door]
    power: PowerState = field(default_factory=PowerState)
    zones: ZonesState = field(default_factory=ZonesState)
    climate: ClimateState = field(default_factory=ClimateState)
    linked: LinkedState = field(default_factory=LinkedState)


class Installations:
    def __init__(self, state: InstallationsState, readiness: Readiness, failures: Failures) -> None:
        ats = self.ats = readiness.ats
        self.readiness, self.failures, self.sectors = readiness, failures, ats.atlas.sectors
        self.power = Power(state.power, ats.dwell.settings, readiness, failures)
        self.sheds = Sheds(state.sheds, readiness, failures)
        self.zones = Zones(state.zones, ats, failures)
        self.climate = Climate(state.climate, ats.cabs)
        self.linked = Linked(state.linked, ats.journal, self.sectors)

    @property
    def burning(self) -> list[str]:
        return sorted({fire.sector for fire in self.failures.of(Fire)})

    @property
    def flooded(self) -> list[str]:
        return sorted({flood.sector for flood in self.failures.of(Flood)})

    def platforms_with(self, part: PlatformPart) -> list[str]:
        return sorted({f.platform for f in self.failures.of(PlatformFault) if f.part == part})

    def unproved(self) -> dict[str, PlatformPart]:
        """The platforms whose safety circuit is open, and why (DB61 6.8.1, 6.32.1)."""
        bypassed = self.ats.dwell.state.bypassed
        gaps = (p for p in self.platforms_with("gap") if not bypassed.get(p))
        lost = (p for p in self.platforms_with("door_status") if "doors" not in bypassed.get(p, ()))
        found: dict[str, PlatformPart] = dict.fromkeys(gaps, "gap")
        return found | dict.fromkeys(lost, "door_status")

    def sections_of(self, sector: str) -> list[int]:
        return self.sectors.indices(self.sectors.by_id[sector].sections)

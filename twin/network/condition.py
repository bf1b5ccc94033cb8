"""Which equipment works and how loaded the cells are, given the faults and the time of day."""

from collections.abc import Iterable, Set
from typing import Literal

import numpy as np

from twin.kernel.state import Records
from twin.line.geometry import positions_m
from twin.line.model import Line
from twin.line.radio import NETWORKS, NetworkId

ElementKind = Literal["network", "gateway", "user_plane", "backhaul", "site", "cell"]

# The public's load by hour, as a share of each cell's `peak_load`. An assumption.
_HOURS = 0, 3, 6, 8, 10, 12.5, 15, 18, 21, 24
_LOADS = 0.3, 0.1, 0.25, 1.0, 0.6, 0.75, 0.55, 1.0, 0.7, 0.3


def daily_load(time_s: float) -> float:
    return float(np.interp(time_s / 3600 % 24, _HOURS, _LOADS))


class Topology:
    def __init__(self, line: Line) -> None:
        self.line = line
        self.networks: list[NetworkId] = line.cell_networks()
        self.cell_index = {cell.id: index for index, cell in enumerate(line.cells)}
        self.peak_loads = np.array([cell.peak_load for cell in line.cells])
        planes = {backhaul.id: backhaul.user_plane for backhaul in line.backhauls}
        self._planes = [planes[cell.backhaul] for cell in line.cells]
        lists: dict[ElementKind, Iterable[str]] = {
            "network": NETWORKS,
            "gateway": (gateway.id for gateway in line.gateways),
            "user_plane": (user_plane.id for user_plane in line.user_planes),
            "backhaul": planes,
            "site": (site.id for site in line.sites),
            "cell": self.cell_index,
        }
        self.kinds = {name: kind for kind, names in lists.items() for name in names}

    def silencing(self, failed: Set[str]) -> list[str | None]:
        """For each cell, the failure that takes it off the air, as that of its backhaul does."""
        return [
            next((name for name in (network, c.backhaul, c.site, c.id) if name in failed), None)
            for c, network in zip(self.line.cells, self.networks, strict=True)
        ]

    def cutting(self, failed: Set[str]) -> list[str | None]:
        """For each cell, the failure in the core that cuts it off from the STC."""
        causes: dict[str, str] = {}
        for plane in self.line.user_planes:
            gateways = [g.id for g in self.line.gateways if g.user_plane == plane.id]
            if plane.id in failed or failed >= set(gateways):
                causes[plane.id] = plane.id if plane.id in failed else gateways[0]
        return [causes.get(plane) for plane in self._planes]

    def cells_at(self, station: str, cells: Records) -> list[int]:
        """The cell of each network that is nearest to a station."""
        platform = next(p for p in self.line.platforms if p.station == station)
        segment = next(s for s in self.line.segments if s.id == platform.segment)
        east_m, north_m, _ = positions_m(segment, np.array([platform.from_m]))[0]
        nearest = np.argsort(np.hypot(cells["east_m"] - east_m, cells["north_m"] - north_m))
        return [next(int(i) for i in nearest if self.networks[i] == name) for name in NETWORKS]

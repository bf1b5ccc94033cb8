"""Ways within a depot, with a change of ends on a transfer track (SMTC 10.16)."""

from twin.line.model import Berth
from twin.line.routes import Route, RouteTable
from twin.line.sectors import Sectors
from twin.plan.journeys import REVERSAL_M, Navigator

IN_A_SHED_M = 1e6  # as the cost of changing ends there


class Shunter(Navigator):
    def __init__(self, table: RouteTable, length_m: float, sectors: Sectors) -> None:
        self.sectors = sectors
        super().__init__(table, length_m)

    def _plannable(self, route: Route) -> bool:
        """Only a train that turns back from a transfer track runs against the traffic."""
        inside = all(self.sectors.in_depot(passage.section) for passage in route.passages)
        wrong_way = self._kind(route.exit) == "transfer" and self.graph.against_traffic(route.exit)
        return inside and not wrong_way

    def _reversal_cost_m(self, edge: int) -> float:
        return REVERSAL_M if self._kind(edge) == "transfer" else IN_A_SHED_M

    def _kind(self, edge: int) -> str | None:
        place = self.graph.place_at.get(edge)
        return place.kind if isinstance(place, Berth) else None

"""What route setting needs to know of a path: where a train can wait, and when to call ahead."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from twin.kernel.atlas import Atlas
from twin.kernel.state import CELL_M
from twin.line.path import Path
from twin.line.routes import Passage
from twin.stc.interlocking import FAR_M

SETTING_S = 3.0  # to lock a route and get the authority to the train
QUEUE_GAP_M = 20.0  # between waiting trains
CACHED = 8192  # results for paths, of which improvised ones are without number


class Exit(NamedTuple):
    """How a train will leave the end of its path."""

    turns: bool = True  # or it stays there
    way_out: tuple[Passage, ...] = ()  # against the traffic, on a leg that is off the plan
    kept: tuple[int, ...] = ()  # the sections against the traffic, on any leg
    next_places: tuple[int, ...] = ()  # all sections up to where it can next wait


class Lookahead:
    def __init__(self, atlas: Atlas) -> None:
        self.atlas, self.graph = atlas, atlas.graph
        self.waiting_points = lru_cache(CACHED)(self._find_waiting_points)
        self.trigger_m = lru_cache(CACHED)(self._find_trigger_m)
        self.way_out = lru_cache(CACHED)(self._find_way_out)
        self.exit = lru_cache(CACHED)(self._find_exit)
        self.crossed_m = lru_cache(CACHED)(self._find_crossed_m)
        self.lead_s = lru_cache(CACHED)(self._find_lead_s)

    def _find_waiting_points(self, path: Path, vehicle: int) -> list[int]:
        """The numbers of routes after which a train stands wholly on plain one-way track."""
        needed_m = self.atlas.vehicles[vehicle].length_m + QUEUE_GAP_M
        points, clear_m = [], 0.0
        for count, route in enumerate(path.routes, 1):
            for passage in route.passages:
                plain = not passage.lies and all(map(self.graph.with_traffic, passage.edges))
                clear_m = clear_m + passage.length_m if plain else 0.0
            if clear_m >= needed_m or count == len(path.routes):
                points.append(count)
        return points

    def _find_way_out(
        self, path: Path, vehicle: int
    ) -> tuple[tuple[Passage, ...], tuple[int, ...]]:
        """Up to a path's first waiting point: the wrong-way passages, and all sections."""
        passages = path.passages[1 : path.reach[self.waiting_points(path, vehicle)[0]]]
        return (
            tuple(p for p in passages if self.graph.against_traffic(p.edges[0])),
            tuple(p.section for p in passages),
        )

    def _find_exit(
        self, end: int, start: int, routes: tuple[str, ...], improvised: bool, vehicle: int
    ) -> Exit:
        """From the edge `end`, by a next leg that has these routes from the edge `start`."""
        if start // 2 != end // 2:
            return Exit()
        if start == end and not (improvised and self.graph.against_traffic(end)):
            return Exit(turns=False)
        way_out, next_places = self.way_out(self.atlas.path(start, routes), vehicle)
        kept = tuple(passage.section for passage in way_out)
        return Exit(start != end, way_out if improvised else (), kept, next_places)

    def _find_crossed_m(self, path: Path, routed: int, count: int) -> float:
        """How much of these routes is not one-way track in its usual direction."""
        edges = (edge for route in path.routes[routed:count] for edge in route.edges)
        return sum(self.graph.length_m[e] for e in edges if not self.graph.with_traffic(e))

    def _find_lead_s(self, path: Path, vehicle: int, routed: int) -> float:
        count = next((n for n in self.waiting_points(path, vehicle) if n > routed), routed)
        passages = path.passages[path.reach[routed] : path.reach[count]]
        switches = self.atlas.line.switches
        throws_s = (switches[lie.switch].throw_s for passage in passages for lie in passage.lies)
        return SETTING_S + max(throws_s, default=0.0)

    def _find_trigger_m(self, path: Path, vehicle: int, routed: int, stop_m: float) -> float:
        """Where a train that left `stop_m` flat out must call for more, if it is not to brake."""
        signal_m = path.exits_m[routed]
        cells = self.atlas.cells(path, vehicle)[int(stop_m / CELL_M) : int(signal_m / CELL_M) + 1]
        if not len(cells):
            return -FAR_M
        run_m = CELL_M * np.arange(len(cells))
        acceleration = self.atlas.vehicles[vehicle].max_acceleration_mps2
        speed_mps = np.minimum(cells["driven_mps"], np.sqrt(2 * acceleration * (run_m + CELL_M)))
        # ATO looks some seconds ahead of its braking curve, which ends short of the signal.
        ahead = np.minimum(np.arange(len(cells)) + (4 * speed_mps + 50) // CELL_M, len(cells) - 1)
        work = cells["service_work"][-1] - cells["service_work"][ahead.astype(int)]
        time_s = np.cumsum(CELL_M / speed_mps)
        call_s = time_s[np.argmax(speed_mps**2 >= work)] - self.lead_s(path, vehicle, routed)
        return stop_m + float(run_m[time_s.searchsorted(call_s)]) if call_s > time_s[0] else -FAR_M

"""The paths in use and their profiles, each made once and kept where the kernel can read it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from twin.kernel.pacing import flat_out_s
from twin.kernel.profile import NO_LIMITS, Limits, build_profile
from twin.kernel.rows import Rows
from twin.kernel.state import Records
from twin.kernel.tables import build_world
from twin.kernel.world import ONBOARD, STEP
from twin.line.formations import train_types
from twin.line.graph import Graph
from twin.line.model import Line
from twin.line.path import Path
from twin.line.routes import RouteTable
from twin.line.sectors import Sectors

GROWTH = 8  # of a full pool; the part that is not yet written takes no memory


class Sheet(NamedTuple):
    """Where one path and its profile for one vehicle lie in the world's arrays."""

    first_step: int
    end_step: int
    first_cell: int
    end_cell: int


def _stored(pool: Records, used: int, rows: Records) -> Records:
    """The pool with `rows` written after the first `used`; a larger pool if they do not fit."""
    if used + len(rows) > len(pool):
        larger = np.zeros(GROWTH * (used + len(rows)), pool.dtype)
        larger[:used] = pool[:used]
        pool = larger
    pool[used : used + len(rows)] = rows
    return pool


class Atlas:
    """Owns the world. Its `steps` and `cells` are replaced as they grow; other arrays stay."""

    def __init__(self, line: Line, obey_limits: bool = True) -> None:
        self.line = line
        self.graph = Graph(line)
        self.table = RouteTable(self.graph)
        self.sectors = Sectors(self.graph)
        self.world = build_world(self.graph, self.sectors)
        self.rows = Rows.of(self.world)
        self.vehicles = train_types(line)
        self.vehicle_index = {v.id: i for i, v in reversed(list(enumerate(self.vehicles)))}
        self.obey_limits = obey_limits
        self._paths: dict[tuple[int, tuple[str, ...]], Path] = {}
        self._sheets: dict[tuple[Path, int, Limits], Sheet] = {}
        self._last = Sheet(0, 0, 0, 0)
        self._times: dict[tuple[Path, int, float, float, float], float] = {}

    def path(self, start: int, routes: Sequence[str] = ()) -> Path:
        key = start, tuple(routes)
        if key not in self._paths:
            self._paths[key] = Path(self.table, *key)
        return self._paths[key]

    def sheet(self, path: Path, vehicle: int, limits: Limits = NO_LIMITS) -> Sheet:
        if (path, vehicle, limits) not in self._sheets:
            sections = (self.graph.section[edge] for edge in path.edges)
            rows = zip(path.edges, sections, path.starts_m, path.starts_m[1:], strict=False)
            steps = np.array(list(rows), STEP)
            cells = build_profile(self.world, path, vehicle, self.obey_limits, limits)
            step, cell = self._last.end_step, self._last.end_cell
            self.world = self.world._replace(
                steps=_stored(self.world.steps, step, steps),
                cells=_stored(self.world.cells, cell, cells),
            )
            self._last = Sheet(step, step + len(steps), cell, cell + len(cells))
            self._sheets[path, vehicle, limits] = self._last
        return self._sheets[path, vehicle, limits]

    @property
    def cells_used(self) -> int:
        return self._last.end_cell

    def forget_sheets(self) -> None:
        """Frees the pools for reuse. Every train must then read its map again."""
        self._sheets.clear()
        self._last = Sheet(0, 0, 0, 0)

    def cells(self, path: Path, vehicle: int) -> Records:
        sheet = self.sheet(path, vehicle)
        return self.world.cells[sheet.first_cell : sheet.end_cell]

    def flat_out_s(
        self, path: Path, vehicle: int, from_m: float, to_m: float, stop_m: float
    ) -> float:
        """A full train's least time from rest at `from_m` to `to_m`, on its way to a stop."""
        key = path, vehicle, from_m, to_m, stop_m
        if key not in self._times:
            kind = self.vehicles[vehicle]
            train = np.zeros(1, ONBOARD)
            train["front_m"], train["due_m"], train["stop_m"] = from_m, to_m, stop_m
            train["mass_kg"] = 1000 * (kind.mass_t + kind.payload_t)
            vehicles = self.world.vehicles[vehicle : vehicle + 1]
            self._times[key] = flat_out_s(train, vehicles, self.cells(path, vehicle))
        return self._times[key]

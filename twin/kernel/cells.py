"""Reading a profile at a position. Beyond its ends, the nearest cell applies."""

from twin.kernel.jit import compiled
from twin.kernel.state import CELL_M, Records


@compiled
def cell_index(cells: Records, position_m: float) -> int:
    return max(min(int(position_m * (1 / CELL_M)), len(cells) - 2), 0)


@compiled
def _between(low: float, high: float, index: int, position_m: float) -> float:
    return low + (high - low) * (position_m * (1 / CELL_M) - index)


@compiled
def gravity_at(cells: Records, position_m: float) -> float:
    i = cell_index(cells, position_m)
    return _between(cells[i].gravity_mps2, cells[i + 1].gravity_mps2, i, position_m)


@compiled
def driven_at(cells: Records, position_m: float) -> float:
    i = cell_index(cells, position_m)
    return _between(cells[i].driven_mps, cells[i + 1].driven_mps, i, position_m)


@compiled
def emergency_work_at(cells: Records, position_m: float) -> float:
    i = cell_index(cells, position_m)
    return _between(cells[i].emergency_work, cells[i + 1].emergency_work, i, position_m)


@compiled
def service_work_at(cells: Records, position_m: float) -> float:
    i = cell_index(cells, position_m)
    return _between(cells[i].service_work, cells[i + 1].service_work, i, position_m)


@compiled
def service_rate_in(cells: Records, index: int) -> float:
    """The deceleration that ATO plans with here."""
    return (cells[index + 1].service_work - cells[index].service_work) * (0.5 / CELL_M)


@compiled
def service_rate_at(cells: Records, position_m: float) -> float:
    return service_rate_in(cells, cell_index(cells, position_m))


@compiled
def emergency_rate_at(cells: Records, position_m: float) -> float:
    i = cell_index(cells, position_m)
    return (cells[i + 1].emergency_work - cells[i].emergency_work) * (0.5 / CELL_M)


@compiled
def uphill_work_at(cells: Records, position_m: float) -> float:
    i = cell_index(cells, position_m)
    return _between(cells[i].uphill_work, cells[i + 1].uphill_work, i, position_m)

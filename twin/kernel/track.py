"""The true track: where it leads, and how high it is."""

from twin.kernel.jit import compiled
from twin.kernel.state import NONE, Record, Records


@compiled
def next_edge(edges: Records, switches: Records, edge: int) -> int:
    """Where the beam really leads, or NONE at a buffer stop."""
    here = edges[edge]
    return here.onward[0 if here.facing == NONE else switches[here.facing].position]


@compiled
def height_m(edge: Record, heights_m: Records, along_m: float) -> float:
    position = max(along_m, 0.0) * edge.heights_per_m
    step = int(position)
    low = heights_m[edge.first_height + step]
    return low + (heights_m[edge.first_height + step + 1] - low) * (position - step)

"""The true track: where it leads, how high it is, and how far apart things are on it."""

from math import inf

from twin.kernel.jit import compiled, entry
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


@entry
def point_ahead(
    edges: Records, switches: Records, edge: int, along_m: float, further_m: float
) -> tuple[int, float]:
    along_m += further_m
    while along_m > edges[edge].length_m and next_edge(edges, switches, edge) != NONE:
        along_m -= edges[edge].length_m
        edge = next_edge(edges, switches, edge)
    return edge, along_m


@entry
def gap_m(
    bodies: Records, edges: Records, switches: Records, behind: int, ahead: int, within_m: float
) -> float:
    """From one train's front to the tail of another that faces the same way, or infinite."""
    edge, start_m, leader = bodies[behind].edge, -bodies[behind].along_m, bodies[ahead]
    while edge != NONE and start_m <= within_m:
        if edge == leader.tail_edge:
            found_m: float = start_m + leader.tail_along_m
            return found_m if 0.0 <= found_m <= within_m else inf
        start_m += edges[edge].length_m
        edge = next_edge(edges, switches, edge)
    return inf

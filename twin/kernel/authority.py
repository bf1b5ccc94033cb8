"""Moving block: the STC's authorities, from delivered reports alone (CJJ 4.3.3, 5.4.8).

A train that is silent or asleep stays where it was last reported.
"""

from twin.kernel.jit import compiled
from twin.kernel.state import NONE, Record, Records

TRAIN_GAP_M = 10.0  # an authority ends this far behind the train ahead


@compiled
def clear_extents(extents: Records, first_extent: Records, count: int) -> None:
    for i in range(count):
        first_extent[extents[i].edge // 2] = NONE


@compiled
def list_extent(
    index: int, tracked: Record, steps: Records, extents: Records, first_extent: Records, count: int
) -> int:
    """Lists, on each segment, the stretch that this train may cover. Returns the new count."""
    rear_m = tracked.front_m - tracked.uncertainty_m - tracked.length_m
    front_m = tracked.front_m + tracked.uncertainty_m
    while tracked.step > 0 and steps[tracked.step].start_m > rear_m:
        tracked.step -= 1
    while tracked.step < len(steps) - 1 and steps[tracked.step].end_m < rear_m:
        tracked.step += 1
    for i in range(tracked.step, len(steps)):
        step = steps[i]
        if step.start_m > front_m:
            break
        extent = extents[count]
        extent.train, extent.edge = index, step.edge
        extent.from_m = max(rear_m, step.start_m) - step.start_m
        extent.to_m = min(front_m, step.end_m) - step.start_m
        extent.next = first_extent[step.edge // 2]
        first_extent[step.edge // 2] = count
        count += 1
    return count


@compiled
def authority_m(
    index: int, tracked: Record, steps: Records, extents: Records, first_extent: Records
) -> tuple[float, float]:
    """The end of the authority and its danger point: the next train, or what is locked."""
    end_m, danger_m = tracked.signal_m, tracked.locked_m
    for i in range(tracked.step, len(steps)):
        step = steps[i]
        if step.start_m > danger_m + TRAIN_GAP_M:
            break
        other = first_extent[step.edge // 2]
        while other != NONE:
            extent = extents[other]
            other = extent.next
            near_m, far_m = step.start_m + extent.from_m, step.start_m + extent.to_m
            if extent.edge != step.edge:
                near_m, far_m = step.end_m - extent.to_m, step.end_m - extent.from_m
            if extent.train != index and far_m > tracked.front_m:
                end_m, danger_m = min(end_m, near_m - TRAIN_GAP_M), min(danger_m, near_m)
    return end_m, danger_m

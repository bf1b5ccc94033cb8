"""Moving block: the STC's authorities, from delivered reports alone (CJJ 4.3.3, 5.4.8).

A sleeping train stays where it was last reported. So does the rear of a silent one, which is one
that reports no position, until the axle counters have counted it out of that section.
"""

from twin.kernel.jit import compiled
from twin.kernel.protection import SILENCE_TICKS
from twin.kernel.state import NONE, Reach, Record, Records

TRAIN_GAP_M = 10.0  # an authority ends this far behind the train ahead
NOWHERE_M = 1e9


@compiled
def is_silent(tracked: Record, tick: int) -> bool:
    return tracked.registered and tick - tracked.placed_tick > SILENCE_TICKS


@compiled
def follow_axle_counters(tracked: Record, steps: Records, passing: Record) -> None:
    """Moves a silent train's rear up to the section that it was counted into (SMTC 8.5)."""
    for i in range(tracked.step, len(steps)):
        if steps[i].section == passing.rear_section:
            tracked.rear_m = max(tracked.rear_m, steps[i].start_m)
            break


@compiled
def clear_extents(extents: Records, first_extent: Records, count: int) -> None:
    for i in range(count):
        first_extent[extents[i].edge // 2] = NONE


@compiled
def list_extent(
    index: int,
    tracked: Record,
    silent: bool,
    steps: Records,
    extents: Records,
    first_extent: Records,
    count: int,
) -> int:
    """Lists, on each segment, the stretch that this train may cover. Returns the new count."""
    rear_m, front_m = tracked.rear_m, tracked.front_m + tracked.uncertainty_m
    if silent:
        front_m = max(front_m, tracked.danger_m, rear_m + tracked.length_m)
    while tracked.step > 0 and steps[tracked.step].start_m > rear_m:
        tracked.step -= 1
    while tracked.step < len(steps) - 1 and steps[tracked.step].end_m <= rear_m:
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
def authorise(
    index: int, tracked: Record, steps: Records, extents: Records, first_extent: Records
) -> None:
    """Sets the end of the authority and its danger point: the next train, or what is locked.

    A follower that has been granted it gets an authority past its leader (SMTC 10.7.7, 10.19.3).
    """
    end_m, danger_m, ahead = tracked.signal_m, tracked.locked_m, NONE
    passed, leader_m = tracked.leader if tracked.granted else NONE, NOWHERE_M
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
            if extent.train == passed and extent.edge == step.edge:
                leader_m = min(leader_m, near_m)
            elif extent.train != index and far_m > tracked.front_m:
                if near_m < danger_m:
                    danger_m, ahead = near_m, extent.train
                end_m = min(end_m, near_m - TRAIN_GAP_M)
    tracked.end_m, tracked.danger_m = end_m, danger_m
    tracked.nearest = passed if leader_m < danger_m else ahead
    tracked.ahead = ahead if tracked.leader == NONE else tracked.leader
    tracked.reach = Reach.SHORT.value if leader_m == NOWHERE_M else tracked.granted
    tracked.leader_rear_m = leader_m

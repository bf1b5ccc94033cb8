"""What a driver sees, or a train's own perception when it has none (SMTC 8.8.4, 9.3 b).

Like the sensors, sight is a place where belief meets the truth.
"""

from twin.kernel.authority import TRAIN_GAP_M
from twin.kernel.jit import compiled
from twin.kernel.monitor import covered_m
from twin.kernel.odometry import BALISE_BOUND_M
from twin.kernel.protection import take_limits
from twin.kernel.state import NONE, Reach, Records, Wake
from twin.kernel.track import gap_m
from twin.kernel.world import World

SIGHT_M = 400.0  # CJJ 8.1.4


@compiled
def look(world: World, index: int, steps: Records, tick: int) -> None:
    """Sets the train's place, and an authority up to the next signal at danger or train."""
    body, train, lineside = world.bodies[index], world.onboard[index], world.tracked[index]
    for i in range(train.step, len(steps)):
        if steps[i].edge == body.edge:
            train.step, train.front_m = i, steps[i].start_m + body.along_m
            train.uncertainty_m = BALISE_BOUND_M
            break
    end_m, danger_m = lineside.signal_m, lineside.locked_m
    for i in range(train.step, len(steps)):
        step = steps[i]
        if step.start_m > train.front_m + SIGHT_M:
            break
        listed = world.first_piece[step.edge // 2]
        while listed != NONE:
            piece = world.pieces[listed]
            listed = piece.next
            from_m, to_m = covered_m(
                world.bodies[piece.train], piece.edge, step.end_m - step.start_m
            )
            near_m = step.start_m + from_m if piece.edge == step.edge else step.end_m - to_m
            if piece.train != index and near_m + to_m - from_m > train.front_m:
                end_m, danger_m = min(end_m, near_m - TRAIN_GAP_M), min(danger_m, near_m)
    train.reach = Reach.SHORT.value
    take_limits(train, end_m, danger_m, tick)


@compiled
def range_coupler(world: World, index: int) -> None:
    train = world.onboard[index]
    found_m = gap_m(world.bodies, world.edges, world.switches, index, train.ahead, SIGHT_M)
    train.coupler_m = min(found_m, SIGHT_M)


@compiled
def perceive(world: World, index: int, steps: Records) -> int:
    """Watches the train's own way, as far as it can see and may run (SMTC 8.8.2, 8.8.4)."""
    body, train = world.bodies[index], world.onboard[index]
    first = train.step
    while first < len(steps) and steps[first].edge != body.edge:
        first += 1
    if first == len(steps):
        return 0
    front_m = steps[first].start_m + body.along_m
    reach_m = max(min(train.sight_m, train.danger_m - train.front_m), 0.0)
    for i in range(max(first - 1, 0), len(steps)):
        step = steps[i]
        if step.start_m > front_m + reach_m:
            break
        for number in range(world.control[0].obstacles):
            obstacle = world.obstacles[number]
            if obstacle.segment != step.edge // 2:
                continue
            at_m = step.start_m + obstacle.offset_m
            away_m = (step.end_m - obstacle.offset_m if step.edge % 2 else at_m) - front_m
            if -body.moved_m < away_m <= 0.0 or (0.0 < away_m <= reach_m and not obstacle.known):
                train.obstacle, train.obstacle_m = obstacle.fault, away_m
                return Wake.OBSTACLE.value
    return 0

"""The safety monitor. It reads only the truth, and shares no logic with ATP, ATO or the STC."""

from twin.kernel.jit import compiled
from twin.kernel.state import NONE, PIECES_PER_TRAIN, TICK_S, Hazard, Record, Records
from twin.kernel.track import next_edge

DOOR_TOLERANCE_M = 0.5  # GBT 13.1.3.10
STOP_REACH_M = 5.0  # a standstill further from the mark is a wait, not a stop; DB61 6.6
# A signal put back, or a limit put on, right in front of a train cannot be obeyed. Passing it is no
# violation while the news may still be on its way, nor under the emergency brake that follows.
NEWS_S, STOPPING_S = 7.0, 120.0


@compiled
def _too_late(body: Record, since_tick: int, tick: int) -> bool:
    since_s = (tick - since_tick) * TICK_S
    return since_s <= NEWS_S or (body.braking_s > 0.0 and since_s <= STOPPING_S)


@compiled
def survey(
    bodies: Records,
    edges: Records,
    switches: Records,
    pieces: Records,
    first_piece: Records,
    count: int,
) -> int:
    """Lists the trains on each segment, sleeping ones too. Returns the number of pieces."""
    for i in range(count):
        first_piece[pieces[i].edge // 2] = NONE
    count = 0
    for index in range(len(bodies)):
        edge = bodies[index].tail_edge
        for _ in range(0 if bodies[index].carried else PIECES_PER_TRAIN):
            piece = pieces[count]
            piece.train, piece.edge, piece.next = index, edge, first_piece[edge // 2]
            first_piece[edge // 2] = count
            count += 1
            if edge == bodies[index].edge:
                break
            edge = next_edge(edges, switches, edge)
            if edge == NONE:
                break
    return count


@compiled
def covered_m(body: Record, edge: int, length_m: float) -> tuple[float, float]:
    """The stretch of an edge under a train that stands on it, in either direction."""
    return (
        body.tail_along_m if body.tail_edge == edge else 0.0,
        body.along_m if body.edge == edge else length_m,
    )


@compiled
def _touches(
    index: int, edge: int, bodies: Records, edges: Records, pieces: Records, first_piece: Records
) -> bool:
    length_m = edges[edge].length_m
    from_m, to_m = covered_m(bodies[index], edge, length_m)
    listed = first_piece[edge // 2]
    while listed != NONE:
        piece = pieces[listed]
        listed = piece.next
        if piece.train != index:
            low_m, high_m = covered_m(bodies[piece.train], piece.edge, length_m)
            if piece.edge != edge:
                low_m, high_m = length_m - high_m, length_m - low_m
            if low_m <= to_m and from_m <= high_m:
                return True
    return False


@compiled
def _on_edge(
    body: Record, edge: int, here: Record, zones: Records, switches: Records, tick: int
) -> int:
    """Overspeed, or a switch that does not carry the train, on one edge under it."""
    found = 0
    from_m, to_m = covered_m(body, edge, here.length_m)
    for i in range(here.first_zone, here.end_zone):
        zone = zones[i]
        if body.speed_mps > zone.limit_mps and zone.from_m < to_m and from_m < zone.to_m:
            found |= Hazard.OVERSPEED.value
    for end in range(2):
        if here.leg_switch[end] == NONE:
            continue
        switch = switches[here.leg_switch[end]]
        if (here.length_m - to_m if end else from_m) < switch.length_m:
            if tick < switch.settled_tick:
                found |= Hazard.SWITCH_UNDER_TRAIN.value
            elif switch.position != here.leg_position[end]:
                found |= Hazard.DANGER_POINT.value
    return found


@compiled
def _lines_up(vehicle: Record, edge: Record, end_m: float) -> bool:
    """With one end on the stop mark, or whole doors behind it and the other at the platform too."""
    back_m = edge.platform_mark_m - end_m
    if DOOR_TOLERANCE_M < back_m <= edge.platform_m - vehicle.length_m + DOOR_TOLERANCE_M:
        back_m -= vehicle.door_pitch_m * round(back_m / vehicle.door_pitch_m)
    return bool(abs(back_m) <= DOOR_TOLERANCE_M)


@compiled
def _at_platform(body: Record, vehicle: Record, edges: Records) -> bool:
    ahead, behind = edges[body.edge], edges[body.tail_edge ^ 1]
    return body.speed_mps == 0.0 and (
        _lines_up(vehicle, ahead, body.along_m)
        or _lines_up(vehicle, behind, behind.length_m - body.tail_along_m)
    )


@compiled
def passed_danger(
    body: Record,
    edges: Records,
    switches: Records,
    clearances: Records,
    replaced_ticks: Records,
    edge: int,
    tick: int,
) -> bool:
    """Whether the front, coming from `edge`, has just passed a signal at danger."""
    while edge != body.edge:
        signal = edges[edge].signal
        at_danger = signal != NONE and clearances[signal] == 0
        if at_danger and not _too_late(body, replaced_ticks[signal], tick):
            return True
        edge = next_edge(edges, switches, edge)
    return False


@compiled
def inspect(
    index: int,
    bodies: Records,
    vehicle: Record,
    edges: Records,
    zones: Records,
    sections: Records,
    switches: Records,
    pieces: Records,
    first_piece: Records,
    tick: int,
) -> int:
    """The hazards that an awake train is in."""
    body = bodies[index]
    found = 0
    if body.speed_mps > vehicle.top_mps:
        found |= Hazard.OVERSPEED.value
    if body.doors_open and not _at_platform(body, vehicle, edges):
        found |= Hazard.DOOR.value
    if body.along_m >= edges[body.edge].length_m and edges[body.edge].onward[0] == NONE:
        found |= Hazard.DANGER_POINT.value
    edge = body.tail_edge
    for _ in range(PIECES_PER_TRAIN):
        found |= _on_edge(body, edge, edges[edge], zones, switches, tick)
        section = sections[edges[edge].section]
        if body.speed_mps > section.limit_mps and not _too_late(body, section.limited_tick, tick):
            found |= Hazard.OVERSPEED.value
        shared = pieces[first_piece[edge // 2]].next != NONE
        if shared and _touches(index, edge, bodies, edges, pieces, first_piece):
            found |= Hazard.COLLISION.value
        if edge == body.edge:
            break
        edge = next_edge(edges, switches, edge)
        if edge == NONE:
            break
    return found


@compiled
def note_ride(body: Record, watch: Record, edges: Records, tick: int) -> None:
    """Keeps the first standstill at a platform, and the greatest jerk outside emergency braking."""
    if body.speed_mps > 0.0:
        if watch.stop_edge != body.edge:
            watch.stop_edge = NONE
    elif body.moved_m > 0.0 and watch.stop_edge == NONE:
        error_m = body.along_m - edges[body.edge].platform_mark_m + watch.stop_back_m
        if error_m > -STOP_REACH_M:
            watch.stop_edge, watch.stop_tick, watch.stop_error_m = body.edge, tick, error_m
    if body.braking_s == 0.0:
        jerk = abs(body.acceleration_mps2 - watch.acceleration_mps2) / TICK_S
        watch.jerk_mps3 = max(watch.jerk_mps3, jerk)
    watch.acceleration_mps2 = body.acceleration_mps2

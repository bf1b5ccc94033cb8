"""Carries a vehicle forward from its last report, as its trip and the line's limits suggest."""

from collections.abc import Mapping
from math import inf, sqrt

import numpy as np

from twin.line.graph import Graph, opposite
from twin.shadow.courses import AT_STOP_M, STARTING_S, Course
from twin.shadow.vehicles import Outlook, Progress, Vehicle
from twin.timetable import DAY_S

OVERDUE_S = 4.0  # beyond its time, a standing train is taken to be kept there
CREEPING_MPS = 3.0
IMPEDED = 0.7  # of the speed that it would have on a clear line
BEHIND_M = 150.0  # of way, for the train's own length
SAMPLE_S = 1.0


def note_stop(vehicle: Vehicle, progress: Progress, course: Course, back_m: float) -> None:
    """Sets the stop that it makes. A position is too rough to tell arriving from leaving."""
    was, near = progress.stop, course.stop_near(progress.at_m, back_m)
    slow = vehicle.speed_mps is not None and vehicle.speed_mps < CREEPING_MPS
    if was is not None and not (vehicle.standing and near == was):
        progress.left = was
    if near is not None and slow and not vehicle.standing and near > progress.left:
        departs_s = course.leg.calls[near].departure_s + DAY_S * progress.day
        beyond = progress.at_m > course.marks_m[near] - back_m
        if near == 0 or (beyond and vehicle.gaining and vehicle.seen_s >= departs_s):
            progress.left = near
    progress.stop = near if vehicle.standing else None


def along_course(
    vehicle: Vehicle, progress: Progress, course: Course, back_m: float, until_s: float
) -> Outlook:
    """It keeps to its times if it can, and otherwise runs flat out and keeps its stops short."""
    now_s, at_m, call = vehicle.seen_s, progress.at_m, progress.stop
    speed_mps = inf if vehicle.speed_mps is None else vehicle.speed_mps
    outlook, calls, day_s = Outlook([now_s]), course.leg.calls, DAY_S * progress.day
    arrived_s = vehicle.since_s
    if vehicle.standing and call is None:
        outlook.stuck = True
        return outlook
    while True:
        if call is not None:
            outlook.arrives_s[call] = arrived_s
            ready_s = arrived_s + course.least_dwell_s(call)
            leaves_s = max(calls[call].departure_s + day_s, ready_s)
            outlook.stuck = now_s > leaves_s + OVERDUE_S and call < len(calls) - 1
            if outlook.stuck or call == len(calls) - 1:
                return outlook
            outlook.leaves_s[call] = leaves_s
            now_s, speed_mps = max(leaves_s + STARTING_S, now_s), 0.0
            if now_s > until_s:
                return outlook
        onward = _next_stop(progress, course, at_m + back_m, call)
        if onward is None:
            return outlook
        to_m, within_s = course.marks_m[onward] - back_m, calls[onward].arrival_s + day_s - now_s
        to_m = max(to_m, at_m + 0.1)
        times_s, places_m, speeds_mps = course.run(at_m, speed_mps, to_m, within_s)
        if call is None and not vehicle.gaining and speed_mps < inf:
            free_mps = course.run(at_m, inf, to_m, within_s)[2]
            if speed_mps < IMPEDED * min(free_mps[0], float(np.median(free_mps))):
                most_mps = max(speed_mps, 1.0)
                times_s, places_m, speeds_mps = course.run(at_m, speed_mps, to_m, -inf, most_mps)
        known_s = min(times_s[-1], until_s - now_s)
        samples_s = np.append(np.arange(0.0, known_s, SAMPLE_S), known_s)
        outlook.times_s += (now_s + samples_s).tolist()
        outlook.runs_m += (np.interp(samples_s, times_s, places_m) - progress.at_m).tolist()
        outlook.speeds_mps += np.interp(samples_s, times_s, speeds_mps).tolist()
        call, at_m, arrived_s = onward, to_m, now_s + float(times_s[-1])
        now_s = arrived_s


def _next_stop(progress: Progress, course: Course, front_m: float, call: int | None) -> int | None:
    """One whose mark it has only just passed, and not yet left, is still to be made."""
    done = progress.left if call is None else call
    ahead = (i for i in course.stops if i > max(done, 0) and course.marks_m[i] > front_m - 3.0)
    return next(ahead, None)


def freely(graph: Graph, vehicle: Vehicle, brake_mps2: float, until_s: float) -> Outlook:
    """Without a plan, it keeps its speed, and stops at the next place that it can."""
    now_s, speed_mps = vehicle.seen_s, vehicle.speed_mps or 0.0
    if vehicle.standing or not speed_mps:
        return Outlook([now_s], stuck=vehicle.standing)
    start_m, room_m = -vehicle.way_m, inf
    for edge in vehicle.way:
        mark_m = start_m + graph.stop_mark_m(edge) if edge in graph.place_at else -inf
        if mark_m > max(speed_mps**2 / (2 * brake_mps2) - AT_STOP_M, 0.0):
            room_m = min(room_m, mark_m)
        start_m += graph.length_m[edge]
    room_m, run_m = min(room_m, start_m), 0.0
    outlook = Outlook([now_s], [0.0], [speed_mps])
    while now_s < until_s and run_m < room_m:
        speed_mps = min(speed_mps, sqrt(1.6 * brake_mps2 * (room_m - run_m)))
        now_s, run_m = now_s + SAMPLE_S, min(run_m + speed_mps * SAMPLE_S, room_m)
        outlook.times_s.append(now_s)
        outlook.runs_m.append(run_m)
        outlook.speeds_mps.append(speed_mps)
    return outlook


def lay_way(
    graph: Graph, vehicle: Vehicle, course: Course | None, lies: Mapping[int, int], ahead_m: float
) -> None:
    """Sets the edges around a vehicle: those of its course, or as it came and as switches lie."""
    edge, along_m = vehicle.spot.edge, vehicle.spot.along_m
    planned = course.path.edges if course and edge in course.starts_m else []

    def onward(last: int, known: list[int]) -> int | None:
        def rank(other: int) -> tuple[bool, bool]:
            lie = graph.onward[last][other]
            return other not in known, bool(lie and lie.position != lies.get(lie.switch, 0))

        return min(graph.onward[last], key=rank, default=None)

    came = [opposite(other) for other in planned or vehicle.way]
    way, way_m, left_m = [edge], along_m, graph.length_m[edge] - along_m
    while way_m < BEHIND_M and (before := onward(opposite(way[0]), came)) is not None:
        way.insert(0, opposite(before))
        way_m += graph.length_m[before]
    while left_m < ahead_m and (after := onward(way[-1], planned)) is not None:
        way.append(after)
        left_m += graph.length_m[after]
    vehicle.way, vehicle.way_m = way, way_m

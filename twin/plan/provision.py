"""Gives a new line what its timetable needs: places to turn, and a fleet."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from twin.errors import InputError, Problem
from twin.kernel.atlas import Atlas
from twin.line.build import parts
from twin.line.build.railway import MAX_TRAINS, STIFFNESS, Railway, with_spares
from twin.line.build.scheme import DOWN, UP, Arm, Site, add_crossovers, add_siding, space_out
from twin.line.check import check_line
from twin.line.model import Line
from twin.line.vehicle import Vehicle
from twin.plan.fleet import Fleet
from twin.plan.roster import Plan
from twin.plan.trips import plan_runs
from twin.timetable import Timetable, Trip

TAIL_TURN_S = 140.0  # from arrival to departure, by way of a tail track or a siding
STIFFER = 1.0, 4.0, 16.0  # tried in turn, until the line can be built

End = tuple[str, int]  # a station, and the side of it that a trip does not run on


def provide_line(
    trunk: Arm, timetable: Timetable, vehicle: Vehicle, notes: list[str], *, id: str, name: str
) -> Line:
    """Fills in the scheme, draws it, and sizes its depot. `notes` gets what had to give way."""
    span_m = parts.span_for([vehicle])
    widened: dict[str, float] = defaultdict(float)
    for equipped in (False, True):  # turns are found by km, and may then need more room
        if equipped:
            _add_turns(trunk, timetable, span_m)
        for site, added_m in space_out(trunk, span_m):
            widened[site.station.id] += added_m
    if widened:
        moved = ", ".join(f"{station} by {added_m:.0f} m" for station, added_m in widened.items())
        notes.append(f"Stations are moved on, to make room before them: {moved}")
    for arm in trunk.every_arm():
        add_crossovers(arm, span_m)

    problems: list[Problem] = []
    for stiffer in STIFFER:
        railway = Railway(trunk, vehicle, stiffness=STIFFNESS * stiffer)
        line = railway.line(id=id, name=name, trains=2)
        if not (problems := check_line(line)):
            # A larger depot takes longer to leave, which can call for one more train.
            while (trains := with_spares(_trains_needed(line, timetable))) > len(line.trains):
                if trains > MAX_TRAINS:
                    cause = f"it needs {trains} trains, and a depot holds at most {MAX_TRAINS}"
                    raise InputError.at("timetable", cause)
                line = railway.line(id=id, name=name, trains=trains)
            if not (problems := check_line(line)):
                return line
    cause = "a line along it would cross itself on the level or bend too sharply"
    advice = "build it from a station list without lat and lon, and convert the feed for that line"
    raise InputError([Problem("route", cause, suggestion=advice), *problems])


def _trains_needed(line: Line, timetable: Timetable) -> int:
    """Slots take long to find in a crowded timetable, so the fleet is first sized without them."""
    fleet, needed = Fleet(Atlas(line)), 0
    for slots in (False, True):
        plan = Plan(fleet, plan_runs(line, timetable, fleet.timers), slots)
        needed = max(needed, *(need.needed for need in plan.needs()))
        if with_spares(needed) > len(line.trains):
            break
    return needed


def _add_turns(trunk: Arm, timetable: Timetable, span_m: float) -> None:
    sites: dict[str, tuple[Arm, Site]] = {
        site.station.id: (arm, site) for arm in trunk.every_arm() for site in arm.sites
    }
    terminals = {(arm.sites[-1].station.id, arm.facing) for arm in trunk.every_arm()}
    terminals.add((trunk.sites[0].station.id, DOWN))

    def ends(trip: Trip) -> tuple[End, End]:
        first, last = trip.calls[0].station, trip.calls[-1].station
        way = UP if sites[last][1].station.km > sites[first][1].station.km else DOWN
        return (first, -way), (last, way)

    quick = {
        ends(before)[1]
        for before, after in _successive(timetable)
        if ends(before)[1] == ends(after)[0] and after.start_s - before.end_s < TAIL_TURN_S
    }
    starts, finishes = map(set, zip(*map(ends, timetable.trips), strict=True))
    for end in sorted(starts | finishes):
        (arm, site), side = sites[end[0]], end[1]
        if end in quick:
            site.throats[-side].crossovers = True
        if end in terminals:
            site.turns_in_front = end in quick
        elif side == UP or (end in starts and end in finishes):
            site.throats[side].siding = True
        else:  # its trains come from the depot or go there, with no need to turn
            add_siding(arm, site, side, span_m)


def _successive(timetable: Timetable) -> Iterator[tuple[Trip, Trip]]:
    trips = sorted(timetable.trips, key=lambda trip: (trip.service, trip.start_s))
    return ((a, b) for a, b in pairwise(trips) if a.service and a.service == b.service)

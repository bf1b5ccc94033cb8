"""Gives a new line what its timetable needs: places to turn, and a fleet."""

from collections import defaultdict
from itertools import pairwise
from statistics import median

from msgspec.structs import replace

from twin.errors import InputError, Problem
from twin.kernel.atlas import Atlas
from twin.line.build import parts
from twin.line.build.railway import MAX_TRAINS, Railway, with_spares
from twin.line.build.scheme import Arm, Site, add_crossovers, links, space_out
from twin.line.check import check_line
from twin.line.model import Line
from twin.line.vehicle import Vehicle
from twin.plan.fleet import Fleet
from twin.plan.roster import Plan
from twin.plan.running import timers
from twin.plan.trips import plan_runs
from twin.plan.turning import Turns
from twin.timetable import Timetable

EASING_STEP, EASING_ROUNDS = 3.0, 3
SHORT_OF_TIME_S = 8.0  # less than this is won back by a shorter dwell
FAULTS_SHOWN = 3


def provide_line(
    trunk: Arm, timetable: Timetable, vehicle: Vehicle, notes: list[str], *, id: str, name: str
) -> tuple[Line, Timetable]:
    """Fills in the scheme, draws it, and sizes its depot. `notes` gets what had to give way."""
    span_m = parts.span_for([vehicle])
    widened = space_out(trunk, span_m)  # turns are found by km, and may then need more room
    turns = Turns(trunk, timetable)
    turns.equip(span_m)
    added_m: dict[str, float] = defaultdict(float)
    for site, more_m in widened + space_out(trunk, span_m):
        added_m[site.station.id] += more_m
    if added_m:
        moved = ", ".join(f"{station} by {more_m:.0f} m" for station, more_m in added_m.items())
        notes.append(f"Stations are moved on, to make room before them: {moved}")
    for station, services in turns.crowded().items():
        trips = (replace(t, service="") if t.service in services else t for t in timetable.trips)
        timetable = Timetable(tuple(trips))
        notes.append(
            f"More trains would wait at {station} than it has room for, "
            f"so the trips of {len(services)} blocks are left to supervision"
        )
    for arm in trunk.every_arm():
        add_crossovers(arm, span_m)

    for rounds_left in reversed(range(EASING_ROUNDS + 1)):
        railway = Railway(trunk, vehicle)
        line = railway.line(id=id, name=name, trains=2)
        sites = list(trunk.every_site())
        if not check_line(line):
            sites = _short_of_time(trunk, line, timetable)
        if not (sites and rounds_left):
            break
        for site in sites:
            site.easing *= EASING_STEP
    # A larger depot takes longer to leave, which can call for one more train.
    while not (problems := check_line(line)):
        trains = with_spares(_trains_needed(line, timetable))
        if trains <= len(line.trains):
            return line, timetable
        if trains > MAX_TRAINS:
            cause = f"it needs {trains} trains, and a depot holds at most {MAX_TRAINS}"
            raise InputError.at("timetable", cause)
        line = railway.line(id=id, name=name, trains=trains)
    cause = "a line along it would cross itself on the level or bend too sharply"
    advice = "build it from a station list without lat and lon, and convert the feed for that line"
    raise InputError([Problem("route", cause, suggestion=advice), *problems[:FAULTS_SHOWN]])


def _short_of_time(trunk: Arm, line: Line, timetable: Timetable) -> list[Site]:
    """The sites whose gap most trips cannot cover in the time that they are given."""
    short_s: dict[tuple[str, str], list[float]] = defaultdict(list)
    for run in plan_runs(line, timetable, timers(Atlas(line))):
        for i, (here, there) in enumerate(pairwise(run.trip.calls)):
            given_s = run.times_s[i + 1][0] - run.times_s[i][1]
            short_s[here.station, there.station].append(run.least_runs_s[i] - given_s)
    hops = [set(hop) for hop, each_s in short_s.items() if median(each_s) > SHORT_OF_TIME_S]
    return [
        site for before, site, _ in links(trunk) if {before.station.id, site.station.id} in hops
    ]


def _trains_needed(line: Line, timetable: Timetable) -> int:
    """Slots take long to find in a crowded timetable, so the fleet is first sized without them."""
    fleet, needed = Fleet(Atlas(line)), 0
    for slots in (False, True):
        plan = Plan(fleet, plan_runs(line, timetable, fleet.timers), slots)
        needed = max(needed, *(need.needed for need in plan.needs()))
        if with_spares(needed) > len(line.trains):
            break
    return needed

"""A small, busy line to disrupt, and a dispatcher who applies advice to an engine."""

from functools import cache

from tests.support.lines import stations_at
from twin.commands import SetDemand
from twin.commands.signalling import UnblockSection
from twin.demand import Demand
from twin.engine import Twin
from twin.foresight.forks import Option, Step, fork, play
from twin.foresight.premises import DECIDING_S
from twin.formats.fixtures import default_vehicles
from twin.line.build import build_line
from twin.passengers.pattern import fitting
from twin.plan.generate import all_stops
from twin.plan.running import RunningTimes

SECTION = "S2~S3-D1"


@cache
def busy_line():
    """depot = S1 --- S2 -#- S3 --- S4, with a train every three minutes from 07:00 to 08:45."""
    line = build_line(stations_at(0, 1.3, 2.8, 4.1), vehicles=default_vehicles(), headway_s=130)
    hours = {"from_s": 7 * 3600, "until_s": 8 * 3600 + 2700}
    return line, all_stops(line, RunningTimes(line).between, headway_s=180, **hours)


def with_passengers(line, timetable, t, seed=1):
    twin = Twin.start(line, timetable, seed)
    twin.apply(SetDemand(Demand(pattern=fitting(line, twin.roster))))
    twin.run_to(twin.tick_at(t))
    return twin


@cache
def _saved():
    return with_passengers(*busy_line(), 7 * 3600 + 1200).checkpoint()


def in_service():
    """At 07:20."""
    return Twin.restore(busy_line()[0], _saved())


def carried_out(twin, acts, section, ends_t, seed, seconds):
    """What really comes of an option, with noise and passengers that its forks did not have."""
    real, ends_s = fork(twin), ends_t - twin.t
    real.reseed(seed)
    steps = [Step(ends_s, UnblockSection(section))]
    for act in acts:
        due_s = ends_s if act.awaits else (act.at_t or twin.t) - twin.t
        steps.append(Step(max(due_s, DECIDING_S), act.command))
    return play(real, Option("", tuple(steps)), seconds)

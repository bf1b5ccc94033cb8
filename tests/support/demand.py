"""A morning on the line of three stations, and a crowd at its far end."""

from functools import cache

from tests.support.lines import three_stations
from twin.demand import Demand, Flow
from twin.plan.generate import all_stops
from twin.plan.running import RunningTimes

H = 3600
QUIET = Flow("A", "C", 7 * H, 8 * H + 1500, 200), Flow("C", "A", 7 * H, 8 * H + 1500, 200)
CROWD = Demand((*QUIET, Flow("C", "A", 7 * H + 1200, 8 * H, 2600)))


@cache
def morning(headway_s=600, until_s=8 * H + 1801):
    """Trips from both ends, from 07:00."""
    line = three_stations()
    running = RunningTimes(line).between
    return all_stops(line, running, from_s=7 * H, until_s=until_s, headway_s=headway_s)

"""On the demo line: YQ --- ... --- SX --- ZH --- FP
\\--- XC --- KG
"""

from functools import cache

import pytest

from tests.support.twins import demo
from twin.demand import Demand, Flow, Pattern
from twin.kernel.atlas import Atlas
from twin.passengers.assignment import assign
from twin.passengers.pattern import fitting, flows_of
from twin.plan.fleet import Fleet
from twin.plan.roster import make_roster

H = 3600


@cache
def planned():
    line, timetable = demo()
    return line, make_roster(Fleet(Atlas(line)), timetable)


def between(flows, origin, destination, hour):
    wanted = origin, destination, hour
    return sum(f.passengers for f in flows if (f.origin, f.destination, f.from_s // H) == wanted)


def test_a_pattern_has_its_total_its_peaks_and_its_tide():
    flows = flows_of(demo()[0], Demand(pattern=Pattern(100_000, centre="YQ", weights={"KG": 0})))
    assert sum(flow.passengers for flow in flows) == pytest.approx(100_000, rel=1e-3)
    assert not [flow for flow in flows if "KG" in (flow.origin, flow.destination)]
    assert between(flows, "SX", "YQ", 8) > 2 * between(flows, "YQ", "SX", 8)
    assert between(flows, "YQ", "SX", 18) > 2 * between(flows, "SX", "YQ", 18)
    assert between(flows, "SX", "YQ", 8) > 3 * between(flows, "SX", "YQ", 13)


def test_the_fitting_pattern_fills_the_busiest_trains_and_gets_nearly_all_home():
    day = assign(*planned(), Demand(pattern=fitting(*planned())))
    assert max(hop.passengers / hop.capacity for hop in day.hops) > 0.7
    assert day.totals.delivered > 0.99 * day.totals.entered
    assert day.totals.left_behind < 0.01 * day.totals.entered


def test_people_wait_for_a_direct_train_and_change_only_where_there_is_none():
    def alighted(origin, destination):
        demand = Demand((Flow(origin, destination, 7 * H, 8 * H, 100),))
        day = assign(*planned(), demand, from_s=7 * H, until_s=9 * H)
        return {station.id: station.alighted for station in day.stations if station.alighted}

    assert alighted("YQ", "KG") == {"KG": 100}
    assert alighted("FP", "KG") == {"SX": 100, "KG": 100}

"""Every pair of routes on the demo line, against an oracle that reads only the line file."""

from itertools import combinations

import pytest

from tests.support.twins import demo
from twin.engine import Twin
from twin.line.graph import is_forward


class Oracle:
    """Two routes conflict if they meet head-on, or differ in the legs they use in one section."""

    def __init__(self, twin):
        graph, switches = twin.atlas.graph, twin.line.switches
        legs = {leg for switch in switches for leg in (switch.normal, switch.reverse)}
        self.ways, self.legs = {}, {}
        for name, route in twin.atlas.table.routes.items():
            ways = [(graph.segment(edge), is_forward(edge)) for edge in route.edges]
            self.ways[name], self.legs[name] = {(s.id, forward) for s, forward in ways}, {}
            for segment, forward in ways:
                if segment.id in legs:
                    self.legs[name].setdefault(segment.section, []).append((segment.id, forward))

    def conflict(self, one, two):
        shared = self.legs[one].keys() & self.legs[two].keys()
        return any(
            (segment, not forward) in self.ways[two] for segment, forward in self.ways[one]
        ) or any(self.legs[one][section] != self.legs[two][section] for section in shared)


@pytest.fixture
def twin():
    """The demo line with every train taken off it."""
    twin = Twin.start(*demo(), daily=False)
    for holders in twin.locks.holders:
        holders.clear()
    twin.atlas.world.axles[:] = 0
    return twin


def pairs(twin, conflicting):
    oracle, routes = Oracle(twin), twin.atlas.table.routes
    for one, two in combinations(routes, 2):
        if oracle.conflict(one, two) == conflicting:
            yield routes[one], routes[two]


def settle(twin):
    twin.atlas.world.switches["settled_tick"] = 0


def test_the_table_lists_exactly_the_conflicts_of_the_oracle(twin):
    table = twin.atlas.table
    listed = {
        frozenset((route.id, other.id))
        for route in table.routes.values()
        for other in table.conflicts(route)
    }

    assert listed == {frozenset((one.id, two.id)) for one, two in pairs(twin, True)}
    assert len(listed) > 1000


def test_no_two_conflicting_routes_can_be_set_by_hand(twin):
    manual = twin.desk.panel.manual
    for pair in pairs(twin, True):
        for first, second in (pair, pair[::-1]):
            settle(twin)
            assert manual.set(first, "train") is None
            settle(twin)
            lies = twin.atlas.world.switches["position"].tolist()

            for kind in ("train", "call_on"):
                assert manual.set(second, kind) is not None, (first.id, second.id)
            assert twin.atlas.world.switches["position"].tolist() == lies
            twin.locks.presets.clear()


def test_no_two_conflicting_routes_can_be_locked_for_trains(twin):
    def lock(train, route):
        settle(twin)
        path = twin.atlas.path(route.approach, [route.id])
        return twin.interlocking.begin(train, path) or twin.interlocking.lock_routes(train, 1)

    for pair in pairs(twin, True):
        for first, second in (pair, pair[::-1]):
            assert lock(0, first) is None
            assert lock(1, second) is not None, (first.id, second.id)
            assert twin.desk.panel.manual.set(second, "train") is not None
            for holders in twin.locks.holders:
                holders.clear()


def test_every_other_pair_can_be_set_together(twin):
    manual = twin.desk.panel.manual
    for first, second in pairs(twin, False):
        settle(twin)
        assert manual.set(first, "train") is None
        settle(twin)
        assert manual.set(second, "train") is None, (first.id, second.id)
        twin.locks.presets.clear()
        twin.take_events()

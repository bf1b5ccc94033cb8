"""At terminus C:

C-U ==== W1 ======== W4 ==== C-T1
           \\      /
C-D ======= W2 == W3 ======= C-T2
"""

import pytest

from tests.support.lines import three_stations
from tests.support.twins import OUT, demo, events, run_until, start
from twin.commands import Blocker
from twin.kernel.atlas import Atlas
from twin.line.graph import REVERSE, Lie, opposite


def way(atlas, origin, direction, destination):
    start_edge, end = (atlas.graph.edge(name, direction) for name in (origin, destination))
    chains = [[route] for route in atlas.table.leaving[start_edge]]
    while (chain := chains.pop(0))[-1].exit != end:
        chains += [[*chain, route] for route in atlas.table.leaving[chain[-1].exit]]
    return atlas.path(start_edge, [route.id for route in chain])


@pytest.fixture
def twin():
    return start(OUT)


def ask(twin, train, path):
    assert twin.interlocking.begin(train, path) is None
    return twin.interlocking.lock_routes(train, len(path.routes))


def test_a_signal_clears_only_when_its_switches_are_proved(twin):
    path = way(twin.atlas, "C-U", "forward", "C-T2")
    signal = twin.line.signals[path.routes[0].signal].id

    assert ask(twin, 0, path) is None
    twin.run_for(14.8)
    assert twin.view().proceed == []
    assert all(0.9 < switch.position < 1 for switch in twin.view().switches)
    twin.run_for(0.2)
    assert twin.view().proceed == [signal]
    assert [switch.position for switch in twin.view().switches] == [1, 1]


def test_a_conflicting_route_is_refused_whole(twin):
    ask(twin, 0, way(twin.atlas, "C-U", "forward", "C-T2"))
    moved = len(events(twin, "switch_moved"))

    refusal = ask(twin, 1, way(twin.atlas, "C-T1", "backward", "C-D"))

    assert refusal.blocker is Blocker.OPPOSING_ROUTE
    assert twin.interlocking.claims[1].held == 1
    assert len(events(twin, "switch_moved")) == moved


def test_parallel_routes_are_locked_together(twin):
    assert ask(twin, 0, way(twin.atlas, "C-U", "forward", "C-T1")) is None
    assert ask(twin, 1, way(twin.atlas, "C-T2", "backward", "C-D")) is None
    assert len(twin.view().proceed) == 2


def test_a_switch_in_a_locked_route_refuses_to_move(twin):
    path = way(twin.atlas, "C-U", "forward", "C-T1")
    ask(twin, 0, path)
    switch = next(lie.switch for passage in path.passages for lie in passage.lies)

    assert twin.locks.move_switch(Lie(switch, REVERSE)).blocker is Blocker.SWITCH_LOCKED


def test_an_overlap_moves_the_danger_point_and_shuts_out_opposing_routes(twin):
    path, tracked = way(twin.atlas, "B-U", "forward", "C-U"), twin.atlas.world.tracked[0]
    ask(twin, 0, path)
    assert tracked["locked_m"] == tracked["signal_m"]

    twin.interlocking.lock_overlap(0, len(path.passages))
    assert tracked["locked_m"] == tracked["signal_m"] + twin.line.overlap_m
    assert ask(twin, 1, way(twin.atlas, "C-T1", "backward", "C-U")) is not None
    twin.interlocking.release_overlap(0)
    assert tracked["locked_m"] == tracked["signal_m"]


def test_a_train_gets_its_route_back_only_after_its_follower_has_given_it_up(twin):
    # Or it would be in line behind the train that stands behind it, and both would wait for ever.
    interlocking, path = twin.interlocking, way(twin.atlas, "A-U", "forward", "B-U")
    ask(twin, 0, path)
    ask(twin, 1, path)
    twin.supervision.standing.manual.withdraw(0, 0)
    interlocking.claims[0].routed, interlocking.claims[0].withdrawal = 0, None
    interlocking.release_overlap(0)

    assert interlocking.lock_routes(0, 1).blocker is Blocker.ROUTE_RELEASING
    twin.run_for(120)
    assert interlocking.claims[1].routed == 0
    assert interlocking.lock_routes(0, 1) is None


def test_sections_are_released_one_by_one_and_never_under_a_train(twin):
    world, holders = twin.atlas.world, twin.interlocking.holders
    run_until(twin, "06:04:30")
    sizes = []
    for _ in range(5 * 120):
        twin.run_for(0.2)
        assert all(holders[section] for section in world.axles.nonzero()[0])
        sizes.append(twin.interlocking.claims[0].released)

    assert len(set(sizes)) >= 3


@pytest.mark.parametrize("line", [three_stations(), demo()[0]], ids=["built", "demo"])
def test_the_table_has_a_route_for_every_way_and_symmetric_conflicts(line):
    atlas = Atlas(line)
    graph, routes = atlas.graph, list(atlas.table.routes.values())

    assert {edge for route in routes for edge in route.edges} >= {
        edge for edge in graph.edges if graph.onward[opposite(edge)] and graph.with_traffic(edge)
    }
    for route in routes[::7]:
        assert not any(edge in graph.signal_at for edge in route.edges[:-1])
        conflicts = atlas.table.conflicts(route)
        assert all(route in atlas.table.conflicts(other) for other in conflicts)
        head_on = [r for r in routes if {opposite(e) for e in r.edges} & set(route.edges)]
        assert all(other in conflicts for other in head_on)

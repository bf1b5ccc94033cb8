import pytest

from tests.support.twins import demo
from twin.kernel.atlas import Atlas
from twin.plan.running import timers


@pytest.fixture(scope="module")
def finders():
    """For the long train and the short one."""
    return [timer.pathfinder for timer in timers(Atlas(demo()[0]))]


def exits(finder, origin, platform, closed=""):
    graph = finder.graph

    def toll(route):
        return None if any(graph.segment(edge).section == closed for edge in route.edges) else 0.0

    target = dict.fromkeys(graph.place_edges(platform), 0.0)
    found = finder.find([graph.edge(origin, "forward")], [target], toll, boarded=True)
    return [step and graph.segment(step.exit).id for step in found.steps[:-1]]


def test_a_train_turns_in_a_siding_where_there_is_one(finders):
    assert exits(finders[0], "WJ-U", "WJ-D") == ["WJ-S", None, "WJ-D"]


def test_a_closed_section_is_passed_on_the_other_track(finders):
    way = exits(finders[0], "QS-U", "BL-U", closed="CY~BL-U2")

    assert None not in way
    assert {"JH-D", "WJ-D", "CY-D"} <= set(way)


def test_a_long_train_does_not_stop_on_a_branch_whose_places_are_too_short(finders):
    edge = finders[0].graph.edge("ZH~FP-U1", "forward")

    assert [finder.can_stand(edge) for finder in finders] == [False, True]

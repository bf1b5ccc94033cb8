"""A small live twin, and the demand that it runs."""

import pytest

from backend.live import runs
from backend.live.demo import prepare_demo
from backend.live.inputs import Inputs
from tests.support import live
from tests.support.demand import CROWD, H, morning
from tests.support.lines import three_stations
from tests.support.plans import Api
from twin.errors import InputError


@pytest.fixture
def small(db):
    prepare_demo(Inputs(three_stations(), morning(), "morning"))
    runner = live.take_over()
    live.finish_jump(runner)
    return runner


@pytest.fixture
def api(program):
    return Api(program("passenger_dispatcher"), three_stations().id)


def store(api):
    return api("POST", f"{api.line}/demands", {"name": "Fair", "flows": CROWD.flows}, 201)["id"]


def test_a_stored_demand_outlasts_a_recovery_a_jump_back_and_a_fresh_start(small, api):
    first = api.get("/twins/demo/demand")
    assert first["given"] == {"pattern": first["fitting"]}

    live.submit("demand.set", "passenger_dispatcher", demand=(stored := store(api)))
    crowds = {each["id"]: each["left_behind"] for each in live.jump(small, 8 * H)["stations"]}
    api("DELETE", f"/demands/{stored}", status=204)

    assert crowds["C"] > 500 > crowds["A"]
    recovered = live.take_over()
    assert recovered.engine.boarding.demand == CROWD
    live.jump(recovered, 7.5 * H)
    assert live.take_over().engine.boarding.demand == CROWD
    runs.start_afresh("demo", small.run.line_revision, small.run.timetable_revision)
    assert live.take_over().engine.boarding.demand == CROWD
    now = api.get("/twins/demo/demand")
    assert (now["given"], now["name"], now["passengers"]) == (stored, "Fair", 3000)


def test_a_demand_of_no_line_is_refused_and_none_stops_the_count(small, api):
    with pytest.raises(InputError, match="no demand with the id 7000"):
        live.submit("demand.set", demand=7000)
    live.submit("demand.set")

    assert live.step(small).get("passengers") is None
    assert api.get("/twins/demo/demand")["given"] is None
    assert not any(api.get("/twins/demo/demand/overview")["entering"])


def test_the_overview_sets_a_demand_against_today_s_places(small, api):
    found = api.get(f"/twins/demo/demand/overview?demand={store(api)}&until_s={8 * H}")

    (home,) = (each for each in found["sections"] if each["station"] == "C")
    at = (int(7.5 * H) - found["start_s"]) // found["period_s"]
    assert home["places"][at] == 6 * 460
    assert home["people"][at] == pytest.approx(2600 * 1.5 + 141, abs=1)
    assert found["journeys"] == [[0, 0, 141], [0, 0, 0], [2741, 0, 0]]

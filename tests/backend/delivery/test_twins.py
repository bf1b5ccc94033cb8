"""Several monitored twins."""

import pytest

from backend.live import frames, twins
from backend.live.demo import prepare_demo
from backend.live.inputs import Inputs
from backend.live.models import LiveTwin, Run, Sandbox
from backend.sandboxes import tasks as sandboxes
from backend.whatif import forks_api
from tests.support.lines import small_timetable, three_stations
from tests.support.live import finish_jump, step, submit, take_over
from tests.support.plans import Api


@pytest.fixture
def admin(program):
    twins.store(Inputs(three_stations(), small_timetable(), "Day"))
    return Api(program("admin"), three_stations().id)


def add(api, twin_id, status=201, **more):
    return api("POST", "/twins", {"id": twin_id, "line": three_stations().id, **more}, status)


def test_the_demo_can_make_way_for_another_twin(runner, admin, client, monkeypatch):
    monkeypatch.setattr(forks_api, "FIRST_FRAME_WAIT_S", 0)
    monkeypatch.setattr(sandboxes.run_slice, "delay", lambda sandbox_id: None)
    submit("platform.hold", platform="JH-U")
    step(runner)
    fork = admin("POST", "/twins/demo/forks", {}, 202)["id"]
    assert add(admin, "ash")["opening"]
    assert [twin["id"] for twin in admin.get("/twins")] == ["demo", "ash"]
    step(runner)
    assert client.get("/healthz").status_code == 200  # while `ash` opens
    finish_jump(take_over("ash"))

    admin("DELETE", "/twins/demo", status=204)

    assert not Run.objects.filter(twin_id__in=("demo", fork)).exists()
    assert not Sandbox.objects.exists()
    assert prepare_demo(None).startswith("Resuming the twin ash")
    assert [twin["id"] for twin in admin.get("/twins")] == ["ash"]
    for short in ("/", "/energy", "/demand?a=1", "/training", "/what-if"):
        assert client.get(short).url == f"/twins/ash{short}".rstrip("/")
    step(take_over("ash"))
    assert client.get("/healthz").status_code == 200
    frames.client().delete(frames.channel("ash"))
    assert client.get("/healthz").status_code == 503


def test_what_cannot_be_added_or_removed_is_refused_with_its_cause(admin, program, monkeypatch):
    planner = Api(program("planner"), "")
    add(admin, "ash")

    for twin_id, more, cause in (
        ("ash", {}, "is taken"),
        ("sandbox-1", {}, "is taken"),
        ("a/b", {}, "letters"),
        ("ash\n", {}, "letters"),
        ("elm", {"line": "nowhere"}, "no line"),
        ("elm", {"revision": 10**9}, "no revision"),
    ):
        assert cause in add(admin, twin_id, 422, **more)["detail"]
    assert "only twin" in admin("DELETE", "/twins/ash", status=422)["detail"]
    admin("DELETE", "/twins/elm", status=404)
    add(planner, "elm", 403)
    planner("DELETE", "/twins/ash", status=403)
    monkeypatch.setattr(LiveTwin, "MOST", 1)
    add(admin, "elm", 429)

"""A shadow twin on depot = A --- B --- C, fed by hand from an engine that plays the real line."""

import datetime

import pytest

from backend.history.moments import Moment, engine_at
from backend.lines.store import import_line
from backend.live.lease import LeaseLost, acquire
from backend.live.models import LiveTwin, Run
from backend.plans.revisions import import_timetable
from backend.shadow import inbox
from backend.shadow.models import Delivery
from backend.shadow.runner import runner_for
from tests.support.lines import three_stations
from tests.support.live import finish_jump, step
from tests.support.shadows import DATE, MIDNIGHT, batch_of, feed_of
from tests.support.twins import FOLLOWER, OUT, alarms, must, run_until, start, train_of
from twin.timetable import Timetable

SHADOWS, TWIN = "/api/v1/shadows", "/api/v1/twins/real"
JSON = "application/json"


@pytest.fixture
def admin(program):
    import_timetable(import_line(three_stations()), "weekday", Timetable((OUT, FOLLOWER)))
    client = program("admin")
    assert make(client, id="real", stale_s=60).status_code == 201
    return client


@pytest.fixture
def real():
    twin = start(OUT, FOLLOWER)
    must(twin, "platform.hold", platform="B-U")
    run_until(twin, "06:02:30")
    return twin


def make(client, **fields):
    return client.post(SHADOWS, {"line": three_stations().id} | fields, JSON)


def take_over():
    LiveTwin.objects.update(leased_until="2000-01-01T00:00Z")
    return runner_for(acquire("real"))


def feed(client, real, runner, batches=1, *more):
    for _ in range(batches):
        real.run_for(20)
        assert client.post(f"{TWIN}/reports", batch_of(real, *more), JSON).status_code == 202
        while step(runner)["t"] < real.t:
            pass
    return step(runner)


def test_it_waits_then_takes_the_feeds_date_and_time_and_shows_its_trains(admin, program, real):
    runner = take_over()
    assert step(runner)["shadow"]["feed"] == "waiting"

    pushed = program("maintainer").post(f"{TWIN}/reports/gtfs-rt", feed_of(real), "x/protobuf")
    frame, true = finish_jump(runner), train_of(real, "1")

    assert (pushed.status_code, pushed.json()) == (202, {"accepted": 2, "problems": []})
    assert (frame["date"], frame["shadow"]["feed"]) == (str(DATE), "live")
    [shown] = (train for train in frame["trains"] if train.get("trip") == "1")
    assert (shown["track"], shown["observed"]["vehicle"]) == (true.track, true.id)
    assert shown["offset_m"] == pytest.approx(true.offset_m, abs=2)
    assert admin.get("/twins/real").status_code == 302  # to the sign-in, as for any twin


def test_who_may_do_what_and_what_is_refused(admin, program, real, monkeypatch):
    maintainer, dispatcher, good = program("maintainer"), program("dispatcher"), batch_of(real)
    bad = {"kind": "signal", "id": "X", "state": "red"}

    def send(body, client=maintainer):
        return client.post(f"{TWIN}/reports", body, JSON)

    assert make(maintainer, id="other").status_code == 403
    assert maintainer.delete(f"{SHADOWS}/real").status_code == 403
    assert maintainer.post(f"{SHADOWS}/real/rejoin").status_code == 403
    assert send(good, dispatcher).status_code == 403
    for fields in {"id": "real"}, {"id": "sandbox-1"}, {"id": "a\n"}, {"id": "a", "revision": 999}:
        assert make(admin, **fields).status_code == 422
    assert make(admin, id="a", line="nowhere").json()["problems"][0]["place"] == "line"
    assert [make(admin, id=name).status_code for name in "ab"] == [201, 429]

    assert send({"time": good["time"], "reports": [bad]}).status_code == 422
    assert send(b" " * 1_000_001).status_code == 413
    mixed = send(batch_of(real, bad))
    assert (mixed.status_code, mixed.json()["accepted"]) == (202, 2)
    entry = dispatcher.get(f"{SHADOWS}/real").json()
    assert (entry["accepted"], entry["rejected"]) == (2, 2)
    assert entry["problems"][0]["place"] == "reports[2]"
    monkeypatch.setattr(inbox, "MOST_WAITING", 2)
    assert send(good).status_code == 429
    Run.objects.update(shadow=False)
    assert send(good).status_code == 409


def test_it_refuses_operating_commands_and_takes_alarm_handling(admin, real, monkeypatch):
    monkeypatch.setattr("backend.live.desk.ANSWER_WAIT_S", 0)
    runner = take_over()
    assert [a["code"] for a in feed(admin, real, runner, 4)["alarms"]] == ["train_stands"]

    for command in {"kind": "clock.pause"}, {"kind": "train.release_brake", "train": "T01"}:
        answer = admin.post(f"{TWIN}/commands", command, JSON)
        assert (answer.status_code, answer.json()["blocker"]) == (409, "shadow_twin")
    admin.post(f"{TWIN}/commands", {"kind": "alarm.acknowledge"}, JSON)

    assert step(runner)["alarms"][0]["acknowledged"]
    assert take_over().shadow.view() == runner.shadow.view()


def test_a_new_worker_comes_back_to_the_same_state_and_old_batches_are_dropped(admin, real):
    runner = take_over()
    for _ in range(3):
        feed(admin, real, runner, 2)
        runner.save_checkpoint()
    feed(admin, real, runner, 2)

    second = take_over()

    assert second.shadow.view() == runner.shadow.view()
    assert second.shadow.status() == runner.shadow.status()
    assert Delivery.objects.count() < 8
    assert feed(admin, real, second)["shadow"]["fresh"] == 2


def test_forks_of_now_and_of_the_past_start_from_what_was_observed(admin, real):
    runner = take_over()
    feed(admin, real, runner)
    past = feed(admin, real, runner, 4)
    must(real, "platform.release", platform="B-U")
    feed(admin, real, runner, 2)
    runner.save_checkpoint()

    then, now = engine_at("real", Moment(past["run"], 0, past["t"])), engine_at("real")

    assert (then.t, train_of(then, "1").platform) == (past["t"], "B-U")
    assert "train_stands" not in dict(alarms(then))
    assert now.view().trains == runner.engine.view().trains


def test_a_feed_whose_clock_is_reset_gets_a_new_run_that_keeps_the_equipment(admin, real):
    runner, switch = take_over(), real.line.switches[-1].id
    first = feed(admin, real, runner, 1, {"kind": "switch", "id": switch, "state": "undetected"})

    for expected in 422, 422, 202:
        real.run_for(2)
        week_ago = batch_of(real) | {"time": MIDNIGHT - 7 * 86_400 + real.t}
        assert admin.post(f"{TWIN}/reports", week_ago, JSON).status_code == expected
    with pytest.raises(LeaseLost):
        runner.step()
    frame = finish_jump(take_over())

    assert frame["run"] != first["run"]
    assert frame["date"] == str(DATE - datetime.timedelta(7))
    assert (frame["shadow"]["fresh"], frame["controls"]["undetected_switches"]) == (2, [switch])


def test_an_admin_lets_it_rejoin_and_removes_it(admin, real):
    first = feed(admin, real, take_over())

    assert admin.post(f"{SHADOWS}/real/rejoin").status_code == 200
    runner = take_over()
    frame = finish_jump(runner)
    assert (frame["run"] != first["run"], frame["shadow"]["fresh"]) == (True, 2)

    assert admin.delete(f"{SHADOWS}/real").status_code == 204
    with pytest.raises(LeaseLost):
        runner.step()
    assert (admin.get(SHADOWS).json(), Run.objects.count()) == ([], 0)
    assert admin.post(f"{TWIN}/reports", batch_of(real), JSON).status_code == 404


def test_report_times_are_read_on_the_installations_wall_clock(settings):
    settings.TIME_ZONE = "Europe/Berlin"
    summer = MIDNIGHT + 180 * 86_400

    assert (inbox.local_s(MIDNIGHT) - MIDNIGHT, inbox.local_s(summer) - summer) == (3600, 7200)

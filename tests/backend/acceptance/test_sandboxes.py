"""Sandboxes, stepped by hand."""

from datetime import timedelta

import pytest
from django.db.models import F

from backend.history import store as history
from backend.history.models import EventRecord
from backend.live import frames, lease
from backend.live.models import LiveTwin, Run, Sandbox
from backend.live.runner import Runner
from backend.sandboxes import lifecycle, tasks
from tests.support.live import step, take_over

FIRE = {"kind": "scenario", "test": "DB61-6.35"}
MOST_FRAMES = 400
LATER = """
site = "platform"
start = "arrives - 5"
step = [{ after = 1200, do = { kind = "platform.hold", platform = "$platform" } }]
"""


def ask(client, purpose=FIRE, **options):
    body = {"purpose": purpose, **options}
    return client.post("/api/v1/twins/demo/sandboxes", body, "application/json")


def opened(client, purpose=FIRE, **options):
    """The runner of a new sandbox."""
    name = ask(client, purpose, **options).json()["id"]
    assert lifecycle.prepare(name)
    return take_over(name)


def give(client, runner, kind, **arguments):
    path = f"/api/v1/twins/{runner.run.twin_id}/commands"
    return client.post(path, {"kind": kind, **arguments}, "application/json").status_code


def change(client, runner, **body):
    return client.patch(f"/api/v1/sandboxes/{runner.run.twin_id}", body, "application/json")


def play_out(runner):
    """Every frame up to the scenario's end."""
    seen = [step(runner)]
    while not seen[-1]["sandbox"]["scenario"]["done"]:
        seen.append(step(runner))
        assert len(seen) < MOST_FRAMES
    return seen


def test_a_scenario_plays_to_its_end_through_a_recovery_and_leaves_the_demo_alone(viewer, runner):
    before = step(runner)
    sandbox = opened(viewer)
    step(sandbox, 15)
    sandbox.save_checkpoint()
    burning = step(sandbox, 10)
    recovered = take_over(sandbox.run.twin_id)
    assert recovered.script.pack() == sandbox.script.pack()

    seen = play_out(recovered)

    scenario, last = burning["sandbox"]["scenario"], seen[-1]
    assert scenario["caption"] == {"en": "Smoke is detected in car 2", "zh": "2 车检测到烟雾"}
    assert {check["passed"] for check in scenario["checks"]} == {True, None}
    assert ("train_fire", scenario["subject"]["train"]) in [
        (alarm["code"], alarm["subject"]) for alarm in burning["alarms"]
    ]
    assert (last["sandbox"]["scenario"]["passed"], last["clock"]["paused"]) == (True, True)
    assert any(frame["sandbox"]["hurrying"] for frame in seen)
    assert len(seen) * 0.2 < (last["t"] - burning["t"]) / 2
    twin = f"/api/v1/twins/{sandbox.run.twin_id}"
    assert len(viewer.get(f"{twin}/alarms", {"code": "train_fire"}).json()) == 1
    for part in ("state", "line", "sectors", "plan", "running", "network", "gtfs-rt/alerts"):
        assert viewer.get(f"{twin}/{part}").status_code == 200, part
    after = step(runner)
    assert (after["sandbox"], after["faults"]) == (None, [])
    assert after["t"] == pytest.approx(before["t"] + 0.2)


def test_the_owner_has_the_clock_whatever_the_role_and_may_begin_again(viewer, runner, program):
    sandbox, other = opened(viewer, paused=True), program("planner")
    start = step(sandbox, 2)

    assert [give(client, sandbox, "clock.resume") for client in (viewer, other)] == [202, 403]
    assert give(viewer, runner, "clock.pause") == give(viewer, sandbox, "fault.clear") == 403
    give(viewer, sandbox, "clock.speed", speed=30)
    assert step(sandbox, 3)["faults"]
    give(viewer, sandbox, "clock.jump", t=0)
    again = step(sandbox)
    assert (again["t"], again["faults"]) == (start["t"], [])
    assert play_out(sandbox)[-1]["sandbox"]["scenario"]["passed"]

    assert change(other, sandbox, purpose=FIRE).status_code == 403
    assert change(viewer, sandbox, purpose=FIRE | {"case": 9}).status_code == 422
    assert change(viewer, sandbox, purpose=FIRE | {"case": 3}).json()["state"] == "preparing"
    lifecycle.prepare(sandbox.run.twin_id)
    with pytest.raises(lease.LeaseLost):
        sandbox.step()
    third = step(take_over(sandbox.run.twin_id))
    assert (third["sandbox"]["scenario"]["case"], third["clock"]["paused"]) == (3, False)


def test_a_long_wait_is_jumped_unless_the_owner_wants_to_see_it(viewer, upload):
    sandbox = opened(viewer, FIRE | {"test": upload(LATER).json()["key"]})
    change(viewer, sandbox, skip_waits=False)
    start_t = sandbox.engine.t
    assert step(sandbox, 45)["t"] == pytest.approx(start_t + 9)

    change(viewer, sandbox, skip_waits=True)
    seen = play_out(sandbox)

    assert seen[-1]["t"] == pytest.approx(start_t + 1200, abs=0.5)
    assert seen[-10]["t"] == pytest.approx(seen[-1]["t"] - 1.8)  # the step itself is not rushed
    assert seen[-1]["held"]


def test_what_cannot_be_played_says_why(viewer, upload, monkeypatch):
    key = upload(LATER.replace('"$platform"', '"Nowhere"')).json()["key"]
    name = ask(viewer, FIRE | {"test": key}).json()["id"]
    assert not lifecycle.prepare(name)
    entry = viewer.get(f"/api/v1/sandboxes/{name}").json()
    assert (entry["state"], "'Nowhere'" in entry["problems"][0]["cause"]) == ("failed", True)
    assert ask(viewer, FIRE | {"test": "none"}).status_code == 422

    name = opened(viewer).run.twin_id
    monkeypatch.setattr(Runner, "step", lambda runner: 1 / 0)
    for _ in range(tasks.MOST_FAILURES):
        LiveTwin.objects.update(leased_until="2000-01-01T00:00Z")
        assert lease.abandoned_sandboxes() == [name]
        with pytest.raises(ZeroDivisionError):
            tasks.run_slice(name)
    LiveTwin.objects.update(leased_until="2000-01-01T00:00Z")
    assert lease.abandoned_sandboxes() == []


def test_sandboxes_are_limited_for_each_user_and_in_all(viewer, program):
    ids = [ask(viewer).json()["id"] for _ in range(lifecycle.PER_USER + 1)]
    assert [each["id"] for each in viewer.get("/api/v1/sandboxes").json()] == ids[1:]

    others = [program(role) for role in ("planner", "dispatcher", "maintainer")]
    statuses = [ask(client).status_code for client in others for _ in range(2)]
    assert statuses == [202] * 4 + [429] * 2

    assert others[0].delete(f"/api/v1/sandboxes/{ids[1]}").status_code == 403
    assert viewer.delete(f"/api/v1/sandboxes/{ids[1]}").status_code == 204
    assert ask(others[2]).status_code == 202


def test_an_idle_sandbox_goes_with_all_its_records(viewer, signed_in):
    idle, watched = opened(viewer), opened(viewer)
    give(viewer, idle, "clock.speed", speed=60)
    step(idle, 2)
    demo_events = EventRecord.objects.filter(run__twin_id="demo")
    history.prune(keep=1)
    assert demo_events.count() == 1
    long_ago = F("seen_at") - lifecycle.UNWATCHED - timedelta(seconds=1)
    Sandbox.objects.update(seen_at=long_ago)

    with frames.client().pubsub() as socket:
        socket.subscribe(frames.channel(watched.run.twin_id))
        socket.get_message(timeout=60)
        lifecycle.sweep()
        assert set(Run.objects.values_list("twin_id", flat=True)) == {"demo", watched.run.twin_id}

        Sandbox.objects.update(used_at=F("used_at") - lifecycle.UNUSED)
        lifecycle.sweep()

    assert list(LiveTwin.objects.values_list("pk", flat=True)) == ["demo"]
    assert EventRecord.objects.count() == 1
    with pytest.raises(lease.LeaseLost):
        idle.step()
    assert signed_in("viewer").get(f"/twins/{idle.run.twin_id}").url.endswith("acceptance?closed=1")

"""Running forks, stepped by hand."""

import json

import pytest
from django.db.models import F

from backend.history.models import EventRecord
from backend.live import frames, guests
from backend.live.models import CommandRecord, LiveTwin, Run, Sandbox
from backend.maintenance.models import Books, FaultRecord, WorkOrder
from backend.plans import calendars
from backend.whatif import origins
from backend.whatif.models import Origin
from tests.support.forks import HOLD, RELEASE, forked, give, moment_of, state_of, thinner_draft
from tests.support.live import finish_jump, moving_train, step, take_over


def events_of(runner, after_t):
    records = EventRecord.objects.filter(run=runner.run, t__gt=after_t).order_by("pk")
    return list(records.values_list("day", "t", "kind", "params"))


def calls_of(api, runner):
    return sorted(api.get(f"/twins/{runner.run.twin_id}/running")["calls"], key=str)


def run_to(api, runner, t):
    give(api, runner, "clock.jump", t=t)
    return finish_jump(runner)


def assert_same(api, fork, source, since_t):
    assert state_of(fork.engine) == state_of(source.engine)
    assert events_of(fork, since_t) == events_of(source, since_t) != []
    assert calls_of(api, fork) == calls_of(api, source)


def test_a_fork_of_now_with_no_changes_matches_its_source(api_of, runner):
    api = api_of("dispatcher")
    give(api, runner, **HOLD)
    give(api, runner, "radio.outage", network="A", seconds=60)
    now = step(runner, 3)

    fork = forked(api)

    assert state_of(fork.engine) == state_of(runner.engine)
    last = [run_to(api, each, now["t"] + 600) for each in (fork, runner)]
    assert_same(api, fork, runner, now["t"])
    assert last[0]["date"] == last[1]["date"]
    assert last[0]["sandbox"]["fork"] == {
        "kind": "fork",
        "of": "demo",
        "origin": Origin.objects.get().pk,
        "name": "",
        **{name: now[name] for name in ("day", "t", "date")},
    }


def test_a_fork_of_a_past_moment_matches_its_source_if_it_is_given_the_same(api_of, runner):
    """The source's commands: two between its last checkpoint and the moment, and two after."""
    api, train = api_of("dispatcher"), moving_train(step(runner))
    give(api, runner, "clock.speed", speed=60)
    give(api, runner, **HOLD)
    step(runner, 3)
    give(api, runner, "train.emergency_brake", train=train)
    step(runner, 2)
    then, state_then, calls_then = step(runner), state_of(runner.engine), calls_of(api, runner)
    later = []
    for command in RELEASE, {"kind": "fault.train", "train": train, "part": "inverter"}:
        later.append({"after_s": step(runner, 2)["t"] - then["t"], "command": command})
        give(api, runner, **command)
    step(runner)
    run_to(api, runner, then["t"] + 400)

    fork = forked(api, moment=moment_of(then), steps=later)

    assert (state_of(fork.engine), calls_of(api, fork)) == (state_then, calls_then)
    run_to(api, fork, then["t"] + 400)
    assert_same(api, fork, runner, then["t"])


def test_a_fork_never_touches_its_source(planner, runner):
    def source():
        run = Run.objects.filter(twin_id="demo").values().get()
        records = (model.objects.filter(run=runner.run) for model in (CommandRecord, EventRecord))
        stored = state_of(take_over().engine), planner.get("/twins/demo/plan")
        return run, stored, calls_of(planner, runner), [each.count() for each in records]

    now, before = step(runner), source()
    draft = thinner_draft(planner, runner)

    fork = forked(planner, draft=draft, steps=[{"command": HOLD}])
    give(planner, fork, "line.emergency_brake")
    frame = run_to(planner, fork, now["t"] + 60)
    plan = planner.get(f"/twins/{fork.run.twin_id}/plan")
    planner("DELETE", f"/sandboxes/{fork.run.twin_id}", b"", 204)

    assert frame["held"] == ["JH-U"] and any(train.get("brake") for train in frame["trains"])
    assert max(trip["calls"][0]["departure_s"] for trip in plan["trips"]) < now["t"] + 300
    assert source() == before


def test_its_steps_are_given_once_through_a_recovery_and_again_after_a_jump_back(planner, runner):
    start_t = step(runner)["t"]
    calls = calls_of(planner, runner)
    steps = [{"after_s": 1, "command": RELEASE}, {"command": HOLD}]
    name = forked(planner, steps=steps, paused=True).run.twin_id

    def given():
        log = planner.get(f"/twins/{name}/commands?exclude=clock.jump,demand.set")[::-1]
        return [(each["kind"], each["t"] - start_t, each["result"], each["user"]) for each in log]

    assert step(take_over(name))["held"] == ["JH-U"]
    fork = take_over(name)
    assert run_to(planner, fork, start_t + 90)["held"] == []
    once = [
        ("platform.hold", 0, "applied", "planner"),
        ("platform.release", 1, "applied", "planner"),
    ]
    assert given() == once

    give(planner, fork, "demand.set")
    run_to(planner, fork, 0)
    frame = step(fork)

    assert (frame["t"], frame["held"]) == (start_t, ["JH-U"])
    assert frame["passengers"] is not None
    assert given() == [*once, once[0]]
    assert calls_of(planner, fork) == calls


def test_a_fork_of_a_fork_keeps_its_parent_and_the_steps_still_to_come(planner, runner):
    start_t = step(runner)["t"]
    parent = forked(planner, steps=[{"command": HOLD}, {"after_s": 40, "command": RELEASE}])
    run_to(planner, parent, start_t + 10)
    other = forked(planner)

    child = forked(planner, parent.run.twin_id)

    assert not Sandbox.objects.filter(pk=other.run.twin_id).exists()
    frame, _ = (run_to(planner, each, start_t + 100) for each in (child, parent))
    assert (frame["sandbox"]["source"], frame["sandbox"]["fork"]["of"]) == (
        "demo",
        parent.run.twin_id,
    )
    assert_same(planner, child, parent, start_t + 10)
    planner("DELETE", f"/sandboxes/{parent.run.twin_id}", b"", 204)
    assert step(take_over(child.run.twin_id))["held"] == []


def test_its_owner_gives_any_command_and_others_those_of_their_role(api_of, runner):
    viewer = api_of("viewer")
    fork = forked(viewer, name="Wei's idea")

    give(viewer, runner, status=403, **HOLD)
    give(api_of("planner"), fork, status=403, **HOLD)
    give(viewer, fork, **HOLD)
    give(api_of("dispatcher"), fork, "platform.hold", platform="JH-D")
    give(viewer, fork, "section.unblock", 428, section="JH-U")

    assert sorted(step(fork)["held"]) == ["JH-D", "JH-U"]
    shown = json.loads(guests.redacted(frames.latest(fork.run.twin_id)))["sandbox"]["fork"]
    assert (shown["of"], shown["name"]) == (None, "")
    tour = {"purpose": {"kind": "tour", "tour": "x"}}
    viewer("PATCH", f"/sandboxes/{fork.run.twin_id}", tour, 409)


def test_commands_given_by_hand_become_an_option(planner, runner):
    step(runner)
    fork = forked(planner, name="Hold", steps=[{"command": HOLD}])
    step(fork, 10)
    for command in RELEASE, RELEASE, {"kind": "alarm.acknowledge"}, {"kind": "clock.pause"}:
        give(planner, fork, **command)
    step(fork)

    option = planner.get(f"/twins/{fork.run.twin_id}/option")["option"]

    assert option["name"] == "Hold"
    assert option["steps"] == [{"after_s": 0, "command": HOLD}, {"after_s": 2, "command": RELEASE}]
    planner.get("/twins/demo/option", 404)


def test_a_past_moment_has_its_own_date_and_revision_and_follows_the_calendar(
    planner, runner, monkeypatch
):
    Run.objects.update(first_date=F("first_date") - 7)
    source = take_over()
    then, first = step(source), source.run.today_revision_id
    step(source)
    other = planner.publish(f"/timetables/{thinner_draft(planner, source)}")["id"]
    give(planner, source, "plan.publish", revision=other)
    step(source)
    assert source.run.today_revision_id == other

    fork = forked(planner, moment=moment_of(then))

    plan = planner.get(f"/twins/{fork.run.twin_id}/plan")
    assert (step(fork)["date"], plan["revision"]) == (then["date"], first)
    assert not CommandRecord.objects.filter(run=fork.run).exists()
    monkeypatch.setattr(calendars, "revision_on", lambda line, date: other)
    step(fork)
    assert (fork.run.today_revision_id, fork.run.following_revision_id) == (first, other)


def test_a_bad_request_names_its_place_and_opens_nothing(planner, runner):
    now = moment_of(step(runner))
    both_ways = [
        {
            "id": name,
            "service": "1",
            "calls": [{"station": "YQ", "departure_s": 80_000}, {"station": "LW"}],
        }
        for name in "ab"
    ]
    impossible = int(planner.draft(*both_ways).rpartition("/")[2])
    for body, words in (
        (b"{", "body"),
        ({"stpes": []}, "stpes"),
        ({"steps": [{"command": {"kind": "clock.pause"}}]}, "steps[0].command"),
        ({"steps": [{"after_s": -1, "command": HOLD}]}, "steps[0].after_s"),
        ({"steps": [{"command": {"kind": "plan.publish", "revision": 999}}]}, "steps[0]"),
        ({"name": "x" * 201}, "name"),
        ({"draft": 999}, "no draft with the id 999"),
        ({"draft": 1, "revision": 1}, "not both"),
        ({"draft": impossible}, "trip b"),
        ({"origin": 999}, "no origin 999"),
        ({"moment": now | {"t": now["t"] + 5}}, "has not reached"),
        ({"moment": now | {"t": 100}}, "was not recorded"),
    ):
        assert words in planner("POST", "/twins/demo/forks", body, 422)["detail"]
    planner("POST", "/twins/nobody/forks", b"", 404)
    assert LiveTwin.objects.count() == 1


@pytest.mark.usefixtures("runner")
def test_forks_and_origins_have_their_limits(api_of, planner, monkeypatch):
    monkeypatch.setattr(Sandbox, "MOST", 1)
    monkeypatch.setattr(origins, "KEPT_PER_USER", 1)
    in_use = planner("POST", "/twins/demo/forks", b"", 202)["origin"]["id"]

    api_of("viewer")("POST", "/twins/demo/forks", {"origin": in_use}, 429)
    first, second = (planner("POST", "/twins/demo/origins", b"", 201) for _ in range(2))

    assert set(Origin.objects.values_list("pk", flat=True)) == {in_use, second["id"]}
    assert planner.get(f"/origins/{second['id']}") == second
    planner.get(f"/origins/{first['id']}", 404)


def test_a_fork_keeps_no_maintenance_books(api_of, runner):
    api = api_of("dispatcher")
    fork = forked(api)

    give(api, fork, "fault.stc", area="STC-1", part="A1")
    assert "stc_channel_failed" in [alarm["code"] for alarm in step(fork)["alarms"]]
    fork.save_checkpoint()

    assert [books.pk for books in Books.objects.all()] == ["demo"]
    assert not WorkOrder.objects.filter(plan=None).exists() and not FaultRecord.objects.exists()

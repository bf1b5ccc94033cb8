import pytest
from msgspec.structs import replace

from backend.history.models import EventRecord
from backend.live import frames, lease, runs, tasks
from backend.live.demo import prepare_demo
from backend.live.models import Checkpoint, CommandRecord, LiveTwin, Run
from backend.live.runner import Runner
from tests.support.live import finish_jump, moving_train, step, submit, take_over
from twin.commands import EmergencyBrake, HoldPlatform
from twin.engine import Twin


def stored():
    """All that a worker can write."""
    tables = (LiveTwin, Run, Checkpoint, CommandRecord, EventRecord)
    return [list(table.objects.order_by("pk").values()) for table in tables]


def test_a_held_lease_cannot_be_taken_and_a_released_one_can(runner):
    with runner.lease.fenced(leased_until="2999-01-01T00:00Z"):
        pass
    assert lease.acquire("demo") is None
    assert not tasks.work_slice("demo")  # so a task that is delivered twice does nothing

    runner.lease.release()
    assert lease.acquire("demo").epoch == runner.lease.epoch + 1


@pytest.mark.parametrize("with_command", [False, True])
def test_a_stale_worker_can_write_nothing(runner, demo_line, with_command):
    step(runner)
    step(take_over())
    if with_command:
        submit("platform.hold", platform=demo_line.platforms[0].id)
    before = stored(), frames.latest("demo")

    for act in (runner.step, runner.save_checkpoint, runner.lease.release):
        with pytest.raises(lease.LeaseLost):
            act()

    assert (stored(), frames.latest("demo")) == before


def test_a_late_frame_does_not_replace_a_newer_one(runner):
    late = runner._frame()
    newest = step(runner, 2)
    frames.publish("demo", late)
    assert f'"seq":{newest["seq"]},' in frames.latest("demo")


def test_recovery_is_the_checkpoint_and_the_commands_since(runner, demo_line, inputs):
    train, platform = moving_train(step(runner)), demo_line.platforms[3].id
    submit("clock.speed", speed=20)
    hold = submit("platform.hold", platform=platform)
    step(runner, 3)
    runner.save_checkpoint()
    brake = submit("train.emergency_brake", train=train)
    submit("train.release_brake", train="no such train")
    last = step(runner, 10)
    events = EventRecord.objects.count()

    successor = take_over()

    assert successor.engine.view() == runner.engine.view()
    assert EventRecord.objects.count() == events
    following = step(successor)
    assert (following["seq"], following["t"]) == (last["seq"] + 1, pytest.approx(last["t"] + 4))

    # The same as an unbroken engine that is given the commands at their recorded ticks.
    step(successor, 20)
    unbroken = Twin.start(inputs.line, inputs.timetable, demand=runner.engine.boarding.demand)
    for record, command in ((hold, HoldPlatform(platform)), (brake, EmergencyBrake(train))):
        record.refresh_from_db()
        unbroken.run_to(record.tick)
        unbroken.apply(command)
    unbroken.run_to(successor.engine.tick)
    assert successor.engine.view() == unbroken.view()
    kinds = set(EventRecord.objects.values_list("kind", flat=True))
    assert {"platform_held", "emergency_brake"} <= kinds
    assert list(EventRecord.objects.order_by("pk").values_list("t", "kind", "params")) == [
        (event.t, event.kind, event.params)
        for event in unbroken.take_events()
        if event.kind in kinds
    ]


def test_a_command_stored_while_no_worker_runs_is_applied_once(runner, demo_line):
    platform = demo_line.platforms[0].id
    submit("platform.hold", platform=platform)

    step(take_over())
    frame = step(take_over())

    assert frame["held"] == [platform]
    assert EventRecord.objects.filter(kind="platform_held").count() == 1


def test_a_command_that_breaks_the_engine_is_not_tried_again(runner, monkeypatch):
    before = step(runner)
    record = submit("train.emergency_brake", train=moving_train(before))
    with monkeypatch.context() as patch:
        patch.setattr(Twin, "apply", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            runner.step()

    after = step(take_over())

    record.refresh_from_db()
    assert (record.result, after["seq"]) == ("failed", before["seq"] + 1)


def test_slices_hand_the_same_engine_on_unless_another_worker_came_between(runner):
    runner.lease.release()
    assert tasks.work_slice("demo", frames=1)
    first = tasks._resting["demo"]
    assert tasks.work_slice("demo", frames=1)
    assert tasks._resting["demo"] is first

    other = Runner(lease.acquire("demo"))
    step(other, 3)
    other.lease.release()
    assert tasks.work_slice("demo", frames=1)
    assert tasks._resting.pop("demo").engine.tick == other.engine.tick + 1


def test_a_pause_stops_time_but_not_frames_and_outlasts_the_worker(runner):
    submit("clock.pause")
    first = step(runner)
    later = step(take_over(), 3)
    assert (later["t"], later["seq"], later["clock"]["paused"]) == (
        first["t"],
        first["seq"] + 3,
        True,
    )


def test_a_jump_forward_keeps_what_was_commanded(runner, demo_line):
    target, platform = step(runner)["t"] // 1 + 300, demo_line.platforms[0].id
    submit("platform.hold", platform=platform)
    submit("clock.jump", t=target)

    frame = finish_jump(runner)

    assert (frame["t"], frame["held"]) == (pytest.approx(target), [platform])


def test_a_jump_back_reruns_the_day_without_its_commands(runner, demo_line):
    untouched = runner.engine.view()
    submit("platform.hold", platform=demo_line.platforms[0].id)
    step(runner, 5)
    submit("clock.jump", t=untouched.t)

    finish_jump(runner)

    assert runner.engine.view() == untouched
    assert take_over().engine.view() == untouched
    assert Run.objects.count() == 2
    assert EventRecord.objects.filter(kind="platform_held").exists()  # the old run's record stays


def test_a_jump_to_before_the_day_began_ends_at_its_start(runner):
    start, _ = runs.restore(runner.run, Checkpoint.Kind.DAY_START)
    submit("clock.jump", t=0)
    assert finish_jump(runner)["t"] == start.t


def test_a_fresh_start_fences_the_worker_and_drops_waiting_commands(runner, inputs):
    waiting = submit("clock.pause")
    renamed = type(inputs)(replace(inputs.line, name="Other"), inputs.timetable, "other")

    assert prepare_demo(inputs).startswith("Resuming")
    assert prepare_demo(renamed) == "Starting the twin afresh on Other."

    with pytest.raises(lease.LeaseLost):
        runner.step()
    waiting.refresh_from_db()
    assert waiting.result == "dropped"


def test_an_unreadable_checkpoint_starts_the_twin_afresh(runner):
    Checkpoint.objects.update(data=b"from another version")
    assert "cannot be resumed" in prepare_demo(None)
    assert finish_jump(take_over())["trains"]

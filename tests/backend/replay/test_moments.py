import pytest
from msgspec import to_builtins

from backend.history.moments import Moment, engine_at
from backend.replay import recorder
from backend.replay.models import KeptCheckpoint
from tests.support.live import finish_jump, moving_train, step, submit
from twin.errors import InputError


def moment_of(frame):
    return Moment(frame["run"], frame["day"], frame["t"])


def test_the_engine_is_rebuilt_as_it_was_at_each_moment(runner, demo_line, monkeypatch):
    monkeypatch.setattr(recorder, "CHECKPOINT_EVERY_S", 30)
    train, seen = moving_train(step(runner)), {}
    submit("clock.speed", speed=50)
    for kind, arguments in (
        ("platform.hold", {"platform": demo_line.platforms[3].id}),
        ("train.emergency_brake", {"train": train}),
    ):
        submit(kind, **arguments)
        moment = moment_of(step(runner))
        seen[moment] = to_builtins(runner.engine.view())
        step(runner, 2)
    assert KeptCheckpoint.objects.count() == 3
    assert engine_at("demo").view() == runner.engine.view()

    submit("clock.jump", t=0)  # the moments then belong to an earlier run
    finish_jump(runner)

    for moment, view in seen.items():
        engine = engine_at("demo", moment)
        assert to_builtins(engine.view()) == view
        assert engine.take_events() == []


def test_a_moment_includes_the_commands_given_at_it(runner, demo_line):
    before, platform = step(runner), demo_line.platforms[0].id
    submit("platform.hold", platform=platform)
    step(runner)
    assert engine_at("demo", moment_of(before)).view().held == [platform]


def test_a_moment_that_is_not_retained_is_refused(runner):
    now = moment_of(step(runner))
    for twin_id, moment, cause in (
        ("demo", Moment(now.run, 0, now.t + 1), "has not reached"),
        ("demo", Moment(now.run, 0, now.t - 60), "was not recorded"),
        ("other", now, "no such run"),
        ("other", None, "no such run"),
    ):
        with pytest.raises(InputError, match=cause):
            engine_at(twin_id, moment)

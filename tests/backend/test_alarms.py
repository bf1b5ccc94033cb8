import pytest

from backend.history import store
from backend.history.alarms import record_alarms
from backend.history.models import AlarmRecord
from backend.live import runs
from backend.live.models import Run
from tests.support.live import moving_train, step, submit, take_over
from twin.events import Event, Kind

ALARMS = "/api/v1/twins/demo/alarms"


@pytest.fixture
def history(runner, program):
    """Reads the alarms that were raised since the test began."""
    AlarmRecord.objects.all().delete()
    viewer = program("viewer")
    return lambda **filters: viewer.get(ALARMS, filters).json()


def test_an_alarm_is_followed_from_raised_to_cleared(runner, history, demo_line):
    platform = demo_line.platforms[0].id
    submit("platform.hold", platform=platform)
    frame = step(runner)
    (alarm,) = (each for each in frame["alarms"] if each["code"] == "platform_held")
    (entry,) = history(code="platform_held")

    assert (entry["alarm"], entry["level"], entry["t"]) == (alarm["id"], 3, alarm["t"])
    assert (entry["subject"], entry["acknowledged"], entry["cleared"]) == (platform, None, None)

    submit("alarm.acknowledge", alarm=alarm["id"])
    submit("alarm.shelve", alarm=alarm["id"])
    later = step(runner)
    submit("platform.release", platform=platform)
    step(take_over())  # which replays all that, and must not record it again

    (entry,) = history(code="platform_held")
    assert entry["acknowledged"] == entry["shelved"] == {"day": 0, "t": frame["t"], "by": "wei"}
    assert entry["cleared"] == {"day": 0, "t": later["t"], "by": None}


def test_an_alarm_that_comes_and_goes_within_a_frame_is_kept(runner, history):
    raised = {"alarm": 10**6, "code": "train_late", "level": 3, "subject": "T", "root": 5}
    events = [
        Event(0, 1.0, Kind.ALARM_RAISED, raised | {"delay_s": 200}),
        Event(0, 2.0, Kind.ALARM_CLEARED, {"alarm": 10**6}),
    ]
    record_alarms(runner.run, events, None)

    (entry,) = history()
    assert (entry["root"], entry["params"], entry["cleared"]["t"]) == (5, {"delay_s": 200}, 2)


def test_the_history_is_filtered_paged_and_pruned(runner, history, demo_line):
    first, second = (platform.id for platform in demo_line.platforms[:2])
    train = moving_train(step(runner))
    submit("platform.hold", platform=first)
    submit("train.emergency_brake", train=train)
    step(runner, 10)
    submit("platform.hold", platform=second)
    step(runner)
    codes = "platform_held,emergency_brake"
    newest = history(code=codes)[0]

    for filters, subjects in (
        ({}, [second, train, first]),
        ({"level": "1"}, [train]),
        ({"level": "2,3"}, [second, first]),
        ({"code": "emergency_brake"}, [train]),
        ({"subject": first.lower()}, [first]),
        ({"since": newest["time"]}, [second]),
        ({"until_t": newest["t"]}, [train, first]),
        ({"before": newest["id"], "limit": 1}, [train]),
    ):
        found = history(**{"code": codes} | filters)
        assert [each["subject"] for each in found] == subjects, filters
    assert history(level="4")["status"] == history(code="dragons")["status"] == 422

    store.prune(keep=1)
    assert len(history()) == 1


def test_a_run_that_begins_with_an_alarm_has_it_in_its_history(runner, demo_line):
    submit("platform.hold", platform=demo_line.platforms[0].id)
    step(runner)
    run = Run.objects.get()
    run.pk = None

    runs.begin(run, runner.engine, runner.engine.checkpoint())

    assert AlarmRecord.objects.get(run=run, code="platform_held").cleared is None

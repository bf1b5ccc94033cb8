"""The watch of each worker, a round at a time. test_accept.py has the real processes."""

import threading
from datetime import timedelta

import pytest
from django.db.models.functions import Now

from backend.assets import vehicles
from backend.availability import holding, roster
from backend.availability.heartbeat import BEAT_S, MISSED_BEATS, SILENCE_S, Heartbeat
from backend.availability.logbook import Logbook
from backend.availability.models import Worker
from backend.availability.watch import Watch
from backend.history.models import EventRecord
from backend.live import frames, lease, spares
from backend.live.models import LiveTwin
from backend.live.runner import Runner
from tests.support.live import step, submit, take_over

SWITCH = "/api/v1/twins/demo/switchover"


class Centre:
    """A worker whose clock stands still, and that only notes what it is asked to start."""

    def __init__(self, name):
        self.now, self.ran, self.warmed = 0.0, [], []
        self.heart = Heartbeat(name, name, lambda: self.now)
        self.watch = Watch(
            self.heart, lambda t: self.ran.append(t), lambda t: self.warmed.append(t)
        )

    def look(self, after_s=BEAT_S):
        self.now += after_s
        self.watch.look()


@pytest.fixture
def centres(runner):
    """The first holds the demo twin."""
    pair = Centre("a"), Centre("b")
    for centre in pair:
        centre.look()
    yield pair
    spares.keep_only({})


def last_heard(worker, seconds_ago):
    Worker.objects.filter(pk=worker).update(seen_at=Now() - timedelta(seconds=seconds_ago))


def holder():
    return LiveTwin.objects.get().holder


def test_a_slow_frame_keeps_its_twin_and_a_silent_or_stuck_worker_loses_it(centres):
    a, b = centres
    LiveTwin.objects.update(leased_until=Now() - timedelta(seconds=10))
    last_heard("a", -60)
    b.look()
    assert (holder(), a.ran, b.ran, set(b.warmed)) == ("a", ["demo"], [], {"demo"})

    last_heard("a", SILENCE_S)
    b.look()
    assert (holder(), b.ran, lease.resume("demo", "a")) == ("b", ["demo"], None)

    last_heard("b", -60)
    LiveTwin.objects.update(leased_until=Now() - timedelta(seconds=roster.STUCK_S + 1))
    a.look()
    assert holder() == "a"


def test_a_worker_that_was_itself_held_up_is_patient_for_a_while(centres):
    _, b = centres
    last_heard("a", 20)

    b.look(after_s=20)
    assert holder() == "a"

    for _ in range(MISSED_BEATS):
        b.look()
    assert holder() == "b"


def test_an_admin_hands_a_twin_over_and_the_gap_is_logged(centres, program):
    a, _ = centres
    first, admin = Runner(lease.resume("demo", "a")), program("admin")
    last = step(first)
    last_heard("b", -60)

    assert program("dispatcher").post(SWITCH).status_code == 403
    assert admin.post(SWITCH).json()["successor"] == "b"
    a.look()
    holding.hold(first, Logbook(first), lambda: a.watch.successors.get("demo"), threading.Event())
    second = Runner(lease.resume("demo", "b"))
    logbook = Logbook(second)
    assert step(second)["seq"] == last["seq"] + 1
    logbook.after_frame()

    noted = EventRecord.objects.get(kind="frames_resumed").params
    assert (noted["cause"], noted["worker"]) == ("switchover", "b")
    assert admin.get("/api/v1/workers").json()["twins"][0]["holder"] == "b"
    last_heard("a", 60)
    assert admin.post(SWITCH).status_code == 409


def test_twins_spread_and_the_one_held_longest_moves():
    def worker(name, steady=True):
        return roster.WorkerEntry(name, name, 1, None, 0, True, steady, ["x", "y", "z"])

    def twins(holders):
        return [roster.TwinEntry(t, 1, 1, h, -n, 0) for n, (t, h) in enumerate(holders.items())]

    both, crowded = [worker("a"), worker("b")], twins({"x": "a", "y": "a"})
    assert roster.Roster(both, crowded).successors("a") == {"y": "b"}
    assert roster.Roster(both, twins({"x": "a", "y": "a", "z": "b"})).successors("a") == {}
    assert roster.Roster([worker("a"), worker("b", steady=False)], crowded).successors("a") == {}


def test_a_warm_engine_goes_on_exactly_as_the_primarys(runner):
    submit("radio.outage", role="admin", network="A")
    step(runner, 2)
    runner.save_checkpoint()
    spares.warm("demo")
    submit("radio.restore", role="admin")
    submit("clock.speed", speed=20)
    assert step(runner, 3)["radio_failed"] == []
    runner.save_checkpoint()

    successor = take_over()

    assert spares.ready() == set()
    for engine in runner.engine, successor.engine:
        engine.run_for(60)
    assert successor.engine.view() == runner.engine.view()


def test_a_primary_that_wakes_after_its_commit_leaves_nothing_in_redis(runner):
    step(runner)
    committed, broker = runner._frame(), frames.client()
    broker.flushdb()  # as its last frame expires
    take_over()
    vehicles.latest("demo", "T01")

    runner._reported = None
    runner._publish(committed)

    assert sorted(broker.keys()) == ["beamtwin:fence:demo", "beamtwin:vehicles-wanted:demo"]

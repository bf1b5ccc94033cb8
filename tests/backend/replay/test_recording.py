import json
import runpy
from datetime import timedelta

import pytest
from django.utils import timezone

from backend import settings as site_settings
from backend.history.models import ActualCall
from backend.history.tasks import prune_events
from backend.live import lease
from backend.live import runner as running
from backend.live.models import Checkpoint, Run
from backend.replay import streams
from backend.replay.models import KeptCheckpoint, Piece, Recording, Stream
from tests.support.live import finish_jump, step, submit, take_over
from twin.errors import InputError


def recorded_times():
    return [entry.t for entry in streams.read(Recording.objects.get().pk, Stream.FRAMES, 0)]


def test_any_moment_is_shown_as_it_was(story, address, program):
    get = program("viewer").get
    before, after, last = story[10], story[11], story[-1]

    assert get(f"{address}/frames?t={story[0]['t']}&count=60").json() == story
    assert get(f"{address}/frames?t={before['t'] + 1.9}").json() == [before]
    thinned = get(f"{address}/frames?t={before['t']}&count=60&every_s=20").json()
    assert 3 <= len(thinned) <= 4
    assert (thinned[0], thinned[-1]) == (before, last)

    for frame, faults in ((before, 0), (after, 1)):
        assert len(get(f"{address}/network?t={frame['t']}").json()["faults"]) == faults
    assert (
        get(f"{address}/network/coverage?t={after['t']}").json()["failed"] == last["radio_failed"]
    )
    commands = get(f"{address}/commands").json()
    assert [each["kind"] for each in commands[-2:]] == ["train.emergency_brake", "radio.failure"]
    alarms = {each["alarm"] for each in get(f"{address}/alarms").json()}
    assert alarms >= {each["id"] for each in last["alarms"]} != set()
    for part in ("line", "sectors", "interlocking"):
        assert get(f"{address}/{part}").content == get(f"/api/v1/twins/demo/{part}").content


def test_the_graph_is_shown_as_it_stood(runner, program):
    def graph(base, query=""):
        trips = get(f"{base}/plan{query}").json()["trips"]
        return trips, sorted(get(f"{base}/running{query}").json()["calls"])

    get, then = program("viewer").get, step(runner)
    stood = graph("/api/v1/twins/demo")
    submit("trip.cancel", trip=runner.engine.timetable.trips[-1].id)
    submit("clock.speed", speed=60)
    now = step(runner, 5)
    runner.save_checkpoint()
    address = f"/api/v1/recordings/{Recording.objects.get().pk}"

    plan, calls = graph(address, f"?t={then['t']}")
    assert plan == stood[0]
    # A stop is known only some seconds after the standstill that it is timed by.
    assert all(call in calls for call in stood[1])
    assert all(
        call[4] is None and call[3] > then["t"] - 5 for call in calls if call not in stood[1]
    )
    stands = graph(address, f"?t={now['t']}")
    assert stands == graph("/api/v1/twins/demo")
    assert (len(stands[0]), len(stands[1]) > len(calls)) == (len(plan) - 1, True)


def test_a_frame_a_second_is_kept_and_a_pause_adds_only_what_changes(runner, demo_line):
    first = step(runner)
    step(runner, 15)
    submit("clock.pause")
    paused = step(runner)
    pieces = Piece.objects.count()
    step(take_over(), 3)
    assert Piece.objects.count() == pieces
    submit("platform.hold", platform=demo_line.platforms[0].id)
    held = step(take_over())

    assert [round(t - first["t"], 1) for t in recorded_times()] == [0, 0.8, 1.8, 2.8, 3]
    recording = Recording.objects.get()
    assert recording.spans == [[first["t"], paused["t"]]]
    assert json.loads(streams.at(recording.pk, Stream.FRAMES, held["t"]).text) == held


def test_a_jump_leaves_a_gap_and_a_jump_back_another_recording(runner, program):
    get, first = program("viewer").get, step(runner)
    submit("clock.jump", t=first["t"] // 1 + 100)
    landed = finish_jump(runner)
    submit("clock.jump", t=0)
    again = finish_jump(runner)

    new, old = get("/api/v1/twins/demo/recordings").json()

    assert old["spans"] == [[first["t"]] * 2, [landed["t"]] * 2]
    assert (old["run"], old["current"]) == (first["run"], False)
    assert (new["run"], new["current"]) == (again["run"], True)
    address, in_gap = f"/api/v1/recordings/{old['id']}", first["t"] + 50
    assert get(f"{address}/frames?t={in_gap}").json() == [landed]
    assert get(f"{address}/network?t={in_gap}").status_code == 404
    assert get(f"{address}/frames?t=nan").status_code == 422
    assert get(f"{address}/running?t={landed['t']}").json()["calls"]
    Recording.objects.update(format=2)
    assert get(f"{address}/frames?t={in_gap}").status_code == 409


def test_a_crash_loses_seconds_which_show_as_a_gap_and_a_stale_worker_adds_nothing(
    runner, monkeypatch
):
    monkeypatch.setattr(running, "unix_time", lambda: runner.engine.t)
    first = step(runner)
    last = step(runner, 45)
    successor = take_over()
    pieces = Piece.objects.count()
    with pytest.raises(lease.LeaseLost):
        runner.save_checkpoint()
    assert Piece.objects.count() == pieces

    resumed = step(successor)

    (from_t, lost_t), rest = Recording.objects.get().spans
    assert (from_t, rest) == (first["t"], [resumed["t"]] * 2)
    assert last["t"] - 6 <= lost_t == recorded_times()[-2]


def test_a_stream_is_read_from_any_time_across_chunks_and_pieces(db, monkeypatch):
    monkeypatch.setattr(streams, "PIECES_PER_QUERY", 3)
    recording = Recording.objects.create(day=0, date="2026-01-01")
    writer = streams.Writer(recording.pk, Stream.NETWORK)
    for number in range(200):  # two for each second, of which the second counts
        writer.add(streams.Entry(number // 2, b'"%d\\n"' % number))
        if number % 7 == 3:
            Piece.objects.bulk_create(writer.take())
    Piece.objects.bulk_create(writer.take())

    for t in (0, 14.5, 15, 44, 99, 500):
        found = [json.loads(each.text) for each in streams.read(recording.pk, Stream.NETWORK, t)]
        assert found == [f"{2 * second + 1}\n" for second in range(min(int(t), 99), 100)]
    assert streams.at(recording.pk, Stream.NETWORK, -1) is None


def test_old_days_are_pruned_but_not_the_current_one(runner):
    old = step(runner)["run"]
    submit("clock.jump", t=0)
    new = finish_jump(runner)["run"]
    Recording.objects.update(written_at=timezone.now() - timedelta(days=29))
    prune_events()
    assert Recording.objects.count() == 2
    assert ActualCall.objects.filter(run=old).exists()

    Recording.objects.update(written_at=timezone.now() - timedelta(days=31))
    prune_events()

    assert {*Recording.objects.values_list("run", flat=True)} == {new}
    assert {*Checkpoint.objects.values_list("run", flat=True)} == {new}
    assert {*KeptCheckpoint.objects.values_list("recording__run", flat=True)} == {new}
    assert not ActualCall.objects.filter(run=old).exists()
    assert step(runner)["run"] == new


def test_over_the_size_limit_the_days_of_a_fast_clock_go_first(runner, settings):
    for day, hurried_size in enumerate((0, 0, 100, 100)):
        Recording.objects.create(
            run=runner.run,
            day=day,
            date="2026-01-01",
            size=100,
            hurried_size=hurried_size,
            written_at=timezone.now() - timedelta(hours=10 - day),
        )
    Run.objects.update(day=3)

    for limit, days in ((400, [0, 1, 2, 3]), (300, [0, 1, 3]), (200, [1, 3]), (0, [3])):
        settings.RECORDING_BYTES = limit
        prune_events()
        assert sorted(Recording.objects.values_list("day", flat=True)) == days


@pytest.mark.parametrize("days", ["6", "a week", "-30"])
def test_records_are_kept_for_at_least_a_week(monkeypatch, days):
    monkeypatch.setenv("BEAMTWIN_RETENTION_DAYS", days)
    with pytest.raises(InputError, match=r"BEAMTWIN_RETENTION_DAYS: .* from 7"):
        runpy.run_path(site_settings.__file__)

"""The simulated side of the network's API."""

import gzip
import json

from backend.history import store as history
from backend.history.models import EventRecord, NetworkSample
from backend.live import frames, network
from backend.live.models import LiveTwin
from tests.support.live import finish_jump, step, submit, take_over

NETWORK = "/api/v1/twins/demo/network"


def states(health):
    return {element["id"]: element["state"] for element in health["elements"]}


def serving(coverage):
    signals = (signal for each in coverage["segments"] for signal in each["networks"].values())
    return {cell for signal in signals for cell in signal["cells"]}


def test_health_follows_a_command_in_the_same_frame_and_outlives_its_worker(runner, program):
    viewer = program("viewer")
    submit("clock.pause")
    step(runner)
    before = viewer.get(NETWORK).json()

    submit("radio.outage", network="A")
    step(runner)
    after = viewer.get(NETWORK).json()
    frames.client().flushdb()
    assert viewer.get(NETWORK).status_code == 503
    step(take_over())

    assert (before["source"], set(states(before).values())) == ("simulated", {"working"})
    assert [states(after)[name] for name in ("A", "A01", "B")] == ["failed", "cut_off", "working"]
    assert viewer.get(NETWORK).json() == after


def test_health_is_renewed_each_second_but_not_by_a_stale_worker(runner, program):
    viewer, times = program("viewer"), []
    old = runner.seq, network.mark_of(runner.run, runner.engine), runner.engine.network.report()
    for _ in range(3):
        step(runner, network.EVERY_FRAMES)
        network.publish("demo", *old)
        times.append(viewer.get(NETWORK).json()["t"])

    assert old[2].t < times[0] < times[1]
    assert round(times[2] - times[1], 1) == 1.0


def test_a_reader_waits_for_the_report_of_an_answered_command(runner, monkeypatch):
    step(runner)
    submit("radio.failure", element="A02")
    runner._take_commands()  # answered, but its frame is still to come
    monkeypatch.setattr(network.time, "sleep", lambda _: step(runner))

    assert network.latest(LiveTwin.objects.get().run).mark.failed == ["A02"]


def test_history_is_of_this_run_and_stays_out_of_the_events(runner, program):
    viewer = program("viewer")
    samples = viewer.get(f"{NETWORK}/history").json()["samples"]
    later = viewer.get(f"{NETWORK}/history", {"since": samples[-3]["t"]}).json()

    assert (later["source"], later["run"], later["day"]) == ("simulated", runner.run.pk, 0)
    assert later["samples"] == samples[-2:]
    assert [(each["network"], each["t"] - samples[-3]["t"]) for each in samples[-2:]] == [
        ("A", 60),
        ("B", 60),
    ]
    stored = NetworkSample.objects.latest("pk")
    assert samples[-1] == {"t": stored.t, **stored.params}
    assert viewer.get(f"{NETWORK}/history", {"since": "nan"}).status_code == 422
    assert not EventRecord.objects.filter(kind="network_sample").exists()

    history.prune(keep=4)
    assert (EventRecord.objects.count(), NetworkSample.objects.count()) == (4, 4)

    submit("clock.jump", t=0)
    finish_jump(runner)
    assert viewer.get(f"{NETWORK}/history").json()["samples"] == []


def test_coverage_shows_a_failure_until_it_ends(runner, program):
    viewer, url = program("viewer"), f"{NETWORK}/coverage"
    step(runner)
    first = viewer.get(url, headers={"Accept-Encoding": "gzip"})
    healthy, cached = json.loads(gzip.decompress(first.content)), {"If-None-Match": first["ETag"]}

    submit("radio.failure", element="A02", seconds=0.4)
    step(runner)
    broken = viewer.get(url, headers=cached).json()

    assert (broken["source"], broken["failed"], healthy["failed"]) == ("simulated", ["A02"], [])
    assert serving(healthy) - serving(broken) == {"A02"}
    assert viewer.get(url, {"healthy": "true"}).json() == healthy
    while step(runner).get("radio_failed"):
        pass
    assert viewer.get(url, headers=cached).status_code == 304


def test_the_report_needs_no_worker(runner, program):
    report = program("viewer").get(f"{NETWORK}/report").json()
    failures = {failure["element"]: failure for failure in report["failures"]}

    assert report["source"] == "simulated"
    assert failures["A"]["unprotected_m"] == report["track_m"]
    assert program("viewer").get("/api/v1/twins/other/network/report").status_code == 404

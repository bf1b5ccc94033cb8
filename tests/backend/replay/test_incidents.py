import io
import json
from pathlib import Path

import pytest
import zstandard

from backend.history.moments import Moment, engine_at
from backend.lines.models import Line
from backend.live.models import Sandbox
from backend.replay import files, incidents, retention
from backend.replay.models import Incident, Piece, Recording
from backend.sandboxes import lifecycle, tasks
from tests.support.live import step, take_over

INCIDENTS = "/api/v1/incidents"
SAMPLE = Path(__file__).parent / "stored" / "format-1.incident"


def upload(client, data):
    file = io.BytesIO(data)
    file.name = "some.incident"
    return client.post(INCIDENTS, {"file": file})


def records_of(data):
    text = zstandard.ZstdDecompressor().stream_reader(data).read()
    return [json.loads(line) for line in text.splitlines()]


def file_of(records):
    lines = (json.dumps(record, separators=(",", ":")) + "\n" for record in records)
    return zstandard.compress("".join(lines).encode())


def test_an_exported_stretch_replays_as_its_source_does(story, address, program):
    client, (first, *_, last) = program("dispatcher"), story[5:20]
    stretch = {"from_t": first["t"] + 1, "until_t": last["t"], "name": '制动 "T1"/<b>'}

    exported = client.get(f"{address}/file", stretch)
    stored = upload(client, exported.content).json()

    assert exported["Content-Disposition"].endswith("__T1___b_.incident")
    assert (stored["name"], stored["from_t"]) == (stretch["name"], first["t"])
    copy = f"/api/v1/recordings/{stored['id']}"
    assert client.get(f"{copy}/frames?t=0&count=60").json() == story[5:20]
    for t in (first["t"], last["t"]):
        for part in ("network", "plan", "running", "network/history", "line", "alarms"):
            ours, theirs = (client.get(f"{each}/{part}?t={t}").json() for each in (copy, address))
            if part == "alarms":
                theirs = [alarm for alarm in theirs if alarm["t"] <= last["t"]]
            elif "run" in theirs:
                theirs["run"] = 0
            assert ours == theirs != [], part
    commands = [each["kind"] for each in client.get(f"{copy}/commands").json()]
    assert commands == ["train.emergency_brake", "radio.failure"]
    assert "emergency_brake" in {each["kind"] for each in client.get(f"{copy}/events").json()}
    assert records_of(client.get(f"{copy}/file").content) == records_of(exported.content)


def test_a_kept_incident_outlasts_its_run_and_only_its_owner_deletes_it(
    story, address, program, monkeypatch
):
    def keep(client, **stretch):
        return client.post(f"{address}/incidents", stretch, "application/json")

    owner = program("dispatcher")
    assert keep(program("viewer")).status_code == 403
    assert keep(owner, until_t=100).json()["problems"][0]["code"] == "not_recorded"
    assert keep(owner, name="a\x01").status_code == 422
    with monkeypatch.context() as patch:
        patch.setattr(files, "MAX_HOURS", 0.01)
        assert keep(owner).json()["problems"][0]["code"] == "incident_too_long"
    with monkeypatch.context() as patch:
        patch.setattr(files, "MAX_MB", 0.01)
        assert keep(owner).json()["problems"][0]["code"] == "incident_too_large"
    kept = keep(owner).json()
    monkeypatch.setattr(incidents, "MOST", 1)
    assert keep(owner).status_code == 429

    Recording.objects.exclude(run=None).delete()
    Recording.objects.update(written_at="2000-01-01T00:00Z")
    retention.prune()

    assert owner.get(INCIDENTS).json() == [kept]
    assert owner.get(f"/api/v1/recordings/{kept['id']}/frames?t=0&count=60").json() == story
    assert program("planner").delete(f"{INCIDENTS}/{kept['id']}").status_code == 403
    assert owner.delete(f"{INCIDENTS}/{kept['id']}").status_code == 204
    assert not Piece.objects.exists()


def test_the_stored_sample_opens_where_its_line_is_unknown(program):
    """When this fails, give the new field a default, or the format a new version."""
    client = program("maintainer")

    stored = upload(client, SAMPLE.read_bytes()).json()

    address, t = f"/api/v1/recordings/{stored['id']}", stored["until_t"]
    parts = "frames", "plan", "running", "network", "network/coverage", "running-times", "line"
    found = {part: client.get(f"{address}/{part}?t={t}").json() for part in parts}
    (frame,) = found["frames"]
    assert [train["brake"] for train in frame["trains"] if "brake" in train] == ["dispatcher"]
    assert frame["line"] == found["line"]["id"]
    assert found["plan"]["trips"] and found["running"]["calls"] and found["running-times"]
    assert found["network"]["cells"] and found["network/coverage"]["segments"]
    assert not Line.objects.exists()


def changed(index, *path, to):
    def change(data):
        records = records_of(data)
        holder = records[index]
        for key in path[:-1]:
            holder = holder[key]
        holder[path[-1]] = to
        return file_of(records)

    return change


def without(stream):
    return lambda data: file_of(each for each in records_of(data) if each.get("stream") != stream)


BAD_FILES = {
    "is empty": lambda data: b"",
    "is not an incident file;": lambda data: b"trip,station\n",
    "is not an incident": lambda data: file_of([{"format": "other", "version": 1}]),
    "has format 2": changed(0, "version", to=2),
    "is damaged": lambda data: data[: len(data) // 2],
    "checksum": lambda data: data[:-1] + bytes([data[-1] ^ 1]),
    "ends too soon": lambda data: file_of(records_of(data)[:-1]),
    "follows its end": lambda data: file_of([*records_of(data), {}]),
    "record 2: its line": changed(1, "line", to="format = 1"),
    "record 2: Expected `array` of length >= 1": changed(1, "spans", to=[]),
    "spans are out of order": changed(1, "spans", to=[[9, 1]]),
    "longer than 2 hours": changed(1, "spans", to=[[0, 30_000]]),
    "control character": changed(1, "name", to="a\0"),
    "record 4: its time is out of order": changed(3, "t", to=1),
    "another line": changed(2, "entry", "line", to="other"),
    "$.trains[0].offset_m": changed(2, "entry", "trains", 0, "offset_m", to="far"),
    "has no 'nowhere'": changed(2, "entry", "trains", 0, "track", to="nowhere"),
    "more than 1 MB": changed(2, "entry", "padding", to=" " * 10**6),
    "it has no plan": without("plan"),
    "MB unpacked": lambda data: zstandard.compress(b" " * 31_000_000),
}


def test_a_bad_file_is_refused_with_its_cause_and_leaves_nothing(program):
    client = program("dispatcher")
    for cause, spoil in BAD_FILES.items():
        answer = upload(client, spoil(SAMPLE.read_bytes()))
        assert (answer.status_code, cause in answer.json()["detail"]) == (422, True), answer.json()
    assert upload(program("viewer"), SAMPLE.read_bytes()).status_code == 403
    assert not (Incident.objects.exists() or Recording.objects.exists())


@pytest.mark.parametrize(("limit", "value"), [("MAX_UNPACKED_MB", 0.1), ("MAX_ENTRIES", 5)])
def test_a_file_that_unpacks_to_too_much_is_refused(program, monkeypatch, limit, value):
    monkeypatch.setattr(files, limit, value)
    answer = upload(program("dispatcher"), SAMPLE.read_bytes())
    assert answer.json()["problems"][0]["code"] == "incident_too_large"


def test_a_sandbox_takes_its_recording_along_but_not_what_was_kept(runner, program, monkeypatch):
    monkeypatch.setattr(tasks.prepare, "delay", lambda sandbox_id: None)
    client, wish = program("instructor"), {"purpose": {"kind": "scenario", "test": "DB61-6.35"}}
    name = client.post("/api/v1/twins/demo/sandboxes", wish, "application/json").json()["id"]
    lifecycle.prepare(name)
    sandbox = take_over(name)
    last = step(sandbox, 15)
    sandbox.save_checkpoint()
    (recording,) = client.get(f"/api/v1/twins/{name}/recordings").json()
    moment = Moment(last["run"], last["day"], last["t"])
    assert engine_at(name, moment).view() == sandbox.engine.view()
    address = f"/api/v1/recordings/{recording['id']}"
    frames = client.get(f"{address}/frames?t=0&count=60").json()
    kept = client.post(f"{address}/incidents", {}, "application/json").json()

    lifecycle.remove(Sandbox.objects.all())

    assert client.get(address).status_code == 404
    assert client.get(f"/api/v1/recordings/{kept['id']}/frames?t=0&count=60").json() == frames
    assert frames[-1]["sandbox"]["scenario"]["taken"]

import signal
import subprocess
import sys

import msgspec
import psutil
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError

from backend.availability import disk
from backend.availability.logbook import Logbook
from backend.history.models import EventRecord
from backend.launch import orphans
from backend.launch.folder import DataFolder
from backend.launch.process import running
from backend.launch.revival import Revival
from backend.live import desk
from backend.plans.models import Timetable
from backend.replay.models import Piece
from tests.support.live import post, step
from tests.support.uploads import SHEET


def upload(client, sheet=SHEET, key="k"):
    form = {"file": SimpleUploadedFile("late.csv", sheet)}
    return client.post("/api/v1/lines/yunxi/timetables", form, headers={"Idempotency-Key": key})


def test_an_upload_sent_again_makes_one_draft(stored_line, program):
    planner, other = program("planner"), program("admin")
    assert upload(planner, b"nonsense").status_code == 422  # which does not use up the key

    first, again = upload(planner), upload(planner)

    assert (first.status_code, again.status_code, again.json()) == (201, 201, first.json())
    assert Timetable.objects.count() == 1
    assert "another upload" in upload(planner, SHEET.replace(b"X1", b"X2")).json()["detail"]
    assert upload(other).json()["id"] != first.json()["id"]


def test_a_database_that_is_away_is_a_503(runner, program, monkeypatch):
    def away(*_):
        raise OperationalError("the server closed the connection")

    monkeypatch.setattr(desk, "submit", away)
    answer = post(program("admin"), {"kind": "clock.pause"})
    assert (answer.status_code, answer["Retry-After"]) == (503, "1")


def test_a_filling_disk_warns_stops_recording_refuses_uploads_and_recovers(
    runner, program, settings, tmp_path, monkeypatch
):
    """The reserve is raised to meet the real free room. full_disk.py fills a real volume."""
    settings.DISK_PATH, admin, logbook = tmp_path, program("admin"), Logbook(runner)
    monkeypatch.setattr(desk, "ANSWER_WAIT_S", 0)

    def with_room_for(reserves):
        settings.DISK_RESERVE_BYTES = disk.free_bytes() / reserves
        pieces = Piece.objects.count()
        assert post(admin, {"kind": "clock.speed", "speed": 10}).status_code == 202
        level = step(runner)["disk"]
        logbook.after_frame()
        runner.save_checkpoint()
        return level, Piece.objects.count() > pieces, upload(admin, key=level).status_code

    assert with_room_for(3) == ("low", True, 201)
    assert with_room_for(1.5) == ("tight", False, 201)
    assert with_room_for(0.5) == ("full", False, 507)
    assert with_room_for(10) == ("ok", True, 201)
    noted = EventRecord.objects.filter(kind="disk_space").order_by("pk")
    assert [event.params["level"] for event in noted] == ["low", "tight", "full", "ok"]


def test_a_child_that_keeps_dying_waits_ever_longer_and_is_reported(tmp_path):
    told, starts, now = [], [], 0
    with running("It", ["sh", "-c", "echo no room; exit 3"], tmp_path / "it.log") as child:
        revival = Revival(child, told.append, lambda: now)
        for now in range(12):
            process = child.process
            process.wait()
            assert revival.look()
            starts += [now] * (child.process is not process)

    assert starts == [0, 2, 5, 10]
    assert told[0] == "It stopped with status 3, and starts again now."
    assert "keeps stopping" in told[3]
    assert told[3].endswith("no room")


@pytest.mark.parametrize("same_start", [True, False])
def test_an_orphan_is_ended_and_a_stranger_with_its_pid_is_not(tmp_path, same_start):
    folder = DataFolder.open(tmp_path)
    with subprocess.Popen([sys.executable, "-Sc", "input()"], stdin=subprocess.PIPE) as process:
        started = psutil.Process(process.pid).create_time() - (not same_start)
        note = orphans.Note(process.pid, started, signal.SIGTERM)
        (tmp_path / "logs/web.pid").write_bytes(msgspec.json.encode(note))

        folder.tidy()

        process.communicate(b"\n" if process.poll() is None else None)
    assert process.returncode == (-signal.SIGTERM if same_start else 0)

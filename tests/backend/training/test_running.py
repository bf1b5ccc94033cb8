"""The train-fire drill from its start to its kept results."""

import csv
import io

from python_calamine import CalamineWorkbook

from backend.history.moments import Moment, engine_at
from backend.live.models import Sandbox
from backend.training import recordings
from backend.training.models import Session, TraineeResult
from tests.support.admin import page_of
from tests.support.drills import JSON, Classroom

RESULTS = "/api/v1/training/results"


def until_the_call(room):
    """Returns the burning train, and the platform that it runs to."""
    room.run_until(lambda frame: frame["calls"])
    names = room.runner.player.state.playing.names
    return names["train"], names["platform"]


def until_message(room, number):
    room.run_until(lambda frame: len(frame["sandbox"]["drill"]["messages"]) >= number)


def state_of(room):
    return room.runner.engine.checkpoint(), room.runner.player.pack()


def test_one_trainee_in_both_roles_passes_through_a_restart_of_the_worker(instructor, viewer):
    room = Classroom(instructor, {"viewer": ["dispatcher", "passenger_dispatcher"]})
    room.start()
    train, platform = until_the_call(room)
    room.give(viewer, "alarm.acknowledge")
    room.runner.save_checkpoint()
    room.give(viewer, "intercom.answer", call=room.frame["calls"][0]["id"])
    room.give(viewer, "passengers.announce", train=train, text="Leave car 2")
    before = state_of(room)
    room.restart_worker()
    assert state_of(room) == before
    room.give(viewer, "platform.hold", platform=platform)
    assert room.read()["report"]["team"]["passed"] is None
    until_message(room, 2)
    room.give(viewer, "train.destination", train=train)
    room.give(viewer, "line.release_holds")
    room.clock("speed", speed=5)
    room.run_until(lambda frame: frame["sandbox"]["hurrying"])
    room.run_until(lambda frame: frame["sandbox"]["drill"]["phase"] == "ended")

    session = room.read(viewer)
    assert (session["ending"], room.frame["clock"]["paused"]) == ("resolved", True)
    assert [action["verdict"] for action in session["report"]["actions"]] == ["met"] * 6
    assert [(each["percent"], each["passed"]) for each in session["results"]] == [(100, True)]
    assert room.give(instructor, "clock.resume").json()["blocker"] == "drill_not_running"


def test_a_rewind_restores_the_moment_and_keeps_only_what_came_before(room, viewer, instructor):
    room.start()
    train, platform = until_the_call(room)
    room.give(viewer, "alarm.acknowledge")
    room.give(instructor, "radio.outage", network="A", seconds=60)
    room.step(2)
    moment, then = room.frame, state_of(room)
    room.give(viewer, "train.emergency_brake", train=train)
    room.give(viewer, "fault.clear")
    room.step(3)
    assert room.read()["report"]["team"]["failures"] == ["forbidden"]

    room.clock("jump", t=moment["t"])

    assert state_of(room) == then
    assert (room.frame["trains"], room.frame["clock"]["paused"]) == (moment["trains"], True)
    room.restart_worker()
    assert state_of(room) == then
    session = room.read()
    assert session["report"]["team"]["failures"] == []
    assert [each["verdict"] for each in session["report"]["actions"]] == ["met", "instructor"]
    undone = [each["command"]["kind"] for each in session["report"]["undone"]]
    assert undone == ["train.emergency_brake", "fault.clear"]
    assert [(each["to_t"], each["undone"]) for each in session["rewinds"]] == [(moment["t"], 2)]

    room.clock("resume")
    room.give(viewer, "platform.hold", platform=platform)
    room.step(3)
    now = Moment(room.frame["run"], room.frame["day"], room.frame["t"])
    assert engine_at(room.twin, now).checkpoint() == room.runner.engine.checkpoint()
    room.end()
    recordings.keep_next()

    session = room.read(viewer)
    replay, report = f"/api/v1/recordings/{session['recording']}", session["report"]
    frames = viewer.get(f"{replay}/frames?t={report['began_t']}&count=60").json()
    assert viewer.get(replay).json()["spans"] == [[report["began_t"], report["until_t"]]]
    assert not [each for frame in frames for each in frame["trains"] if each.get("brake")]
    assert platform in frames[-1]["held"]
    kinds = {each["kind"] for each in viewer.get(f"{replay}/commands").json()}
    assert kinds & {"alarm.acknowledge", "train.emergency_brake"} == {"alarm.acknowledge"}
    (fire,) = [a for a in viewer.get(f"{replay}/alarms").json() if a["code"] == "train_fire"]
    assert fire["acknowledged"]["by"] == "viewer"
    assert session["results"][0]["rewinds"] == 1


def test_a_rewind_to_the_start_undoes_everything_and_can_be_repeated(room, viewer):
    room.start()
    room.clock("jump", t=0)
    start = state_of(room)
    room.give(viewer, "platform.hold", platform="JH-U")
    room.restart_worker()
    room.clock("resume")
    room.step(3)

    room.clock("jump", t=0)

    assert state_of(room) == start
    assert room.frame["t"] == room.drill["began_t"]
    assert (room.read()["report"]["actions"], room.drill["rewinds"]) == ([], 2)


def test_doing_nothing_fails_in_time_and_the_results_outlive_all_else(
    room, viewer, planner, instructor, signed_in
):
    room.start()
    room.clock("jump", t=room.drill["ends_t"] + 3600)
    room.run_until(lambda frame: frame["sandbox"]["drill"]["phase"] == "ended")
    assert room.frame["t"] == room.drill["ends_t"]
    assert instructor.delete(f"/api/v1/sandboxes/{room.twin}").status_code == 409
    recordings.keep_next()
    assert instructor.delete(f"/api/v1/sandboxes/{room.twin}").status_code == 204
    assert instructor.delete(f"/api/v1/incidents/{room.read()['recording']}").status_code == 204
    for comment in {"text": "=1+1"}, {"text": "<r>醒醒</r>", "trainee": "viewer"}:
        assert instructor.put(f"{room.path}/comment", comment, JSON).status_code == 200
    assert viewer.put(f"{room.path}/comment", {"text": "Fine"}, JSON).status_code == 403
    assert instructor.delete(room.path).status_code == 409

    session = room.read(viewer)
    report = session["report"]
    assert not Sandbox.objects.exists()
    assert (session["ending"], session["recording"]) == ("unresolved", None)
    assert {action["verdict"] for action in report["actions"]} == {"missing"}
    assert [a["t"] for a in report["actions"]] == sorted(
        r["deadline_t"] for r in report["required"]
    )
    (own,) = viewer.get(RESULTS).json()
    assert (own["trainee"], own["passed"], own["attended"]) == ("viewer", False, False)
    assert planner.get(f"{RESULTS}?trainee=viewer").json() == []
    assert len(instructor.get(RESULTS).json()) == 2

    text = viewer.get(f"{RESULTS}/file?form=csv").content.decode("utf-8-sig")
    (row,) = csv.DictReader(io.StringIO(text))
    assert (row["Drill"], row["Passed"]) == ("Fire on a train", "no")
    assert row["Comment to the team"] == "'=1+1"
    book = io.BytesIO(instructor.get(f"{RESULTS}/file?language=zh").content)
    rows = CalamineWorkbook.from_filelike(book).get_sheet_by_index(0).to_python()
    assert [row[0] for row in rows] == ["学员", "planner", "viewer"]
    assert rows[2][-2:] == ["<r>醒醒</r>", "=1+1"]

    admin = signed_in("admin")
    for row in Session.objects.get(), TraineeResult.objects.first():
        assert "Fire on a train" in admin.get(page_of(row)).content.decode()
    assert admin.get(f"/twins/{room.twin}/diagram").url.endswith(
        f"training?session={session['id']}"
    )

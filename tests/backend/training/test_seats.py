"""Who may do and see what in a drill, and how long its sandbox lasts."""

import json
from datetime import timedelta

from asgiref.sync import async_to_sync, sync_to_async
from django.db.models import F

from backend.live import guests
from backend.live.models import Sandbox
from backend.sandboxes import lifecycle
from backend.training.models import Session
from tests.support.drills import JSON, ask_for_drill, seating
from tests.support.live import post

HOLD = {"kind": "platform.hold", "platform": "JH-U"}


def test_a_role_holds_in_its_drill_alone(room, viewer, planner, instructor, program):
    early = room.give(viewer, **HOLD)
    room.start(speed=1)

    assert (early.status_code, early.json()["blocker"]) == (409, "drill_not_running")
    assert room.give(viewer, **HOLD).json()["role"] == "dispatcher"
    assert room.give(viewer, "speed_limit.set", section="CY~BL-U2", kmh=25).json()["confirmed_at"]
    assert post(viewer, HOLD).status_code == 403
    for outsider in planner, instructor, program("dispatcher"):
        assert room.give(outsider, **HOLD).status_code == 403
    for kind in "clock.pause", "fault.clear":
        assert room.give(viewer, kind).status_code == 403
        assert room.give(program("dispatcher"), kind).status_code == 403

    there, here = (viewer.get(f"/api/v1/me?twin={twin}").json() for twin in (room.twin, "demo"))
    assert (there["role"], here["role"], here["commands"]) == ("dispatcher", "viewer", [])
    assert "platform.hold" in there["commands"]
    assert not [k for k in there["commands"] if k.startswith(("clock", "fault", "incident"))]
    assert {action["user"] for action in room.read()["report"]["actions"]} == {
        "viewer",
        "planner",
        "instructor",
    }


def test_an_open_socket_shows_its_trainee_present_and_follows_a_change_of_role(
    room, viewer, instructor, open_socket
):
    room.start(speed=1)

    def swap():
        seats = seating({"viewer": ["passenger_dispatcher"], "planner": ["dispatcher"]})
        return instructor.put(f"{room.path}/seats", seats, JSON).json()["seats"]

    async def work():
        async with open_socket(viewer, f"/ws/twins/{room.twin}") as socket:
            before = await socket.ask(HOLD)
            seats = await sync_to_async(swap)()
            return before, seats, await socket.ask(HOLD)

    before, seats, after = async_to_sync(work)()

    assert (before["status"], after["status"]) == (202, 403)
    assert [seat["present"] for seat in seats] == [True, False]
    assert room.step()["sandbox"]["drill"]["seats"][0] == ["viewer", ["passenger_dispatcher"]]


def test_a_trainee_is_invited_but_sees_no_answer_before_the_end(room, viewer, program):
    room.start()
    room.run_until(lambda frame: frame["faults"])
    drill = Session.objects.get().read_drill()
    secrets = [rule.text.en for rule in (*drill.required, *drill.forbidden)]
    secrets += [step.caption.en for step in drill.case.steps if step.caption]

    def revealed():
        paths = room.path, "/api/v1/sandboxes", f"/api/v1/twins/{room.twin}/state"
        seen = "".join(viewer.get(path).content.decode() for path in paths)
        return [text for text in secrets if text in seen]

    (invitation,) = viewer.get("/api/v1/training/sessions").json()
    assert (invitation["twin"], invitation["phase"]) == (room.twin, "running")
    assert room.drill["briefing"]["en"] == drill.briefing.en
    assert revealed() == []
    assert viewer.get("/api/v1/drills/train-fire").status_code == 403
    assert viewer.post(f"{room.path}/end").status_code == 403
    assert program("dispatcher").get(room.path).status_code == 404
    assert "planner" not in guests.redacted(json.dumps(room.frame))
    room.end()
    assert drill.required[0].text.en in revealed()


def test_bad_seats_are_explained_and_nothing_is_opened(instructor, viewer):
    answer = ask_for_drill(instructor, {"nobody": ["dispatcher"], "viewer": ["admin"]})

    assert answer.status_code == 422
    assert [problem["place"] for problem in answer.json()["problems"]] == ["seat 1", "seat 2"]
    assert ask_for_drill(instructor, {}).status_code == 422
    assert ask_for_drill(instructor, {"viewer": ["dispatcher"]}, "no-such").status_code == 422
    assert ask_for_drill(viewer, {"viewer": ["dispatcher"]}).status_code == 403
    assert not Sandbox.objects.exists()


def test_a_drill_holds_its_sandbox_until_it_is_deserted(room, instructor):
    def leave_for(**time):
        earlier = {name: F(name) - timedelta(**time) for name in ("seen_at", "used_at")}
        Sandbox.objects.update(**earlier)
        lifecycle.sweep()

    other = {"purpose": {"kind": "scenario", "test": "DB61-6.35"}}
    for _ in range(3):
        instructor.post("/api/v1/twins/demo/sandboxes", other, JSON)
    assert instructor.patch(f"/api/v1/sandboxes/{room.twin}", other, JSON).status_code == 409
    assert instructor.delete(f"/api/v1/sandboxes/{room.twin}").status_code == 409
    second, third = (ask_for_drill(instructor, {"viewer": ["dispatcher"]}) for _ in range(2))
    assert (second.status_code, third.status_code) == (202, 429)
    assert instructor.delete(f"/api/v1/training/sessions/{second.json()['id']}").status_code == 204

    leave_for(minutes=90)
    assert list(Sandbox.objects.values_list("pk", flat=True)) == [room.twin]
    leave_for(minutes=40)
    assert room.read()["phase"] == "abandoned"

import asyncio

import pytest
from asgiref.sync import async_to_sync, sync_to_async
from django.contrib.sessions.models import Session

from backend.accounts import credentials
from backend.accounts.models import Token, User
from backend.accounts.passes import Pass, lapsed
from backend.live import desk, doorkeeper
from backend.live.models import CommandRecord
from tests.support.admin import edit
from tests.support.live import post, step
from tests.support.stack import PATIENCE_S

PAUSE = {"kind": "clock.pause"}


def test_commands_are_taken_in_order_and_answered_under_their_ids(
    runner, program, open_socket, demo_line, monkeypatch
):
    monkeypatch.setattr(desk, "ANSWER_WAIT_S", PATIENCE_S)
    client, platform = program("dispatcher"), demo_line.platforms[0].id
    kinds = {"a": "platform.hold", 7: "platform.release", "<b>": "platform.release"}

    @async_to_sync
    async def talk():
        async with open_socket(client) as socket:
            for name, kind in kinds.items():
                command = {"kind": kind, "platform": platform}
                socket.send({"type": "command", "id": name, "command": command})
            while await CommandRecord.objects.acount() < len(kinds):
                await asyncio.sleep(0.01)
            await sync_to_async(step)(runner)
            return {each["id"]: each for each in [await socket.next() for _ in kinds]}

    answers = talk()

    assert [answers[name]["status"] for name in kinds] == [200, 200, 409]
    assert (answers["a"]["result"], answers["a"]["channel"]) == ("applied", "websocket")
    assert (answers["<b>"]["blocker"], answers["<b>"]["subject"]) == ("not_held", platform)
    logged = CommandRecord.objects.order_by("turn").values_list("pk", flat=True)
    assert [answers[name]["command"] for name in kinds] == list(logged)


def test_a_bad_message_is_explained_and_the_socket_stays_open(program, open_socket):
    client, good = program("dispatcher"), {"type": "command", "id": 3, "command": PAUSE}

    @async_to_sync
    async def talk():
        async with open_socket(client) as socket:
            for message, message_id, cause in (
                ("", None, "truncated"),
                (b"\xff", None, "malformed"),
                ([], None, "object"),
                ({"type": "command", "command": PAUSE}, None, "`id`"),
                (good | {"id": "x" * 201}, None, "200"),
                (good | {"type": "frame"}, 3, "type"),
                (good | {"token": "x"}, 3, "unknown field"),
                (good | {"command": None}, 3, "object"),
                (good | {"command": {"kind": "train.fly"}}, 3, "train.emergency_brake"),
                (good | {"command": {"kind": "platform.hold", "platform": "\0"}}, 3, "NUL"),
                (good | {"confirmation": ""}, 3, "Confirmation"),
            ):
                socket.send(message)
                answer = await socket.next()
                assert (answer["id"], answer["status"]) == (message_id, 422), message
                assert cause in answer["detail"]
            return await socket.ask(PAUSE)

    assert talk()["status"] == 202
    assert CommandRecord.objects.count() == 1


def test_keys_and_confirmations_hold_across_the_channels(program, open_socket):
    client, body = program("dispatcher"), {"kind": "train.release_brake", "train": "T"}
    token = post(client, body).json()["confirmation"]

    @async_to_sync
    async def confirm():
        async with open_socket(client) as socket:
            return await socket.ask(body, confirmation=token, key="k")

    assert confirm()["command"] == post(client, body, **{"Idempotency-Key": "k"}).json()["id"]
    assert CommandRecord.objects.get().result == "pending"


def dispatcher():
    return User.objects.get(username="dispatcher")


LAPSES = {
    "token revoked": lambda client, admin: Token.objects.all().delete(),
    "signed out": lambda client, admin: client.post("/sign-out"),
    "session expired": lambda client, admin: Session.objects.update(
        expire_date="2000-01-01T00:00Z"
    ),
    "password changed": lambda client, admin: credentials.set_password(
        "dispatcher", None, "a long beam hangs high"
    ),
    "deactivated": lambda client, admin: User.objects.filter(role="dispatcher").update(
        is_active=False
    ),
    "role changed": lambda client, admin: edit(admin, dispatcher(), role="viewer"),
}


@pytest.mark.parametrize(
    ("identity", "lapse", "code"),
    [
        ("program", "token revoked", 4401),
        ("program", "deactivated", 4401),
        ("program", "role changed", 4403),
        ("signed_in", "signed out", 4401),
        ("signed_in", "session expired", 4401),
        ("signed_in", "password changed", 4401),
        ("signed_in", "deactivated", 4401),
        ("signed_in", "role changed", 4403),
    ],
)
def test_a_lapsed_pass_closes_a_silent_socket(
    request, signed_in, open_socket, identity, lapse, code
):
    client, admin = request.getfixturevalue(identity)("dispatcher"), signed_in("admin")

    @async_to_sync
    async def watch():
        async with open_socket(client) as socket:
            await sync_to_async(LAPSES[lapse])(client, admin)
            return await socket.next()

    assert watch() == code


def test_other_sockets_stay_open(program, signed_in, open_socket):
    revoked, bystander = program("dispatcher"), signed_in("dispatcher")

    @async_to_sync
    async def watch():
        async with open_socket(revoked) as one, open_socket(bystander) as other:
            await Token.objects.all().adelete()
            return await one.next(), (await other.ask(PAUSE))["status"]

    assert watch() == (4401, 202)


def test_no_command_gets_in_before_the_next_round(program, open_socket, monkeypatch):
    monkeypatch.setattr(doorkeeper, "ROUND_S", 2 * PATIENCE_S)
    client = program("dispatcher")

    @async_to_sync
    async def talk():
        async with open_socket(client) as socket:
            await Token.objects.all().adelete()
            return await socket.ask(PAUSE)

    assert talk() == 4401
    assert not CommandRecord.objects.exists()


def test_a_round_costs_the_same_for_any_number_of_sockets(db, django_assert_num_queries):
    caller = credentials.Caller(credentials.ensure_user("wall", "viewer"), "viewer")
    digest = credentials.digest_of(credentials.new_token(caller.user, "viewer"))
    good = [Pass(caller, digest=digest) for _ in range(500)]
    bad = [Pass(caller, session_key=f"ended {number}") for number in range(500)]

    with django_assert_num_queries(3):
        assert set(lapsed(good + bad)) == set(bad)

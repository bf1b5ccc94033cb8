"""The rate of commands, and the table of limits in the manual."""

import re
from datetime import timedelta
from pathlib import Path
from pkgutil import resolve_name

import pytest
from asgiref.sync import async_to_sync
from django.db.models import F

from backend.accounts import allowance
from backend.accounts.models import User
from backend.live.models import CommandRecord
from tests.support.live import post

ROOT = Path(__file__).parents[3]
PAUSE = {"kind": "clock.pause"}


@pytest.fixture
def three_an_hour(monkeypatch):
    monkeypatch.setattr(allowance, "COMMANDS_AT_ONCE", 3)
    monkeypatch.setattr(allowance, "COMMANDS_PER_S", 3 / 3600)


def test_a_user_has_one_allowance_over_rest_and_sockets(
    runner, program, open_socket, three_an_hour
):
    one, other_token = program("dispatcher"), program("dispatcher")

    @async_to_sync
    async def over_a_socket():
        async with open_socket(one) as socket:
            return [await socket.ask(PAUSE) for _ in range(2)]

    assert [post(client, PAUSE).status_code for client in (one, other_token)] == [202, 202]
    last, too_many = over_a_socket()
    refused = post(one, PAUSE)

    assert (last["status"], too_many["status"], too_many["retry_after_s"]) == (202, 429, 1)
    assert (refused.status_code, refused["Retry-After"]) == (429, "1")
    assert "3 commands at once" in refused.json()["detail"]
    assert CommandRecord.objects.count() == 3
    assert post(program("admin"), PAUSE).status_code == 202

    User.objects.update(rested_at=F("rested_at") - timedelta(minutes=20))
    assert [post(one, PAUSE).status_code for _ in range(2)] == [202, 429]


def test_stops_retries_and_confirmations_get_through_a_spent_allowance(
    runner, program, three_an_hour
):
    client, key = program("dispatcher"), {"Idempotency-Key": "k"}
    release = {"kind": "train.release_brake", "train": "T01"}
    first, challenge = post(client, PAUSE, **key), post(client, release)
    assert post(client, release, Confirmation="wrong").status_code == 409
    assert post(client, PAUSE).status_code == 429

    assert post(client, PAUSE, **key).json() == first.json()
    assert post(client, release, Confirmation=challenge.json()["confirmation"]).status_code == 202
    for stop in (
        {"kind": "train.emergency_brake", "train": "T01"},
        {"kind": "line.emergency_brake"},
        {"kind": "platform.emergency_stop", "platform": "JH-U"},
        {"kind": "train.drive", "train": "T01", "handle": -1},
    ):
        assert post(client, stop).status_code == 202, stop
    assert post(client, {"kind": "train.drive", "train": "T01", "handle": 1}).status_code == 429


def test_forbidden_commands_cannot_flood_the_log(runner, program, three_an_hour):
    viewer = program("viewer")

    answers = [post(viewer, {"kind": "line.emergency_brake"}).status_code for _ in range(4)]

    assert answers == [403, 403, 403, 429]


def test_the_manual_states_the_limits_that_the_code_has():
    manual = (ROOT / "docs" / "security.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\|.+\| ([\d,]+) \|.+\| `([\w.]+)` \|$", manual, re.MULTILINE)
    stated = {name: int(value.replace(",", "")) for value, name in rows}
    queues = {
        ".".join((*path.relative_to(ROOT).with_suffix("").parts, name))
        for path in (ROOT / "backend").rglob("*.py")
        for name in re.findall(r"^(\w+_UNFINISHED)\b", path.read_text("utf-8"), re.MULTILINE)
    }

    assert stated == {name: resolve_name(name) for name in stated}
    assert queues and queues <= stated.keys()

"""Who is let in when many come at once, or to several processes."""

import asyncio

from asgiref.sync import async_to_sync
from django.db import OperationalError

from backend.live import handshakes, headcount
from backend.live.headcount import Headcount


def test_each_process_counts_the_others_until_they_leave_or_die(db, monkeypatch):
    one, other = Headcount(), Headcount()

    async def until(count):
        async with asyncio.timeout(60):
            while await one.everywhere("link:1") != count:
                await asyncio.sleep(0.01)

    @async_to_sync
    async def story():
        with one.counted("link:1"), other.counted("link:1"), other.counted("link:2"):
            with other.counted("link:1"):
                await until(3)
            await until(2)
            monkeypatch.setattr(headcount, "BEAT_S", 3600)
            monkeypatch.setattr(headcount, "KEPT_S", 1)
            with other.counted("link:1"):  # its last word
                await until(1)

    story()


def test_handshakes_take_turns_and_a_failing_database_answers_503(monkeypatch):
    monkeypatch.setattr(handshakes, "AT_ONCE", 2)
    checking, most, answers = set(), [], []

    async def application(scope, receive, send):
        checking.add(scope["number"])
        await asyncio.sleep(0)
        most.append(len(checking))
        checking.remove(scope["number"])
        if scope["number"] % 2:
            raise OperationalError("the server is away")
        await send({"type": "websocket.accept", "status": 101})
        await receive()  # it stays open, which must not keep the others out

    @async_to_sync
    async def rush():
        admit, all_answered = handshakes.in_turn(application), asyncio.Event()

        async def send(message):
            answers.extend([message["status"]] if "status" in message else [])
            if len(answers) == 8:
                all_answered.set()

        async with asyncio.timeout(60):
            await asyncio.gather(*(admit({"number": n}, all_answered.wait, send) for n in range(8)))

    rush()

    assert (max(most), sorted(answers)) == (2, [101] * 4 + [503] * 4)

import pytest
from asgiref.sync import async_to_sync

from backend.sharing import consumers
from tests.support.sockets import Refused


@pytest.fixture(autouse=True)
def quick_beats(monkeypatch):
    monkeypatch.setattr(consumers, "BEAT_S", 0.05)
    monkeypatch.setattr(consumers, "RELAY_S", 0.01)


def scene(**camera):
    return {"type": "scene", "twin": "demo", "camera": camera}


def paths(guest):
    return (f"/ws/shares/{guest.link['id']}/{end}" for end in ("presenter", "audience"))


def test_guests_get_the_camera_and_the_presenter_counts_them(maker, guest, open_socket):
    stage, hall = paths(guest)

    @async_to_sync
    async def present():
        async with open_socket(guest, hall) as early:
            assert (await early.next("scene"))["twin"] is None
            async with open_socket(maker, stage) as presenter:
                presenter.send(scene(x=1))
                assert await early.next("scene", twin="demo") == scene(x=1)
                async with open_socket(guest, hall) as late:
                    assert await late.next("scene") == scene(x=1)
                    late.send({"type": "attention", "following": False})
                    await presenter.next("audience", watching=2, following=1)
                await presenter.next("audience", watching=1, following=1)
                async with open_socket(maker, stage):
                    assert await presenter.next() == 4409
            assert await early.next("scene", twin=None)

    present()


def test_only_the_maker_presents_and_only_the_links_guests_listen(
    guest, invite, program, open_socket
):
    stage, hall = paths(guest)

    @async_to_sync
    async def knock(client, path):
        async with open_socket(client, path):
            pass

    knock(program("admin"), stage)
    for client, path in (guest, stage), (program("planner"), stage), (invite(), hall):
        with pytest.raises(Refused):
            knock(client, path)


def test_messages_are_bounded_in_kind_size_and_rate(maker, guest, open_socket):
    stage, hall = paths(guest)

    @async_to_sync
    async def closing(client, path, *messages):
        async with open_socket(client, path) as socket:
            for message in messages:
                socket.send(message)
            return await socket.next()

    assert closing(guest, hall, scene(x=1)) == 4422
    assert closing(maker, stage, scene() | {"twin": "../me"}) == 4422
    assert closing(maker, stage, scene(x="x" * 1024)) == 4413
    assert closing(maker, stage, *[scene(x=1)] * (consumers.MAX_MESSAGES + 1)) == 4429

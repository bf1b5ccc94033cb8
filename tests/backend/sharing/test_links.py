"""A link opens one twin, and nothing else."""

import asyncio
import json
import re

import pytest
from asgiref.sync import async_to_sync, sync_to_async
from django.core import serializers
from django.utils import timezone

from backend.accounts.models import Share, User
from backend.live import guarded
from backend.live.models import CommandRecord
from backend.sandboxes import lifecycle
from backend.sharing import links_api
from backend.urls import urlpatterns
from tests.support.live import step, submit
from tests.support.sockets import Refused

SHARES = "/api/v1/twins/demo/shares"
TWIN = "/api/v1/twins/{twin_id}"
OF_ITS_TWIN = {
    f"{TWIN}/{part}" for part in ("state", "line", "sectors", "interlocking", "network/coverage")
}


def routes(client):
    paths = client.get("/api/v1/openapi.json").json()["paths"]
    return [(method.upper(), path) for path, methods in paths.items() for method in methods]


def call(client, method, path, twin="demo"):
    address = re.sub(r"\{\w+\}", "1", path.replace("{twin_id}", twin))
    return client.generic(method, address, "{}", "application/json")


def test_a_link_is_made_listed_and_revoked_and_only_its_digest_is_stored(maker, program):
    made = maker.post(SHARES, content_type="application/json")
    link, other, admin = made.json(), program("planner"), program("admin")
    site, _, secret = link.pop("url").partition("#")

    assert (made.status_code, site) == (201, "http://testserver/watch")
    assert secret not in serializers.serialize("json", Share.objects.all())
    assert maker.get(SHARES).json() == admin.get(SHARES).json() == [link]
    assert other.get(SHARES).json() == []
    assert other.delete(f"{SHARES}/{link['id']}").status_code == 403
    assert maker.delete(f"{SHARES}/{link['id']}").status_code == 204
    assert maker.get(SHARES).json() == []


def test_making_a_link_has_its_limits(maker, program, monkeypatch):
    def make(client=maker, **body):
        return client.post(SHARES, body, "application/json")

    monkeypatch.setattr(links_api, "LINKS_PER_USER", 1)
    assert make(program("viewer")).status_code == 403
    for bad in {"expires_in_s": 0}, {"expires_in_s": 10**9}, {"name": "x" * 201}, {"nmae": ""}:
        answer = make(**bad)
        assert (answer.status_code, next(iter(bad)) in answer.text) == (422, True)
    assert [make().status_code for _ in range(2)] == [201, 429]
    Share.objects.update(expires_at=timezone.now())
    assert make().status_code == 201


def test_of_every_route_a_link_opens_only_those_that_show_its_twin(guest, runner, maker):
    answers = {}
    for method, path in routes(guest):
        if path in OF_ITS_TWIN:
            step(runner)  # a frame is kept only for seconds
        answers[method, path] = call(guest, method, path)
    let_in = {route: a.status_code for route, a in answers.items() if a.status_code != 403}

    assert len(answers) > 60
    assert let_in == {
        **{("GET", path): 200 for path in OF_ITS_TWIN},
        **{("GET", f"/api/v1/{path}"): 200 for path in ("me", "link", "tours")},
        ("GET", "/api/v1/tours/{twin_id}"): 404,
        ("GET", f"{TWIN}/tours/unfit"): 200,
        ("POST", f"{TWIN}/tours"): 422,
    }
    assert answers["GET", "/api/v1/me"].json()["commands"] == []
    assert not any("dispatcher" in answer.text for answer in answers.values())
    assert not CommandRecord.objects.exists()


def test_a_link_opens_no_other_twin(guest, maker, open_socket):
    body = {"purpose": {"kind": "scenario", "test": "DB61-6.35"}}
    other = maker.post("/api/v1/twins/demo/sandboxes", body, "application/json").json()["id"]
    assert lifecycle.prepare(other)

    for method, path in routes(guest):
        if "{twin_id}" in path:
            there, nowhere = (call(guest, method, path, twin) for twin in (other, "none"))
            assert (there.status_code in (403, 404), there.text) == (True, nowhere.text)

    @async_to_sync
    async def watch():
        async with open_socket(guest, f"/ws/twins/{other}"):
            pass

    with pytest.raises(Refused):
        watch()


def test_of_every_page_a_link_opens_only_the_empty_one_for_guests(guest):
    paths = [f"/{each.pattern}".replace("<slug:twin_id>", "demo") for each in urlpatterns]
    pages = {path: guest.get(path, follow=True) for path in paths}
    shown = {
        path: page.request["PATH_INFO"] for path, page in pages.items() if page.status_code == 200
    }

    assert len(shown) > 12
    assert {path for path, end in shown.items() if end != "/sign-in"} == {"/watch"}
    assert "demo" not in pages["/watch"].text
    assert pages["/watch"]["Referrer-Policy"] == "no-referrer"


def test_a_guest_sees_nothing_that_people_typed_and_gives_no_command(
    guest, maker, runner, open_socket
):
    train = next(each["id"] for each in step(runner)["trains"] if each.get("trip"))
    submit("passengers.announce", text="Li Na, come to the desk")
    submit("intercom.call", train=train, text="I am Li Na")
    submit("alarm.acknowledge")
    step(runner)
    rest, full = (client.get("/api/v1/twins/demo/state") for client in (guest, maker))

    @async_to_sync
    async def watch():
        async with open_socket(guest) as socket:
            snapshot = asyncio.create_task(socket.next("snapshot"))
            while not snapshot.done():
                await sync_to_async(step)(runner)
            return snapshot.result(), await socket.ask({"kind": "clock.pause"})

    snapshot, answer = watch()

    assert "I am Li Na" in full.text and "Li Na, come" in full.text
    assert not re.search(r"Li Na|\bwei\b", rest.text + json.dumps(snapshot))
    assert len(snapshot["trains"]) == len(full.json()["trains"])
    assert (answer["status"], CommandRecord.objects.count()) == (403, 3)


@pytest.mark.parametrize("cause", ["revoked", "expired", "maker deactivated", "maker demoted"])
def test_the_end_of_a_link_closes_its_sockets(guest, invite, maker, open_socket, cause):
    link, other = guest.link["id"], invite()
    end = {
        "revoked": lambda: maker.delete(f"{SHARES}/{link}"),
        "expired": lambda: Share.objects.filter(pk=link).update(expires_at=timezone.now()),
        "maker deactivated": lambda: User.objects.update(is_active=False),
        "maker demoted": lambda: User.objects.update(role="viewer"),
    }[cause]

    @async_to_sync
    async def watch():
        async with (
            open_socket(guest) as frames,
            open_socket(guest, f"/ws/shares/{link}/audience") as audience,
        ):
            await sync_to_async(end)()
            return await frames.next(), await audience.next()

    assert watch() == (4410, 4410)
    assert guest.get("/api/v1/link").status_code == 401
    assert other.get("/api/v1/link").status_code == (401 if "maker" in cause else 200)


def test_a_link_has_a_limited_number_of_sockets(guest, open_socket, monkeypatch):
    monkeypatch.setattr(guarded, "SOCKETS_PER_LINK", 1)

    @async_to_sync
    async def watch():
        async with open_socket(guest):
            with pytest.raises(Refused):
                async with open_socket(guest):
                    pass
        async with open_socket(guest) as again:
            return await again.ask({})

    assert watch()["status"] == 403

"""The API and the pages, in this process. test_stack.py has what needs the real worker."""

import gzip
import re
from datetime import timedelta

import msgspec
import pytest
from django.contrib import admin
from django.db.models import F

from backend.history import store as history
from backend.history.models import EventRecord
from backend.live import desk, frames, orders
from backend.live.models import CommandRecord, LiveTwin
from tests.support.admin import edit
from tests.support.live import COMMANDS, post, step, submit

PAUSE = {"kind": "clock.pause"}


@pytest.fixture(autouse=True)
def no_waiting_for_a_worker(monkeypatch):
    monkeypatch.setattr(desk, "ANSWER_WAIT_S", 0)


def test_a_forbidden_command_is_audited_and_never_applied(runner, program):
    viewer = program("viewer")
    post(viewer, PAUSE)

    assert not step(runner)["clock"]["paused"]
    (entry,) = viewer.get(COMMANDS).json()
    assert (entry["user"], entry["result"], entry["tick"]) == ("viewer", "forbidden", None)


def test_an_idempotency_key_gives_one_command_and_its_answer(runner, program):
    dispatcher, key = program("dispatcher"), {"Idempotency-Key": "k"}
    body = {"kind": "train.emergency_brake", "train": "<b>'; --"}

    first, again = post(dispatcher, body, **key), post(dispatcher, body, **key)
    step(runner)
    answered = post(dispatcher, body, **key)

    assert (first.status_code, again.json()) == (202, first.json())
    assert (answered.status_code, answered["Content-Type"]) == (409, "application/problem+json")
    assert answered.json()["blocker"] == "unknown_train"
    assert answered.json()["subject"] == body["train"]
    assert post(dispatcher, PAUSE, **key).status_code == 422
    assert CommandRecord.objects.count() == 1
    assert post(program("admin"), PAUSE, **key).status_code == 202  # keys belong to their user


def test_a_bad_command_is_explained_and_not_stored(runner, program):
    client = program("admin")
    for body, cause in {
        b"{": "truncated",
        b"[]": "object",
        b'{"kind": "train.fly"}': "train.emergency_brake",
        b'{"kind": "platform.hold"}': "platform",
        b'{"kind": "clock.speed", "speed": 61}': "<= 60",
        b'{"kind": "clock.jump", "t": -1}': ">= 0",
        b'{"kind": "clock.pause", "for": 1}': "unknown field",
        b'{"kind": "platform.hold", "platform": "\\u0000"}': "NUL",
        b'{"kind": "platform.hold", "platform": "\xff"}': "UTF-8",
        b" " * 10_001: "at most",
    }.items():
        answer = post(client, body)
        assert answer.status_code == 422, body
        assert cause in answer.json()["detail"]
    assert not CommandRecord.objects.exists()


def test_the_page_needs_its_csrf_token(runner, signed_in):
    browser = signed_in("dispatcher", enforce_csrf_checks=True)
    page = browser.get("/", follow=True)

    assert page.context["twin_id"] == "demo"
    assert "default-src 'self'" in page["Content-Security-Policy"]
    assert post(browser, PAUSE).status_code == 403
    assert (
        post(browser, PAUSE, **{"X-CSRFToken": page.cookies["csrftoken"].value}).status_code == 202
    )


def test_each_page_loads_its_bundle_and_allows_no_inline_styles(runner, signed_in):
    browser = signed_in("viewer")
    for name in ("live", "cab", "alarms", "log", "plan", "graph", "network"):
        view = "" if name == "live" else f"/{name}"
        page = browser.get(f"/twins/demo{view}")

        assert f'/{name}.js"' in page.text
        assert 'data-twin="demo"' in page.text
        assert "unsafe" not in page["Content-Security-Policy"]


def test_a_stranger_is_sent_to_sign_in(db, client):
    assert client.get("/twins/demo").url == "/sign-in?next=/twins/demo"
    assert post(client, PAUSE).status_code == 401


@pytest.mark.parametrize(
    ("method", "path", "status"),
    [
        ("get", "/twins/other/state", 404),
        ("get", "/twins/a%00b/state", 400),
        ("get", "/nothing", 404),
        ("put", "/me", 405),
        ("get", "/twins/demo/commands?limit=0", 422),
        ("post", "/lines", 422),
    ],
)
def test_every_error_is_a_problem(program, method, path, status):
    answer = getattr(program("admin"), method)(f"/api/v1{path}")
    assert (answer.status_code, answer["Content-Type"]) == (status, "application/problem+json")
    assert answer.json()["status"] == status


def test_the_pinned_line_is_compressed_and_cached_and_ignores_edits(
    runner, program, signed_in, demo_line
):
    viewer, url = program("viewer"), "/api/v1/twins/demo/line"
    first = viewer.get(url, headers={"Accept-Encoding": "gzip"})
    assert gzip.decompress(first.content) == msgspec.json.encode(demo_line)

    planner = signed_in("admin")
    edit(planner, runner.run.line_revision.line, name="Renamed")
    assert viewer.get(url, headers={"If-None-Match": first["ETag"]}).status_code == 304

    planner.post("/admin/live/livetwin/", {"action": "start_afresh", "_selected_action": "demo"})
    assert viewer.get(url, headers={"If-None-Match": first["ETag"]}).json()["name"] == "Renamed"


def test_the_interlocking_tables_describe_the_line(runner, program, demo_line):
    viewer, url = program("viewer"), "/api/v1/twins/demo/interlocking"
    answer = viewer.get(url)
    areas, routes, transitions = (answer.json()[key] for key in ("areas", "routes", "transitions"))
    segments = {segment.id: segment for segment in demo_line.segments}
    switches = {switch.id: switch for switch in demo_line.switches}

    assert sorted(name for area in areas for name in area["sections"]) == sorted(
        {segment.section for segment in demo_line.segments}
    )
    assert [name for area in areas for name in area["stations"]] == [
        station.id for station in demo_line.stations
    ]
    assert {route["signal"] for route in routes} <= {signal.id for signal in demo_line.signals}
    assert any("reverse" in route["switches"].values() for route in routes)
    for route in routes:
        assert route["id"].partition("#")[0] == f"{route['signal']}>{route['exit']}"
        assert set(route["segments"]) <= set(segments)
        for switch, position in route["switches"].items():
            assert getattr(switches[switch], position) in route["segments"]
    assert {"from": "FAM", "to": "CM", "at_rest": True} in transitions
    assert {"from": "AM", "to": "CM", "at_rest": False} in transitions
    assert viewer.get(url, headers={"If-None-Match": answer["ETag"]}).status_code == 304


def test_health_needs_a_running_twin(runner, client, program):
    step(runner)
    assert client.get("/healthz").status_code == 200

    frames.client().delete(frames.channel("demo"))  # as it expires when no worker renews it
    assert client.get("/healthz").status_code == 503
    assert program("viewer").get("/api/v1/twins/demo/state").status_code == 503


def test_the_reference_is_whole_and_local(db, client):
    schema = client.get("/api/v1/openapi.json")
    described = schema.json()["components"]["schemas"]
    body = schema.json()["paths"]["/api/v1/twins/{twin_id}/commands"]["post"]["requestBody"]
    kinds = body["content"]["application/json"]["schema"]["discriminator"]["mapping"]

    assert set(kinds) == set(map(orders.kind_of, orders.ROLES))
    assert set(re.findall(r"#/components/schemas/(\w+)", schema.text)) <= set(described)
    for path, operations in schema.json()["paths"].items():
        for operation in operations.values():
            for status, answer in operation["responses"].items():
                assert "content" in answer or status == "204", (path, status)
    assert not re.search(r'(src|href)="(https?:)?//', client.get("/api/v1/docs").text)


def test_events_are_paged_and_pruned_by_age_and_by_count(runner, program):
    viewer, url = program("viewer"), "/api/v1/twins/demo/events"
    ids = list(EventRecord.objects.order_by("-pk").values_list("pk", flat=True))
    page = viewer.get(url, {"limit": 2, "before": ids[0]}).json()
    assert [event["id"] for event in page] == ids[1:3]
    assert viewer.get(url, {"kind": "trip_started"}).json()
    assert viewer.get(url, {"kind": "route_locked"}).json() == []

    EventRecord.objects.filter(pk=ids[1]).update(recorded_at=F("recorded_at") - timedelta(days=31))
    history.prune(keep=3)

    assert [event["id"] for event in viewer.get(url).json()] == [ids[0], ids[2], ids[3]]


def test_the_admin_speaks_both_languages_and_every_page_opens(runner, signed_in):
    submit("clock.pause")
    client = signed_in("admin")
    for language, word in ("en", "Beam segments"), ("zh-hans", "轨道梁段"):
        client.cookies["django_language"] = language
        assert word in client.get("/admin/").text

    for model in admin.site._registry:
        url = f"/admin/{model._meta.app_label}/{model._meta.model_name}/"
        assert client.get(url, {"q": "1"}).status_code == 200, url
        assert client.get(f"{url}add/").status_code in (200, 403), url
        if row := model.objects.first():
            assert client.get(url).status_code == 200, url
            assert client.get(f"{url}{row.pk}/change/").status_code == 200, url
    assert (
        client.get(f"/admin/live/livetwin/{LiveTwin.objects.get().pk}/delete/").status_code == 403
    )

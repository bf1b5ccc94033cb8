import json

import msgspec
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from backend.demand import proposals
from backend.lines.store import import_line
from tests.support.demand import CROWD, morning
from tests.support.lines import three_stations
from tests.support.plans import Api
from twin.formats.demand import export_demand

TABLE = export_demand(CROWD, three_stations(), "csv").data


@pytest.fixture
def api_as(program):
    line = import_line(three_stations()).line
    return lambda role: Api(program(role), line.key)


@pytest.fixture
def api(api_as):
    return api_as("planner")


def upload(api, route, data, status, **fields):
    form = {"file": SimpleUploadedFile("Fair day.csv", data), **fields}
    answer = api.client.post(f"/api/v1{api.line}/{route}", form)
    assert answer.status_code == status, answer.content
    return answer.json()


def ask(api, status=202, **body):
    return api("POST", f"{api.line}/proposals", {"goal": {"kind": "surge"}, **body}, status)


def small_draft(api):
    return int(api.draft(*msgspec.to_builtins(morning().trips)).rpartition("/")[2])


def test_a_table_is_stored_exported_and_deleted(api):
    stored = upload(api, "demand-files", TABLE, 201, pattern=json.dumps({"passengers": 500}))
    plain = api("POST", f"{api.line}/demands", {"name": "=1+1", "flows": CROWD.flows}, 201)

    assert (stored["name"], stored["passengers"], stored["rows"]) == ("Fair day", 3500, 3)
    assert api.get(f"{api.line}/demands") == [plain, stored]
    assert api.get(f"/demands/{stored['id']}")["flows"] == list(msgspec.to_builtins(CROWD.flows))
    assert api.client.get(f"/api/v1/demands/{plain['id']}/export").content == TABLE
    api("DELETE", f"/demands/{plain['id']}", status=204)
    api.get(f"/demands/{plain['id']}", 404)
    assert api.get(f"{api.line}/demands") == [stored]


def test_bad_demands_are_refused_with_their_place_and_nothing_is_stored(api, api_as):
    (problem,) = upload(api, "demand-files", TABLE.replace(b"2600", b"many"), 422)["problems"]
    for pattern in (
        {"passengers": 9, "centre": "Z"},
        {"passengers": 0},
        {"passengers": 9, "tide": 2},
    ):
        api("POST", f"{api.line}/demands", {"name": "x", "pattern": pattern}, 422)
    upload(api, "demand-files", TABLE, 422, pattern="{")
    upload(api_as("viewer"), "demand-files", TABLE, 403)

    assert (problem["row"], problem["column"]) == (4, "passengers")
    assert api.get(f"{api.line}/demands") == []


def test_a_proposal_runs_once_and_leaves_a_sound_draft(api):
    body = {"timetable": small_draft(api), "demand": upload(api, "demand-files", TABLE, 201)["id"]}
    job = ask(api, **body)["id"]
    assert ask(api, **body)["id"] == job

    proposals.work(job)
    proposals.work(job)

    (done,) = api.get(f"{api.line}/proposals")
    report, draft = done["report"], api.get(f"/timetables/{done['draft']}")
    assert (done["state"], done["demand"], report["verdict"]) == ("done", "Fair day", "gain")
    assert report["after"]["left_behind"] < report["before"]["left_behind"]
    assert (draft["trip_count"], draft["conflicts"]) == (report["after"]["trips"], [])
    assert len(api.get(f"{api.line}/timetables")) == 2
    api("DELETE", f"/timetables/{draft['id']}", status=204)
    assert api.get(f"/proposals/{job}")["draft"] is None


def test_connections_are_read_and_passed_on_in_a_goal(api):
    found = upload(api, "connections", b"station,arrival\nCedar Park,09:00\n", 200)
    goal = {"kind": "connections", "connections": found["connections"], "walk_s": 60}

    proposals.work(job := ask(api, goal=goal, timetable=small_draft(api))["id"])

    report = api.get(f"/proposals/{job}")["report"]
    assert [report[day]["transfers"]["missed"] for day in ("before", "after")] == [1, 0]


def test_jobs_are_limited_in_number_and_time_and_can_be_cancelled(api, api_as, monkeypatch):
    draft = small_draft(api)
    slow, cancelled, *_ = (ask(api, timetable=draft, seed=seed)["id"] for seed in range(4))
    ask(api, 429, timetable=draft, seed=9)
    api_as("dispatcher")("POST", f"/proposals/{cancelled}/cancel", status=403)
    api("POST", f"/proposals/{cancelled}/cancel")
    monkeypatch.setattr(proposals, "LONGEST_S", 0)

    proposals.work(slow)
    proposals.work(cancelled)

    assert "took over" in api.get(f"/proposals/{slow}")["problems"][0]["cause"]
    assert api.get(f"/proposals/{cancelled}")["state"] == "cancelled"
    assert len(api.get(f"{api.line}/timetables")) == 1


def test_a_wish_that_cannot_be_met_is_refused_at_once(api, api_as):
    draft = small_draft(api)
    for body in (
        {},
        {"timetable": draft + 1},
        {"timetable": draft, "demand": 99},
        {"timetable": draft, "goal": {"kind": "surge", "station": "Z"}},
        {"timetable": draft, "goal": {"kind": "peaks", "max_headway_s": 90}},
    ):
        ask(api, 422, **body)
    ask(api_as("dispatcher"), 403, timetable=draft)

    assert api.get(f"{api.line}/proposals") == []

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from backend.plans import trips
from tests.support.plans import SEVEN, trip

HEADER = "trip,service,station,arrival,departure\n"
ONE, TWO = trip("001"), trip("002", SEVEN + 900, "CBA")


def sheet(count):
    rows = (
        f"{n:03},,A,,{6 + n // 6}:{n % 6}0\n{n:03},,B,{6 + n // 6}:{n % 6}4,\n"
        for n in range(count)
    )
    return (HEADER + "".join(rows)).encode()


def test_an_upload_is_stored_checked_and_listed(api):
    draft = api.upload(f"{HEADER}007,,ash grove,,7:00\n007,,桦山,7:00:10,\n".encode(), "周一.csv")

    assert (draft["name"], draft["updated_by"], draft["revision"]) == ("周一", "planner", None)
    assert [call["station"] for call in draft["trips"][0]["calls"]] == ["A", "B"]
    assert [(c["kind"], c["trips"]) for c in draft["conflicts"]] == [("running_time", ["007"])]
    assert api.get(f"/timetables/{draft['id']}") == draft
    (summary,) = api.get(f"{api.line}/timetables")
    details = {"trips", "conflicts", "conflict_count", "trains"}
    assert summary == {key: draft[key] for key in draft.keys() - details}


def test_only_the_earliest_conflicts_are_listed_but_all_are_counted(api, monkeypatch):
    path = api.draft(*(trip(str(n), SEVEN + 900 * n, run_s=20) for n in range(3)))
    every = api.get(path)["conflicts"]
    monkeypatch.setattr("backend.plans.api.drafts.MAX_CONFLICTS", 2)

    for answer in (api.get(path), api.patch(path, 2, name="Renamed")):
        assert (answer["conflicts"], answer["conflict_count"]) == (every[:2], len(every))
    assert len(every) >= 6


def test_a_bad_file_lists_every_problem_and_stores_nothing(api):
    bad = f"{HEADER}1,,A,,7:00\n1,,Birch Hil,7:04,7:05\n1,,C,7:61,\n".encode()

    problems = api.upload(bad, status=422)["problems"]

    assert [(each["row"], each["column"]) for each in problems] == [(3, "station"), (4, "arrival")]
    assert all(each["suggestion"] and each["code"] for each in problems)
    for data in (
        b"",
        b"\0" * 99,
        b"PK\x03\x04 torn",
        b"[[[",
        sheet(1).replace(b"000", b"9" * 5000),
    ):
        assert api.upload(data, status=422)["problems"]
    for field in ("name", "date", "sheet", "route"):
        assert api.upload(sheet(1), status=422, **{field: "a\0b"})["problems"]
    assert api.get(f"{api.line}/timetables") == []


def test_the_number_of_queries_does_not_grow_with_the_draft(api):
    def queries(count):
        with CaptureQueriesContext(connection) as upload:
            path = f"/timetables/{api.upload(sheet(count))['id']}"
        with CaptureQueriesContext(connection) as patch:
            api.patch(path, 1, put=[ONE], delete=["000"])
        with CaptureQueriesContext(connection) as read:
            api.get(path)
        with CaptureQueriesContext(connection) as listing:
            api.get(f"{api.line}/timetables")
        return [len(each) for each in (upload, patch, read, listing)]

    queries(1)  # loads the line
    assert queries(2) == queries(60) == [10, 17, 5, 3]


def test_an_edit_answers_with_the_conflicts_that_it_makes_and_mends(api):
    draft = api.draft(ONE, TWO)

    clash = api.patch(draft, 2, put=[trip("003", SEVEN + 10)])
    mended = api.patch(draft, 3, delete=["003"], name="Mended")

    assert ["001", "003"] in [conflict.get("trips") for conflict in clash["conflicts"]]
    assert (mended["version"], mended["conflicts"], mended["merged"]) == (4, [], False)
    assert (api.get(draft)["trips"], api.get(draft)["name"]) == ([ONE, TWO], "Mended")


def test_edits_of_different_trips_merge(api, api_as):
    draft, mine, theirs = api.draft(ONE, TWO), trip("001", SEVEN - 60), trip("002", SEVEN + 960)

    assert not api_as("admin").patch(draft, 2, put=[theirs])["merged"]
    assert api.patch(draft, 2, put=[mine])["merged"]

    assert api.get(draft)["trips"] == [mine, theirs]


@pytest.mark.parametrize(
    ("first", "second", "named"),
    [
        ({"put": [trip("001", 1000)]}, {"put": [trip("001", 2000), trip("9")]}, ["001"]),
        ({"put": [trip("001", 1000)]}, {"delete": ["001"]}, ["001"]),
        ({"delete": ["001"]}, {"put": [trip("001", 2000)]}, ["001"]),
        ({"put": [trip("new", 1000)]}, {"put": [trip("new", 2000)]}, ["new"]),
        ({"name": "Theirs"}, {"name": "Mine"}, []),
    ],
)
def test_edits_of_the_same_thing_never_overwrite_each_other(api, api_as, first, second, named):
    draft = api.draft(ONE, TWO)
    api_as("admin").patch(draft, 2, **first)
    before = api.get(draft)

    refusal = api.patch(draft, 2, status=409, **second)

    assert (refusal["trips"], refusal["by"], refusal["version"]) == (named, "admin", 3)
    assert api.patch(draft, 2, **first)["version"] == 3  # sending the same again is harmless
    assert api.get(draft) == before


def test_a_bad_edit_is_explained_and_changes_nothing(api, monkeypatch):
    draft = api.draft(ONE)
    before = api.get(draft)
    monkeypatch.setattr(trips, "MAX_TRIPS", 2)

    for edit, cause in (
        ({"put": [trip("a\0")]}, "NUL"),
        ({"put": [trip("")]}, "id of its own"),
        ({"put": [TWO, TWO]}, "id of its own"),
        ({"put": [trip("x" * 9000)]}, "at most 100"),
        ({"put": [trip("x", stations="ABZ")]}, "call 3: the line has no station 'Z'"),
        ({"put": [trip("x", 10**30)]}, "48:00:00"),
        ({"put": [trip("x", -1)]}, "48:00:00"),
        ({"put": [ONE | {"calls": []}]}, "needs 2 to"),
        ({"put": [ONE], "delete": ["001"]}, "both"),
        ({"put": [TWO, trip("x")]}, "may have 2 trips"),
        ({"name": " "}, "characters"),
        ({"version": 10**30}, "version"),
        ({"version": 3}, "only reached version 2"),
        ({"puts": []}, "unknown field"),
    ):
        assert cause in api("PATCH", draft, {"version": 2} | edit, 422)["detail"]
    for body in (b"{", b"\xff", b'{"version": 2, "name": "\\ud800"}', b"[" * 100_000):
        api("PATCH", draft, body, 422)
    api.get(f"/timetables/{10**30}", 404)
    assert api.get(draft) == before


def test_trips_that_cannot_run_are_kept_as_conflicts(api):
    timeless = {"id": "t", "calls": [{"station": "A"}, {"station": "B"}]}
    draft = api.draft(trip("b", run_s=-100), trip("r", stations="ACB"), timeless)

    found = {(each["kind"], *each["trips"]) for each in api.get(draft)["conflicts"]}

    assert found >= {("no_route", "b"), ("no_route", "t")}
    assert "trip b" in api.publish(draft, 422)["detail"]
    for form in ("csv", "xlsx", "json", "gtfs", "graph"):
        assert api.client.get(f"/api/v1{draft}/export?form={form}").status_code in (200, 422)


def test_a_copy_is_a_draft_of_its_own(api):
    draft, new = api.draft(ONE, TWO), f"{api.line}/drafts"
    revision = api.publish(draft)
    api.patch(draft, 2, delete=["002"])

    copy = api("POST", new, {"name": "Copy", "copy_of": revision["timetable"]}, 201)
    older = api("POST", new, {"name": "Old", "revision": revision["id"]}, 201)
    api("DELETE", f"/timetables/{copy['id']}", status=204)

    assert (copy["trips"], older["trips"], api.get(draft)["trips"]) == ([ONE], [ONE, TWO], [ONE])
    api("POST", new, {"name": "Gone", "copy_of": copy["id"]}, 422)


def test_everyone_reads_and_only_planners_write(api, api_as):
    draft, dispatcher = api.draft(ONE), api_as("dispatcher")
    revision = f"/revisions/{api.publish(draft)['id']}"
    job = f"/rehearsals/{api('POST', f'{draft}/rehearsals', status=202)['id']}"

    for path in (draft, revision, job, f"{api.line}/calendar", f"{api.line}/revisions"):
        assert dispatcher.get(path) == api.get(path)
    dispatcher.upload(sheet(1), status=403)
    for method, path in (
        ("POST", f"{api.line}/drafts"),
        ("PUT", f"{api.line}/calendar"),
        ("PATCH", draft),
        ("DELETE", draft),
        ("POST", f"{draft}/rehearsals"),
        ("POST", f"{draft}/revisions"),
        ("POST", f"{job}/cancel"),
        ("POST", f"{revision}/rollback"),
    ):
        dispatcher(method, path, {}, 403)


def test_a_generated_service_keeps_its_headways_and_has_no_conflict(api):
    periods = [
        {"from_s": SEVEN, "until_s": SEVEN + 1200, "headway_s": 600},
        {"from_s": SEVEN + 1200, "until_s": SEVEN + 3000, "headway_s": 900},
    ]
    wish, url = {"between": ["A", "C"], "prefix": "P", "periods": periods}, f"{api.line}/services"

    made = api("POST", url, wish)["trips"]
    least = {(t["from"], t["to"]): t["seconds"] for t in api.get(f"{api.line}/running-times")}

    starts = [(t["id"], t["calls"][0]["station"], t["calls"][0]["departure_s"]) for t in made]
    assert starts[:2] == [("P0001", "A", SEVEN), ("P0002", "C", SEVEN)]
    assert [time_s - SEVEN for *_, time_s in starts[::2]] == [0, 600, 1200, 2100]
    assert api("POST", url, wish | {"both_ways": False})["trips"] == made[::2]
    assert list(least) == [("A", "B"), ("B", "A"), ("B", "C"), ("C", "B")]
    assert 1 < (made[0]["calls"][1]["arrival_s"] - SEVEN) / least["A", "B"] < 1.1
    assert api.get(api.draft(*made))["conflicts"] == []
    for change, cause in (
        ({"between": ["A", "Z"]}, "no station 'Z'"),
        ({"between": ["A", "A"]}, "two different"),
        ({"periods": periods * 2}, "begins before"),
        ({"periods": [periods[0] | {"until_s": 0}]}, "is not after"),
        ({"periods": [periods[0] | {"headway_s": 0}]}, ">= 60"),
        ({"periods": [periods[0] | {"from_s": 172_700, "until_s": 172_800}]}, "48:00:00"),
    ):
        assert cause in api("POST", url, wish | change, 422)["detail"]


@pytest.mark.parametrize("form", ["csv", "xlsx", "json", "gtfs"])
def test_an_export_uploads_again_unchanged(api, form):
    given = [trip("=1+1"), trip("<b>007", 86_300, "CBA")]
    draft = api.draft(*given, name='../a"; <i>周一')

    for path in (draft, f"/revisions/{api.publish(draft)['id']}"):
        answer = api.client.get(f"/api/v1{path}/export", {"form": form, "language": "zh-hans"})

        assert answer["Content-Disposition"].startswith("attachment; filename*=utf-8''_a____i_%E5")
        assert api.upload(answer.content)["trips"] == given

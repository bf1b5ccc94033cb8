"""The list of tests, users' files, and the jobs. The Chromium tests use the real workers."""

import json

from backend.acceptance import catalogue, runs
from backend.accounts.models import User
from twin.formats.scenario import read_suite

TESTS, RUNS = "/api/v1/twins/demo/acceptance/tests", "/api/v1/twins/demo/acceptance/runs"
HOLD = """
title = "<b>A hold</b>"
site = "platform"
start = "arrives - 5"

[[step]]
do = { kind = "platform.hold", platform = "$platform" }
trigger = true
expect = { within = 1, that = "platform.hold == 'dispatcher'" }
"""


def start(client, *tests, **options):
    return client.post(RUNS, {"tests": tests, **options}, "application/json")


def finished(client, *tests, **options):
    job = start(client, *tests, **options).json()["id"]
    runs.work(job)
    runs.work(job)  # a second delivery does nothing
    return client.get(f"/api/v1/acceptance/runs/{job}").json()


def test_a_viewer_runs_tests_and_reads_checks_record_and_results(viewer, upload):
    own = upload(HOLD).json()["key"]
    wrong = upload(HOLD.replace("'dispatcher'", "'wind'"), "wrong.toml").json()["key"]
    listed = {each["key"]: each for each in viewer.get(TESTS).json()}

    job = finished(viewer, "DB61-6.35", own, wrong, controls=True)

    assert list(listed) == [*(scenario.id for scenario in read_suite()), own, wrong]
    fire = listed["DB61-6.35"]
    assert (fire["standard"], fire["clause"], fire["hostable"]) == ("DB61", "6.35", True)
    assert (job["state"], job["progress"], viewer.get(RUNS).json()) == ("done", 1, [job])
    assert [(each["passed"], each["control_failed"]) for each in job["verdicts"]] == [
        (True, True),
        (True, True),
        (False, True),
    ]
    path = f"/api/v1/acceptance/runs/{job['id']}"
    check = viewer.get(f"{path}/tests/{wrong}").json()["cases"][0]["checks"][0]
    assert check["passed"] is False
    assert "dispatcher" in check["observed"]
    record = viewer.get(f"{path}/record").text
    assert "&lt;b&gt;A hold" in record
    assert fire["title"]["zh"] in record
    results = json.loads(viewer.get(f"{path}/results.json").content)
    assert [each["id"] for each in results] == ["DB61-6.35", "mine", "wrong"]


def test_a_mistake_names_its_step_and_field_and_leaves_the_stored_file(viewer, upload, program):
    key = upload(HOLD).json()["key"]

    for text, place, cause in (
        (HOLD.replace("= true", "= 3"), "step 1", "trigger"),
        (HOLD.replace("platform.hold ==", "platform.held =="), "step 1, expect 1", "that"),
        (HOLD.replace("<b>", "\\u0000"), "file", "NUL"),
        (HOLD + "#" * catalogue.MAX_FILE_BYTES, "file", "100 kB"),
        ("[[step", "", "TOML"),
    ):
        answer = upload(text)
        problem = answer.json()["problems"][0]
        assert answer.status_code == 422
        assert (place in problem["place"], cause in problem["cause"]) == (True, True), problem

    assert catalogue.find(User.objects.get(), key).title.en == "<b>A hold</b>"
    assert upload(HOLD.replace("A hold", "Again")).json()["key"] == key
    other = program("admin")
    assert start(other, key).status_code == 422
    deletions = [each.delete(f"/api/v1/acceptance/tests/{key}") for each in (other, viewer)]
    assert [each.status_code for each in deletions] == [404, 204]


def test_what_cannot_run_fails_the_job_but_not_the_other_tests(viewer, upload, monkeypatch):
    stranger = upload(HOLD.replace('"$platform"', '"Nowhere"')).json()["key"]
    endless = upload(HOLD, "endless.toml").json()["key"]
    monkeypatch.setattr(runs, "LONGEST_UPLOAD_S", 0)

    job = finished(viewer, stranger, endless, "DB61-6.35")

    assert job["state"] == "failed"
    assert job["verdicts"] == [{"test": "DB61-6.35", "passed": True, "control_failed": None}]
    unknown, slow = job["problems"]
    assert ("step 1" in unknown["place"], "'Nowhere'" in unknown["cause"]) == (True, True)
    assert "takes over 0 s" in slow["cause"]


def test_runs_are_limited_and_cancelled_only_by_their_user(viewer, program):
    first, same, second, third = (start(viewer, f"DB61-6.{n}") for n in (1, 1, 2, 3))
    cancel = f"/api/v1/acceptance/runs/{first.json()['id']}/cancel"

    assert (first.json(), second.status_code, third.status_code) == (same.json(), 202, 429)
    assert start(viewer, "DB61-9").json()["problems"][0]["place"] == "test 'DB61-9'"
    assert program("dispatcher").post(cancel).status_code == 403
    assert viewer.post(cancel).json()["state"] == "cancelled"
    runs.work(first.json()["id"])
    assert viewer.post(cancel).json()["verdicts"] == []
    everything = viewer.post(RUNS, {}, "application/json").json()
    assert len(everything["tests"]) == len(read_suite())

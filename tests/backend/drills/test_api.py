"""Instructors' drills over REST. The Chromium test uses the real batch worker."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from backend.drills import catalogue, rehearsals, store
from tests.support.drill_files import SMALL
from twin.errors import InputError

DRILLS, REHEARSALS = "/api/v1/drills", "/api/v1/twins/demo/drill-rehearsals"
JSON = "application/json"


@pytest.fixture
def instructor(program):
    return program("instructor")


def create(client, text=SMALL):
    return client.post(DRILLS, {"text": text}, JSON)


def change(client, key, version, text):
    return client.put(f"{DRILLS}/{key}", {"text": text, "version": version}, JSON)


def test_a_drill_with_mistakes_is_kept_but_runs_only_once_it_is_mended(instructor):
    stored = create(instructor, SMALL.replace("limit = 60", "limit = -1")).json()
    key = stored["key"]

    listed = instructor.get(DRILLS).json()
    assert [each["shipped"] for each in listed] == [True] * 6 + [False]
    assert (listed[-1]["valid"], listed[-1]["title"]["en"]) == (False, "<b>The gap</b>")
    assert stored["problems"][0]["cause_zh"].startswith("limit：须为 1 至")
    assert key not in [entry.key for entry in catalogue.entries()]
    with pytest.raises(InputError, match="limit"):
        catalogue.find(key)

    assert change(instructor, key, 1, SMALL).json()["problems"] == []
    assert catalogue.entries()[-1].drill == catalogue.find(key)
    assert (catalogue.find(key).id, catalogue.find(key).limit_s) == (key, 60)


def test_two_editors_do_not_overwrite_or_delete_each_others_work(instructor, program):
    key, admin = create(instructor).json()["key"], program("admin")
    theirs = SMALL + "# theirs\n"

    assert [change(admin, key, 1, theirs).json()["version"] for _ in range(2)] == [2, 2]
    for refused in (
        change(instructor, key, 1, SMALL + "# mine\n"),
        instructor.delete(f"{DRILLS}/{key}?version=1"),
    ):
        assert (refused.status_code, refused.json()["by"]) == (409, "admin")
    assert instructor.get(f"{DRILLS}/{key}").json()["text"] == theirs
    assert instructor.delete(f"{DRILLS}/{key}?version=2").status_code == 204
    assert change(admin, key, 2, SMALL).status_code == 404


def test_a_shipped_drill_cannot_be_changed(instructor):
    assert change(instructor, "rescue", 0, SMALL).status_code == 404
    assert instructor.delete(f"{DRILLS}/rescue?version=0").status_code == 404
    assert instructor.get(f"{DRILLS}/rescue").json()["document"]["title"]["zh"] == "列车救援"


def test_the_check_writes_the_forms_document_into_the_text(instructor):
    def check(**draft):
        return instructor.post(f"{DRILLS}/check", draft, JSON)

    document = check(text=SMALL).json()["document"] | {"pass_mark": 101}
    checked = check(text=SMALL, document=document).json()

    assert "# It trips" in checked["text"]
    assert checked["document"] == document
    assert [problem["cause"][:9] for problem in checked["problems"]] == ["pass_mark"]
    assert check(text="[[step").json()["document"] is None
    assert check(text="[[step", document=document).status_code == 422


def test_an_upload_is_read_in_any_encoding_and_only_text_is_kept(instructor, monkeypatch):
    def upload(data):
        return instructor.post(f"{DRILLS}/upload", {"file": SimpleUploadedFile("a.toml", data)})

    assert upload(SMALL.replace("\n", "\r\n").encode("utf-16")).json()["text"] == SMALL
    assert upload(b"[[step").json()["problems"][0]["place"] == "end of document"
    assert [upload(data).status_code for data in (b"", b"PK\x03\x04", b"#" * 100_001)] == [422] * 3
    monkeypatch.setattr(store, "MOST_FILES", 2)
    assert create(instructor).status_code == 429


def test_trainees_see_no_drill(runner, program):
    trainee = program("dispatcher")
    read = DRILLS, f"{DRILLS}/rescue", f"{DRILLS}/vocabulary", "/api/v1/drill-rehearsals/1"
    written = DRILLS, f"{DRILLS}/check", REHEARSALS

    answers = [*map(trainee.get, read), *(trainee.post(p, {"text": SMALL}, JSON) for p in written)]
    answers += change(trainee, "own-1", 1, SMALL), trainee.delete(f"{DRILLS}/own-1?version=1")

    assert {answer.status_code for answer in answers} == {403}


def test_a_rehearsal_scores_each_response_or_says_why_it_cannot(runner, instructor, program):
    def start(text):
        return instructor.post(REHEARSALS, {"text": text}, JSON)

    def finished(text):
        job = start(text).json()["id"]
        rehearsals.work(job)
        return instructor.get(f"/api/v1/drill-rehearsals/{job}").json()

    job = finished(SMALL)
    failed = finished(SMALL.replace('platform = "$platform", part', 'platform = "Nowhere", part'))
    cancel = f"/api/v1/drill-rehearsals/{start(SMALL).json()['id']}/cancel"

    assert [(each["response"], each["score"]["team"]["passed"]) for each in job["played"]] == [
        ("correct", True),
        ("nothing", False),
    ]
    assert (failed["state"], failed["problems"][0]["place"]) == ("failed", "step 1")
    assert start("limit = 1").status_code == 422
    assert program("admin").post(cancel).status_code == 404
    assert instructor.post(cancel).json()["state"] == "cancelled"

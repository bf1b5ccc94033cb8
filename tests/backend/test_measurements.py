"""Measured samples through the API and in the admin. Every sample here is made up."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from backend.radio import measured_api
from backend.radio.models import Batch, Measurement
from twin.commands import Role

SAMPLES, MEASURED = "/api/v1/lines/yunxi/measurements", "/api/v1/twins/demo/network/measured"
ONE = {"time": "2026-03-01T08:00:00Z", "km": 0.3, "cell": "A01", "rsrp_dbm": -82}
ROWS = [
    f"2026-03-01 08:00:{n:02},K0+{300 + n},{cell},{-80 - n}\n"
    for n in range(10)
    for cell in ("A01", "B01")
]


def send(client, body):
    return client.post(SAMPLES, body, "application/json")


def upload(client, rows=ROWS, name="made-up.csv", encoding="utf-8"):
    data = "".join(["时间,里程,小区,RSRP\n", *rows]).encode(encoding)
    return client.post(SAMPLES, {"file": SimpleUploadedFile(name, data)})


def test_an_upload_is_stored_once_listed_and_deleted(stored_line, program):
    client = program("maintainer")

    first = upload(client, name="<b>路测.csv")
    again = upload(client, ROWS[::-1], "copy.csv", "gb18030")

    batch = first.json()
    assert (first.status_code, again.json()) == (201, batch | {"added": 0})
    assert (batch["name"], batch["count"], batch.pop("added")) == ("<b>路测.csv", 20, 20)
    assert (batch["source"], batch["created_by"]) == ("measured", "maintainer")
    assert (batch["from_time"], batch["to_time"]) == (ONE["time"], "2026-03-01T08:00:09Z")
    assert program("viewer").get(SAMPLES).json() == [batch]
    url = f"/api/v1/measurements/{batch['id']}"
    assert [client.delete(url).status_code for _ in range(2)] == [204, 404]
    assert not Measurement.objects.exists()


def test_single_samples_gather_by_local_day_and_a_list_stands_alone(stored_line, program, settings):
    settings.TIME_ZONE, client = "Asia/Shanghai", program("dispatcher")
    late = ONE | {"time": "2026-03-01T17:00:00Z"}

    answers = [send(client, body).json() for body in (ONE, ONE, ONE | {"km": 1}, late, [late, ONE])]

    assert [(each["name"], each["count"], each["added"]) for each in answers] == [
        ("2026-03-01", 1, 1),
        ("2026-03-01", 1, 0),
        ("2026-03-01", 2, 1),
        ("2026-03-02", 1, 1),
        ("2026-03-01 16:00:00", 2, 2),
    ]


def test_only_the_measuring_roles_change_samples(stored_line, program):
    for role in Role:
        client = program(role)
        may = client.get("/api/v1/me").json()["can_measure"]
        assert send(client, ONE).status_code == (201 if may else 403)
        assert client.delete("/api/v1/measurements/0").status_code == (404 if may else 403)


def test_bad_input_stores_nothing(stored_line, program):
    client = program("admin")

    found = upload(client, [*ROWS, "2026-03-01 09:00,K900+000,A1,-80"]).json()["problems"]

    assert [(each["row"], each["column"]) for each in found] == [(22, "里程"), (22, "小区")]
    for body in (b"", b"{", b"7", b"[" * 5000, b'{"km": 1e999}', b'"\xff"', ONE | {"cell": "\0"}):
        assert send(client, body).status_code == 422, body
    for form in ({}, {"file": "text"}, {"file": SimpleUploadedFile("a.xlsx", b"PK\x03\x04")}):
        assert client.post(SAMPLES, form).status_code == 422
    assert client.post(f"{SAMPLES}?name={'n' * 201}", [ONE], "application/json").status_code == 422
    assert client.post(SAMPLES, b"torn", "multipart/form-data").status_code == 400
    assert client.get("/api/v1/lines/other/measurements").status_code == 404
    assert not Batch.objects.exists()


def test_samples_are_set_beside_the_model_and_thinned_evenly(runner, program, monkeypatch):
    client = program("planner")
    assert client.get(MEASURED).json()["errors"]["rsrp_dbm"]["count"] == 0
    batch = upload(client).json()["id"]
    send(client, ONE | {"cell": "A15"})  # out of reach

    every, chosen = client.get(MEASURED).json(), client.get(MEASURED, {"batch": batch}).json()

    errors = [s["measured"]["rsrp_dbm"] - s["simulated"]["rsrp_dbm"] for s in chosen["samples"]]
    assert (every["total"], chosen["total"], every["errors"]) == (21, 20, chosen["errors"])
    assert chosen["errors"]["rsrp_dbm"]["mean"] == pytest.approx(sum(errors) / 20, abs=0.01)
    assert [each["network"] for each in chosen["samples"]] == ["A", "B"] * 10
    assert client.get(MEASURED, {"batch": 10**30}).status_code == 404

    monkeypatch.setattr(measured_api, "MAX_SAMPLES", 10)
    monkeypatch.setattr(measured_api, "MAX_SHOWN", 5)
    thinned = client.get(MEASURED, {"batch": batch}).json()
    assert (thinned["total"], thinned["errors"]["rsrp_dbm"]["count"]) == (20, 10)
    assert [(each["cell"], each["km"]) for each in thinned["samples"]] == [
        ("A01", 0.3),
        ("B01", 0.302),
        ("A01", 0.304),
        ("B01", 0.306),
        ("A01", 0.308),
    ]


def test_the_admin_shows_samples_and_deletes_a_batch(stored_line, program, signed_in):
    batch = upload(program("maintainer"), name="<i>.csv").json()["id"]
    planner, url = signed_in("planner"), f"/admin/radio/batch/{batch}"

    samples = planner.get("/admin/radio/measurement/", {"batch__id__exact": batch})

    assert (samples.context["cl"].result_count, "<i>" in samples.text) == (20, False)
    assert f"batch__id__exact={batch}" in planner.get(f"{url}/change/").text
    assert "Measured samples: 20" in planner.get(f"{url}/delete/").text
    planner.post(f"{url}/delete/", {"post": "yes"})
    assert not Measurement.objects.exists()

"""The register, the assets' condition and history, and a train's states, over REST."""

import json
from datetime import timedelta
from pathlib import Path

import pytest
from django.utils import timezone

from backend.assets import store, vehicles
from backend.assets.models import StoredRound
from tests.support.live import finish_jump, moving_train, step, submit, take_over

ASSETS = "/api/v1/twins/demo/assets"
UPS = "ups:STC-1"


def jump(runner, seconds):
    submit("clock.jump", t=runner.engine.t + seconds)
    finish_jump(runner)


def dossier(client, asset, **query):
    return client.get(f"{ASSETS}/dossier", {"asset": asset, **query}).json()


def test_an_asset_is_followed_from_its_wear_to_its_repair(runner, program):
    viewer, maintainer = program("viewer"), program("maintainer")
    submit("fault.wear", asset=UPS, hours=1.6)
    jump(runner, 75 * 60)

    found = dossier(viewer, UPS)
    [series] = found["series"]
    assert (found["state"], found["software"]) == ("warning", "2.0.6")
    assert series["values"][-1] == pytest.approx(22.5, abs=1.5)
    assert series["expected"][-1] + series["allowance"] == 20
    assert 0 < series["warning"]["hours_left"] < 1
    assert [alarm["code"] for alarm in found["alarms"]] == ["asset_trend"]
    assert len(dossier(viewer, UPS, hours=0.5)["series"][0]["values"]) in (3, 4)
    assert viewer.get(f"{ASSETS}/condition").json()["wearing"] == {}
    assert list(program("instructor").get(f"{ASSETS}/condition").json()["wearing"]) == [UPS]
    assert max(store.cycles(runner.run).values()) > 10

    runner = take_over()  # it lives those rounds again
    submit("fault.asset", asset=UPS)
    submit("asset.software", "maintainer", asset=UPS, version="2.1.0")
    step(runner)
    assert dossier(viewer, UPS)["series"][0]["times_s"] == series["times_s"]
    assert dossier(viewer, found["asset"]["parent"])["state"] == "failed"

    submit("asset.repair", "maintainer", asset=UPS)
    step(runner)
    found = dossier(maintainer, UPS)
    assert (found["state"], found["software"]) == ("sound", "2.1.0")
    assert [event["kind"] for event in found["events"]] == [
        "fault_ended",
        "asset_repaired",
        "software_changed",
        "fault_started",
    ]
    assert all(alarm["cleared"] for alarm in found["alarms"])


def test_the_register_is_served_once_and_an_unknown_asset_is_named(runner, program):
    client = program("viewer")
    answer = client.get(ASSETS)

    assert {"id": UPS, "name_zh": "不间断电源 STC-1", "measured": True}.items() <= next(
        entry for entry in answer.json() if entry["id"] == UPS
    ).items()
    assert client.get(ASSETS, headers={"If-None-Match": answer["ETag"]}).status_code == 304
    assert dossier(client, "ups:none")["detail"] == "The line has no asset ups:none."
    assert dossier(client, UPS, hours="nan")["problems"][0]["place"] == "hours"


def test_a_units_history_has_the_alarms_of_its_assembly_and_no_others(runner, program):
    train = moving_train(step(runner))
    submit("fault.asset", asset=f"train:{train}/inverter-3")
    step(runner)
    found = [dossier(program("viewer"), f"train:{train}/{part}") for part in ("inverter-3", "ato")]

    assert [[alarm["code"] for alarm in each["alarms"]] for each in found] == [
        ["train_degraded"],
        [],
    ]


def test_readings_are_pruned_by_age_and_by_number(runner):
    jump(runner, 1800)
    ticks = list(StoredRound.objects.order_by("tick").values_list("tick", flat=True))
    StoredRound.objects.filter(tick=ticks[-1]).update(recorded_at=timezone.now() - timedelta(31))

    store.prune(keep=1)

    assert [row.tick for row in StoredRound.objects.all()] == ticks[-2:-1]


def test_a_trains_states_are_made_only_on_request_and_all_have_words(runner, program, monkeypatch):
    client, train = program("viewer"), moving_train(step(runner, 5))
    assert not any(vehicles.reports.read(f"vehicle:{train}", "demo"))

    monkeypatch.setattr(vehicles.time, "sleep", lambda _: step(runner))
    states = client.get(f"/api/v1/twins/demo/vehicles/{train}").json()

    rows = {row["item"]: row["cells"] for rows in states["systems"].values() for row in rows}
    assert rows["speed"][0]["value"] > 30
    assert [cell["car"] for cell in rows["levitation_gap"][:3]] == [1, 1, 2]
    words = json.loads((Path(__file__).parents[2] / "frontend/src/i18n/assets.en.json").read_text())
    assert [i for i in rows if not {f"vehicle_item.{i}", f"quantity.{i}"} & words.keys()] == []
    assert client.get("/api/v1/twins/demo/vehicles/none").status_code == 404

"""Comparisons, with the test as their worker."""

from backend.core import jobs
from backend.whatif import comparisons
from backend.whatif.models import Comparison, Trial
from tests.support.forks import HOLD, RELEASE, give, state_of, thinner_draft
from tests.support.live import finish_jump, step, take_over

HELD = {"name": "Hold", "steps": [{"command": HOLD}, {"after_s": 200, "command": RELEASE}]}


def ask(api, *options, status=202, **body):
    body = {"options": options, "seconds": 60, **body}
    return api("POST", "/twins/demo/comparisons", body, status)


def worked(api, comparison, stopping=lambda: False):
    comparisons.work(Trial.objects.filter(comparison=comparison["id"]).last().pk, stopping)
    return api.get(f"/comparisons/{comparison['id']}")


def test_options_run_beside_no_change_and_each_can_be_watched(planner, runner):
    now, before = step(runner), state_of(runner.engine)
    draft = thinner_draft(planner, runner)
    wrong = {"steps": [{"after_s": 30, "command": RELEASE}]}

    asked = ask(planner, HELD, wrong, {"draft": draft}, seconds=600)
    planner("DELETE", f"/timetables/{draft}", b"", 204)
    done = worked(planner, asked)

    assert (asked["state"], done["state"], done["progress"]) == ("queued", "done", 1)
    calm, held, refused, thin = (option["outcome"] for option in done["options"])
    assert (calm["from_t"], calm["until_t"], calm["punctuality"]) == (now["t"], now["t"] + 600, 1)
    for figure in "train_delay_s", "passenger_waiting_s", "passenger_delay_s":
        assert held[figure] > calm[figure] == refused[figure]
    assert refused["refusals"] == [
        {"step": 0, "t": now["t"] + 30, "refusal": {"blocker": "not_held", "subject": "JH-U"}}
    ]
    assert thin["energy_kwh"] < calm["energy_kwh"]
    assert done["options"][3]["timetable_name"] == "Thin <b>"
    assert state_of(take_over().engine) == before

    for number, outcome in (1, held), (3, thin):
        path = f"/comparisons/{done['id']}/options/{number}/forks"
        fork = take_over(planner("POST", path, b"", 202)["id"])
        give(planner, fork, "clock.jump", t=outcome["until_t"])
        last = finish_jump(fork)
        waited_s = last["passengers"]["waiting_s"] - now["passengers"]["waiting_s"]
        assert waited_s == outcome["passenger_waiting_s"]


def test_no_change_is_run_once_for_an_origin_and_a_time(planner, runner):
    first = worked(planner, ask(planner, HELD))
    origin = first["origin"]["id"]

    again, longer = ask(planner, HELD, origin=origin), ask(planner, origin=origin, seconds=120)

    assert again["options"][0] == first["options"][0]
    assert [each["options"][0]["state"] for each in (again, longer)] == ["done", "queued"]
    assert worked(planner, again)["options"] == first["options"]
    listed = planner.get("/twins/demo/comparisons")
    assert [each["id"] for each in listed] == [longer["id"], again["id"], first["id"]]


def test_a_timetable_that_cannot_be_run_fails_alone(planner, runner):
    calls = [{"station": "YQ", "departure_s": 80_000}, {"station": "LW"}]
    path = planner.draft(*({"id": name, "service": "1", "calls": calls} for name in "ab"))

    done = worked(planner, ask(planner, {"draft": int(path.rpartition("/")[2])}, HELD))

    assert [option["state"] for option in done["options"]] == ["done", "failed", "done"]
    assert done["options"][1]["problems"][0]["place"] == "trip b"


def test_its_owner_can_cancel_it_while_it_runs(planner, api_of, monkeypatch):
    monkeypatch.setattr(jobs, "REPORT_EVERY_S", 0)
    asked, shares = ask(planner, HELD, seconds=600), []
    path = f"/comparisons/{asked['id']}"
    api_of("dispatcher")("POST", f"{path}/cancel", b"", 403)

    def cancel_soon():
        shares.append(planner.get(path)["progress"])
        if len(shares) == 4:
            planner("POST", f"{path}/cancel", b"")
        return False

    ended = worked(planner, asked, cancel_soon)

    assert shares[:4] == [0, 0, 0.05, 0.1]
    assert ended["state"] == "cancelled"
    assert [option["outcome"] for option in ended["options"]] == [None, None]
    api_of("dispatcher")("DELETE", path, b"", 403)
    planner("DELETE", path, b"", 204)
    planner.get(path, 404)


def test_comparisons_have_their_limits(planner, api_of, monkeypatch):
    monkeypatch.setattr(comparisons, "KEPT_PER_USER", 2)
    monkeypatch.setattr(comparisons, "MAX_UNFINISHED", 3)
    assert "options" in ask(planner, *[HELD] * 7, status=422)["detail"]
    assert "seconds" in ask(planner, seconds=5 * 3600, status=422)["detail"]
    assert "options[1].revision" in ask(planner, HELD, {"revision": 999}, status=422)["detail"]

    first = ask(planner)
    origin, viewer = first["origin"]["id"], api_of("viewer")
    ask(planner, origin=origin)
    assert "of yours" in ask(planner, status=429)["detail"]
    ask(viewer, origin=origin)
    ask(viewer, origin=origin, status=429)

    planner("POST", f"/comparisons/{first['id']}/cancel", b"")
    ask(planner, origin=origin)
    assert not Comparison.objects.filter(pk=first["id"]).exists()

"""depot = S1 --- S2 -#- S3 --- S4, paused at 07:20"""

import msgspec
import pytest
from google.transit import gtfs_realtime_pb2 as rt

from backend.foresight import advising, forecasts, tasks
from backend.foresight.models import AdviceJob, Outlook
from backend.live.lease import acquire
from backend.live.models import CommandRecord, LiveTwin
from backend.shadow.runner import runner_for
from tests.support import live
from tests.support.disruptions import SECTION, in_service
from tests.support.shadows import batch_of
from tests.support.twins import must
from twin.commands import traffic as do
from twin.foresight.advice import Advice, Figures, Ranked
from twin.foresight.premises import Act

TWIN = "/api/v1/twins/demo"


def post(client, path, body=None, **headers):
    return client.post(f"{TWIN}/{path}", body or {}, "application/json", headers=headers)


def give(runner, kind, **arguments):
    live.submit(kind, **arguments)
    return live.finish_jump(runner)


def advance(runner, seconds):
    return give(runner, "clock.jump", t=runner.engine.t + seconds)


def worst_update_s(client):
    feed = rt.FeedMessage.FromString(client.get(f"{TWIN}/gtfs-rt/trip-updates").content)
    return max(entity.trip_update.stop_time_update[-1].arrival.delay for entity in feed.entity)


def due():
    Outlook.objects.update(tried_at=None)  # as if it had rested
    return forecasts.claim_due()


def report_of(acts, t):
    option = Ranked((), acts, "better", Figures(0, 0, 0, 0, 0), 0, 1)
    advice = Advice(0, t, 0, [], "passenger_delay", True, True, 1, [option])
    return msgspec.json.encode(advice).decode()


@pytest.fixture
def offered(runner, program):
    """Stores advice on a blockage with the given acts as its one option. Returns where to apply."""

    def offer(*acts):
        job = post(program("dispatcher"), "advice").json()["newest"]["id"]
        report = report_of(acts, runner.engine.t)
        AdviceJob.objects.filter(pk=job).update(state="done", report=report)
        return f"advice/{job}/apply"

    give(runner, "section.block", section=SECTION)
    return offer


def holding(at_t):
    return Act(do.HoldPlatform("S3-D"), at_t), Act(do.ReleasePlatform("S3-D"), at_t + 100, ends=0)


def states(client):
    return [step["state"] for step in client.get(f"{TWIN}/advice").json()["steps"]]


def test_a_forecast_is_due_after_a_command_an_alarm_or_its_interval_and_not_otherwise(runner):
    assert (forecasts.claim_due(), forecasts.claim_due(), due()) == (["demo"], [], [])

    give(runner, "alarm.acknowledge")
    advance(runner, 20)
    assert due() == []
    advance(runner, 15)
    assert due() == ["demo"]
    give(runner, "fault.platform", platform="S2-D", part="gap", seconds=5)
    assert (due(), due()) == (["demo"], [])
    advance(runner, 6)
    assert due() == ["demo"]


def test_trip_updates_follow_the_forecast_and_its_stated_end_until_it_is_stale(runner, program):
    client = program("dispatcher")
    give(runner, "section.block", section=SECTION)
    assert worst_update_s(client) < 30

    assert post(client, "forecast").status_code == 202
    assumed_s = worst_update_s(client)
    [cause] = client.get(f"{TWIN}/forecast").json()["forecast"]["causes"]
    end = {"cause": cause["key"], "ends_t": cause["ends_t"] + 300}
    assert post(program("viewer"), "forecast/ends", end).status_code == 403
    for wrong in ({"cause": "none"}, {"ends_t": 100}, {"ends_t": 80_000}):
        [problem] = post(client, "forecast/ends", end | wrong).json()["problems"]
        assert [problem["place"]] == list(wrong)
    assert post(client, "forecast/ends", end).status_code == 202

    assert assumed_s > 300
    assert worst_update_s(client) == pytest.approx(assumed_s + 300, abs=30)
    advance(runner, 181)
    assert client.get(f"{TWIN}/forecast").json()["fresh"] is False
    assert worst_update_s(client) < 200


def test_a_disruption_is_advised_on_once_without_being_asked(runner, program):
    tasks.look_ahead("demo")
    assert not AdviceJob.objects.exists()

    give(runner, "section.block", section=SECTION)
    tasks.look_ahead("demo")
    tasks.look_ahead("demo")
    advising.work(AdviceJob.objects.get().pk)
    tasks.look_ahead("demo")

    newest = program("viewer").get(f"{TWIN}/advice").json()["newest"]
    assert (newest["state"], newest["stale"], newest["asked_by"]) == ("done", None, None)
    assert newest["advice"]["options"][0]["verdict"] == "better"
    assert AdviceJob.objects.count() == 1


def test_steps_are_given_on_time_in_the_users_name_across_a_restart(runner, offered, program):
    client, at_t = program("dispatcher"), runner.engine.t + 90
    [cause] = forecasts.present("demo").premises.causes
    waits = Act(do.ReleasePlatform("S2-D"), awaits=(cause.key,), ends=2)
    path = offered(*holding(at_t), Act(do.HoldPlatform("S2-D")), waits)

    assert post(client, path, {"option": 0}).status_code == 200
    assert live.step(runner)["held"] == ["S2-D"]
    assert post(client, path, {"option": 0}).json()["result"] == "applied"
    runner = live.take_over()
    assert advance(runner, 900)["held"] == ["S2-D"]  # the assumed end has passed, the blockage not
    give(runner, "section.unblock", section=SECTION)

    assert live.step(runner)["held"] == []
    given = CommandRecord.objects.filter(step__isnull=False).order_by("turn")
    assert {(c.user.username, c.role, c.result) for c in given} == {
        ("dispatcher",) * 2 + ("applied",)
    }
    assert [c.t for c in given][1:3] == [at_t, at_t + 100]
    assert states(client) == ["given"] * 4


def test_a_safety_related_option_takes_two_steps_and_only_from_a_role_that_may(
    runner, offered, program
):
    client = program("dispatcher")
    restore = Act(do.RestoreService(SECTION), runner.engine.t + 600, ends=0)
    path = offered(Act(do.SingleTrack(SECTION)), restore)

    assert post(program("station_operator"), path, {"option": 0}).status_code == 403
    assert post(client, path, {"option": 1}).status_code == 422
    first = post(client, path, {"option": 0})
    assert (first.status_code, states(client)) == (428, [])
    assert post(client, path, {"option": 0}, Confirmation="guess").status_code == 409
    second = post(client, path, {"option": 0}, Confirmation=first.json()["confirmation"])

    assert (second.status_code, states(client)) == (200, ["given", "waiting"])
    assert live.step(runner)["controls"]["diversions"][0]["by"] == "single_track"

    assert post(client, "advice/call-off").status_code == 200
    assert "diversions" not in live.step(runner)["controls"]


def test_a_cancelled_step_is_never_given_nor_is_the_one_that_would_end_it(runner, offered, program):
    client = program("dispatcher")
    steps = post(client, offered(*holding(runner.engine.t + 90)), {"option": 0}).json()["steps"]
    cancel = f"advice/steps/{steps[0]['id']}/cancel"

    assert post(program("viewer"), cancel).status_code == 403
    assert [post(client, cancel).status_code for _ in range(2)] == [200, 409]

    advance(runner, 300)
    assert states(client) == ["cancelled", "dropped"]
    assert not CommandRecord.objects.filter(body__kind="platform.hold").exists()


def test_stale_advice_is_refused_with_the_reason(runner, offered, program):
    client = program("dispatcher")
    give(runner, "fault.platform", platform="S4-U", part="gap", seconds=5)
    post(client, "forecast")
    end = {"cause": forecasts.present("demo").premises.causes[0].key}
    changes = {
        "changed": lambda: advance(runner, 6),
        "revised": lambda: post(client, "forecast/ends", end),
        "commanded": lambda: give(runner, "platform.skip", platform="S2-U"),
        "old": lambda: advance(runner, 140),  # too late for the hold
        "restarted": lambda: advance(runner, -1200),
    }
    for reason, change in changes.items():
        path = offered(*holding(runner.engine.t + 90))
        change()

        answer = post(client, path, {"option": 0})

        assert (answer.status_code, answer.json()["result"]) == (409, reason)
    assert states(client) == []


def test_a_shadow_is_forecast_from_what_was_observed_and_takes_no_advice(runner, program):
    admin, real, path = program("admin"), in_service(), "/api/v1/twins/real"
    admin.post("/api/v1/shadows", {"id": "real", "line": real.line.id}, "application/json")
    LiveTwin.objects.update(leased_until="2000-01-01T00:00Z")
    shadow = runner_for(acquire("real"))
    must(real, "platform.hold", platform="S2-D")
    for _ in range(22):
        real.run_for(20)
        admin.post(f"{path}/reports", batch_of(real), "application/json")
        while live.step(shadow)["t"] < real.t:
            pass

    admin.post(f"{path}/forecast")
    admin.post(f"{path}/advice")
    job = AdviceJob.objects.get(twin="real")
    report = report_of(holding(real.t + 90), real.t)
    AdviceJob.objects.update(state="done", report=report)
    answer = admin.post(f"{path}/advice/{job.pk}/apply", {"option": 0}, "application/json")

    late_s = admin.get(f"{path}/forecast").json()["forecast"]["worst_delay_s"]
    assert 200 < late_s < 600
    assert (answer.status_code, answer.json()["blocker"]) == (409, "shadow_twin")
    assert admin.delete("/api/v1/shadows/real").status_code == 204

from collections import Counter
from datetime import timedelta
from functools import cache

import pytest
from django.db.models import F

from backend.accounts.models import Share
from backend.live import scripts
from backend.live.models import Sandbox
from backend.sandboxes import lifecycle
from backend.sharing import tours_api
from tests.support.lines import three_stations
from tests.support.live import step, take_over
from tests.support.twins import demo
from twin.formats.tours import FIRST_DEPARTURE_S, read_tours
from twin.scenario.suite import prepare
from twin.scenario.venue import Venue

FRAMES_PER_S = 5


@cache
def venue():
    return Venue(demo()[0], first_s=FIRST_DEPARTURE_S)


def start(client, tour, **more):
    return client.post("/api/v1/twins/demo/tours", {"tour": tour, **more}, "application/json")


def pass_time(**time):
    earlier = {name: F(name) - timedelta(**time) for name in ("created_at", "seen_at")}
    Sandbox.objects.update(**earlier)


@pytest.mark.parametrize("tour", read_tours(), ids=lambda tour: tour.id)
def test_a_tour_is_true_and_can_be_read_in_three_minutes(tour):
    engine, playing = prepare(venue(), tour)
    script, frames = scripts.Script(engine, scripts.pack(playing, tour=True)), Counter()
    while not script.done:
        frames[script.view(by_hand=False).caption] += 1
        if (tick := script.idle_until()) is None:
            script.show(script.dull_speed())
        else:
            script.run_to(tick)
            script.linger()

    assert [check for check in script.view(by_hand=False).checks if not check.passed] == []
    assert len(frames) == len(playing.case.steps) + 1
    assert [text.en for text, shown in frames.items() if shown < scripts.reading_frames(text)] == []
    assert all(text.zh != text.en for text in frames)
    assert frames.total() <= 180 * FRAMES_PER_S


def test_the_tours_that_a_line_cannot_host_are_known_before_one_is_chosen(guest):
    small = Venue(three_stations(), first_s=FIRST_DEPARTURE_S)
    reasons = {tour.id: tour.reason.en for tour in tours_api.unfit_tours(small)}

    assert guest.get("/api/v1/twins/demo/tours/unfit").json() == []
    assert "long enough for two coupled units" in reasons["coupling"]
    assert "wake-up" not in reasons


def test_a_guests_tour_runs_beside_the_twin_for_that_link_alone(guest, invite, runner):
    before, name = step(runner), start(guest, "fire").json()["id"]
    assert lifecycle.prepare(name)
    step(take_over(name), 60)
    seen, after = guest.get(f"/api/v1/twins/{name}/state").json(), step(runner)

    assert guest.get(f"/api/v1/tours/{name}").json()["state"] == "ready"
    assert "train_fire" in [alarm["code"] for alarm in seen["alarms"]]
    assert (seen["sandbox"]["owner"], seen["sandbox"]["scenario"]["camera"]) == (None, "chase")
    assert (after["faults"], after["t"]) == ([], pytest.approx(before["t"] + 0.2))
    assert invite().get(f"/api/v1/twins/{name}/state").status_code == 404
    pause = guest.post(
        f"/api/v1/twins/{name}/commands", {"kind": "clock.pause"}, "application/json"
    )
    assert pause.status_code == 403

    Share.objects.filter(pk=guest.link["id"]).delete()
    lifecycle.sweep()
    assert not Sandbox.objects.exists()


def test_guests_share_a_few_places_and_leave_the_rest(guest, invite, maker):
    other = invite()
    fire = start(guest, "fire").json()
    assert start(guest, "fire").json() == fire
    assert [start(guest, tour).status_code for tour in ("radio", "coupling")] == [202, 429]
    assert [start(other, tour).status_code for tour in ("radio", "coupling")] == [202, 429]
    assert start(guest, "coupling", share=guest.link["id"]).status_code == 403
    assert "wake-up" in start(guest, "none").json()["detail"]

    for tour in "radio", "coupling":
        assert start(maker, tour, share=guest.link["id"]).status_code == 202
        assert start(maker, tour).status_code == 202
    assert (Sandbox.objects.filter(presented=True).count(), Sandbox.objects.count()) == (1, 6)

    pass_time(seconds=11)
    guest.get(f"/api/v1/tours/{fire['id']}")
    assert start(guest, "coupling").status_code == 202  # in place of the one that nobody watches
    assert start(guest, "fire").json() == fire  # with no place left, it is joined

    Sandbox.objects.update(created_at=F("created_at") - lifecycle.LINK_TOUR)
    lifecycle.sweep()
    assert list(Sandbox.objects.values_list("share", flat=True)) == [None, None]

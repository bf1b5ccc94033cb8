"""Wear, what it does, and the warnings that come before it fails."""

import numpy as np
import pytest

from tests.support.twins import alarms, events, must, run_until
from tests.support.wear import busiest, in_service, trend_alarms, wear_out
from twin.engine import Twin
from twin.maintenance.trends import SURE, Trends, TrendsState
from twin.maintenance.vehicle_states import vehicle_states


def readings(twin, asset, quantity):
    """The values of the rounds not yet taken."""
    index = [(a.id, q) for a, q in twin.maintenance.inventory.gauges.all].index((asset, quantity))
    values = np.array([each.readings.values[index] for each in twin.monitoring.take_rounds()])
    return values[~np.isnan(values)]


def running_train(twin):
    run_until(twin, lambda: any(train.speed_mps > 15 for train in twin.view().trains))
    return max(twin.view().trains, key=lambda train: train.speed_mps).id


def states(twin, train):
    found = vehicle_states(twin.maintenance, twin.train_view(train))
    return {row.item: row.cells for rows in found.systems.values() for row in rows}


def test_a_slowly_degrading_switch_warns_before_it_fails():
    twin = in_service()
    switch = busiest(twin, "switch")

    warning, lead_h = wear_out(twin, switch, hours=5)

    assert lead_h > 2
    assert warning.params["hours_left"] == pytest.approx(
        lead_h, rel=2 / SURE
    )  # two standard errors
    assert warning.params["cycles_left"] == pytest.approx(8 * lead_h, rel=0.4)  # 4 trains an hour
    assert [event.params["subject"] for event in trend_alarms(twin)] == [switch]
    assert ("switch_undetected", switch.removeprefix("switch:")) in alarms(twin)
    assert ("asset_trend", switch) not in alarms(twin)
    throws_s = readings(twin, switch, "throw_time")
    assert (throws_s[0], throws_s[-1]) == (pytest.approx(15, abs=0.5), pytest.approx(19.8, abs=0.6))

    must(twin, "fault.clear")
    twin.run_for(1200)
    assert readings(twin, switch, "throw_time")[-1] == pytest.approx(15, abs=0.5)


def test_a_healthy_week_gives_no_warning():
    twin = in_service(until_h=8)
    twin.run_for(7 * 86_400)

    assert twin.monitoring.cycles()[busiest(twin, "switch")] > 100
    assert trend_alarms(twin) == []


def test_the_other_gauges_warn_too_and_of_no_sound_asset():
    twin = in_service()
    train = busiest(twin, "door").partition("/")[0]
    parts = "ato", "levitation_unit-3", "battery", "modem-B"
    worn = {busiest(twin, "door"), busiest(twin, "platform_door"), "ups:STC-1"}
    worn |= {f"cell:{twin.line.cells[0].id}", *(f"{train}/{part}" for part in parts)}
    for asset in sorted(worn):
        must(twin, "fault.wear", asset=asset, hours=6)
    twin.run_for(5 * 3600)

    assert {subject for code, subject in alarms(twin) if code == "asset_trend"} == worn
    assert events(twin, "fault_started") == []

    must(twin, "asset.repair", asset=train)
    left = {subject for code, subject in alarms(twin) if code == "asset_trend"}
    assert left == twin.maintenance.report().wearing.keys() == {a for a in worn if train not in a}


def test_a_worn_switch_and_a_worn_door_really_take_longer():
    twin = in_service()
    switch, door = busiest(twin, "switch"), busiest(twin, "platform_door")
    platform = twin.maintenance.inventory.register.by_id[door].owner
    for asset in (switch, door):
        must(twin, "fault.wear", asset=asset, hours=0.2)
    twin.run_for(360)
    for asset in (switch, door):  # halfway, and from now on hardly at all
        must(twin, "fault.wear", asset=asset, hours=8000)

    def lasts_s(holds):
        run_until(twin, lambda: not holds())
        run_until(twin, holds)
        began_s = twin.t
        run_until(twin, lambda: not holds())
        return twin.t - began_s

    row = twin.atlas.world.switches[twin.locks.restrictions.switches[switch.partition(":")[2]]]
    cycles = lambda: [unit.state.doors for unit in twin.units if unit.state.doors]  # noqa: E731
    assert lasts_s(lambda: row["settled_tick"] > twin.tick) == pytest.approx(15 + 2.5, abs=0.2)
    closing_s = lasts_s(lambda: any(c.platform == platform and c.locked_tick for c in cycles()))
    assert closing_s == pytest.approx(3.5 + 1, abs=0.2)


def test_wear_and_its_warning_go_on_from_a_checkpoint_as_they_would_have():
    twin = in_service()
    train = busiest(twin, "door").partition("/")[0]
    for asset in (busiest(twin, "switch"), f"{train}/ato", f"cell:{twin.line.cells[0].id}"):
        must(twin, "fault.wear", asset=asset, hours=2)
    twin.run_for(3333)
    copy = Twin.restore(twin.line, twin.checkpoint())
    twin.take_events()
    for each in (twin, copy):
        each.run_for(3300)

    assert trend_alarms(twin)
    assert copy.take_events() == twin.take_events()
    assert copy.checkpoint() == twin.checkpoint()


def test_the_magnets_warm_in_service_and_carry_more_beside_a_failed_unit():
    twin = in_service()
    train = running_train(twin)
    before = [cell.value for cell in states(twin, train)["levitation_gap"]]
    must(twin, "fault.asset", asset=f"train:{train}/levitation_unit-1")
    failed, *others = states(twin, train)["levitation_gap"]

    assert (failed.value, failed.abnormal) == (None, True)
    assert np.mean([cell.value for cell in others]) > np.mean(before) + 0.2
    warmth_c = readings(twin, f"train:{train}/levitation_unit-2", "magnet_temperature")
    assert warmth_c[0] < 30 < 45 < warmth_c[-1]


def test_the_battery_feeds_a_train_on_dead_track_and_is_charged_again():
    twin = in_service()
    train = running_train(twin)
    battery = f"train:{train}/battery"
    must(twin, "power.switch", on=False)
    twin.run_for(1200)
    assert readings(twin, battery, "battery_charge")[-1] < 60
    assert states(twin, train)["on_battery"][0].value is True

    must(twin, "power.switch", on=True)
    twin.run_for(3600)
    charges = readings(twin, battery, "battery_charge")
    assert charges[-1] > charges.min() + 20
    assert trend_alarms(twin) == []


def test_the_vehicle_states_show_the_doors_that_face_the_platform_and_the_car_that_burns():
    twin = in_service()
    run_until(twin, lambda: any(unit.state.doors for unit in twin.units))
    twin.run_for(5)
    train = next(unit.id for unit in twin.units if unit.state.doors)
    side = next(
        s for s in ("left", "right") if states(twin, train)[f"doors_{s}"][0].value == "open"
    )
    must(twin, "train.isolate_door", train=train, side=side, door=2)
    must(twin, "incident.train", train=train, what="fire", car=3)
    found = states(twin, train)

    assert twin.train_view(train).shut_doors == [2]  # the frames mean the same side
    assert [cell.value for cell in found[f"doors_{side}"][:3]] == ["open", "isolated", "open"]
    assert [cell.car for cell in found["fire"] if cell.abnormal] == [3]
    assert [cell.value for cell in found["cooling"]] == [True, True, False, True]


@pytest.mark.parametrize(
    ("shares", "warns", "hours_left"),
    [
        ([0.02 * n for n in range(26)], True, 25),
        ([0.0] * 5 + [5.0] + [0.0] * 20, False, None),  # one wild reading
        ([0.2] * 30, False, None),
        ([0.7] * 30, True, None),
    ],
)
def test_a_trend_needs_only_the_readings(shares, warns, hours_left):
    trends = Trends(TrendsState())
    warned = False
    for hour, share in enumerate(shares):
        trends.take(hour, np.array([share, np.nan]), np.zeros(2))
        warned |= any(fit.warned for fit in trends.fits.values())

    assert warned == warns
    assert [fit.outlook().hours_left for fit in trends.fits.values() if fit.warned] == [
        pytest.approx(hours_left)
    ] * warns

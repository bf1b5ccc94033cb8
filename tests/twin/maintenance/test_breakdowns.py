"""What the faults do that only the register knows, and faults at random."""

import numpy as np

from tests.support.lines import three_stations
from tests.support.twins import OUT, alarms, events, finishes, must, run_until, start, train_of
from twin.engine import Twin
from twin.foresight.causes import forget_the_unknown
from twin.maintenance.chance import MTBF_H


def test_an_stc_outlives_its_power_panel_by_the_reserve_of_its_ups():
    twin = start(OUT)
    must(twin, "fault.asset", asset="power_panel:STC-2")
    twin.run_for(1799)
    assert twin.view().controls.down_areas == []

    twin.run_for(1)
    assert ("area_down", "STC-2") in alarms(twin)

    must(twin, "asset.repair", asset="power_panel:STC-2")
    assert twin.view().controls.down_areas == []


def test_without_its_ups_an_stc_goes_down_with_its_power_panel():
    twin = start(OUT)
    must(twin, "fault.asset", asset="ups:STC-2")
    assert twin.view().controls.down_areas == []

    must(twin, "fault.asset", asset="power_panel:STC-2", seconds=10)
    assert twin.view().controls.down_areas == ["STC-2"]

    twin.run_for(10)
    assert twin.view().controls.down_areas == []


def dark_signals():
    twin = start(OUT)
    run_until(twin, "05:59:40")
    for signal in twin.line.signals:
        must(twin, "fault.asset", asset=f"signal:{signal.id}")
    return twin


def test_dark_signals_mean_nothing_under_moving_block():
    finishes(dark_signals())


def test_a_train_that_runs_on_sight_waits_at_a_dark_signal():
    twin = dark_signals()
    run_until(twin, "06:02:00")
    name = train_of(twin, "1").id
    for mode in ("CM", "RM"):
        must(twin, "train.mode", train=name, mode=mode)
    twin.run_for(120)
    assert train_of(twin, "1").waiting.blocker == "signal_dark"

    must(twin, "fault.clear")
    twin.run_for(40)
    assert train_of(twin, "1").speed_mps > 1


def test_a_train_reads_no_mute_balise_also_after_a_checkpoint():
    twin = start(OUT)
    run_until(twin, "06:00:30")
    train = twin.desk.orders.trains[train_of(twin, "1").id]
    track = train_of(twin, "1").track
    sound = Twin.restore(twin.line, twin.checkpoint())
    for balise in (balise for balise in twin.line.balises if balise.segment == track):
        must(twin, "fault.asset", asset=f"balise:{balise.id}")
    copy = Twin.restore(twin.line, twin.checkpoint())
    for each in (sound, twin, copy):
        each.run_for(25)

    since_m = [each.units[train].belief.since_balise_m for each in (sound, twin, copy)]
    assert since_m[0] < 250 < since_m[1] == since_m[2]
    must(twin, "fault.clear")
    assert np.array_equal(twin.atlas.world.balises_m, sound.atlas.world.balises_m)
    finishes(twin)


def test_assets_fail_at_the_rates_that_are_set_and_otherwise_never():
    twin = start(OUT)
    run_until(twin, "07:00")
    assert events(twin, "fault_started") == []

    # Three workstations, each with an MTBF of 6 minutes, for 4 hours: 120 faults, less those
    # that would have fallen into the minute of a repair.
    mtbf_h = dict.fromkeys(MTBF_H, 1e9) | {"workstation": 100}
    must(twin, "fault.rates", scale=1000, mtbf_h=mtbf_h, minutes=1)
    copy = Twin.restore(three_stations(), twin.checkpoint())
    for each in (twin, copy):
        each.run_for(4 * 3600)
    faults = events(twin, "fault_started")

    assert 75 < len(faults) < 130  # 103 are expected
    assert {event.params["asset"] for event in faults} == {f"workstation:WS-{n}" for n in (1, 2, 3)}
    assert events(copy, "fault_started") == faults
    must(twin, "fault.rates", scale=0)
    twin.run_for(3600)
    assert events(twin, "fault_started") == faults


def test_a_forecast_foresees_no_fault():
    twin = start(OUT)
    must(twin, "fault.rates", scale=1000)
    must(twin, "fault.wear", asset="ups:STC-1", hours=0.1)
    forget_the_unknown(twin)
    twin.run_for(1800)

    assert events(twin, "fault_started") == []

"""One train, T01, on its way from B to C."""

from functools import cache

import pytest

from tests.support.lines import three_stations
from tests.support.twins import OUT, alarms, events, finishes, give, must, run_until, seen, start
from twin.engine import Twin

MODES = "FAM", "CAM", "AM", "CM", "RM", "RRM", "EUM"
# SMTC table 1, with RRM and EUM. From the row to the column: on the (m)ove, at a (s)tandstill, no.
TABLE = """
     FAM CAM AM  CM  RM  RRM EUM
FAM  .   s   .   s   .   s   s
CAM  .   .   .   s   s   .   s
AM   .   .   .   m   s   .   s
CM   m   .   m   .   s   .   s
RM   .   .   .   m   .   .   s
RRM  m   .   .   .   s   .   s
EUM  .   .   .   .   s   .   .
"""
CELLS = [
    (old, new, cell)
    for old, *cells in map(str.split, TABLE.strip().splitlines()[1:])
    for new, cell in zip(MODES, cells, strict=True)
]
WAY_TO = {"CAM": ["CAM"], "CM": ["CM"], "AM": ["CM", "AM"], "RM": ["CM", "RM"], "EUM": ["EUM"]}


def train(twin):
    return seen(twin, "T01")


def lose_position(twin):
    for reader in ("reader_1", "reader_2"):
        must(twin, "fault.train", train="T01", part=reader)


def change(twin, mode):
    must(twin, "train.mode", train="T01", mode=mode)
    run_until(twin, lambda: train(twin).mode == mode, within_s=60)


@cache
def _saved(mode):
    twin = start(OUT)
    run_until(twin, "06:02:20")
    if mode == "RRM":
        lose_position(twin)
    for step in WAY_TO.get(mode, [mode] * (mode == "RRM")):
        change(twin, step)
    run_until(twin, lambda: train(twin).speed_mps > 5)
    return twin.checkpoint()


def running_in(mode):
    return Twin.restore(three_stations(), _saved(mode))


@pytest.mark.parametrize(("old", "new", "cell"), CELLS)
def test_every_cell_of_the_mode_table(old, new, cell):
    twin = running_in(old)
    if new == "RRM" and cell != ".":
        lose_position(twin)
    if (old, new) == ("RRM", "FAM"):  # it needs its position, and then changes by itself
        assert (
            give(twin, "train.mode", train="T01", mode=new) == "train_fault"
            or not train(twin).located
        )
        must(twin, "fault.clear")
        run_until(twin, lambda: train(twin).mode == new)
        assert events(twin, "emergency_brake") == []
        return

    blocker = give(twin, "train.mode", train="T01", mode=new)

    now = train(twin)
    if cell == ".":
        assert (blocker, now.mode, now.brake) == ("mode_not_permitted", old, None)
    elif cell == "m":
        assert (blocker, now.mode, now.brake) == (None, new, None)
    else:
        assert (blocker, now.mode, now.next_mode) == (None, old, new)
        run_until(twin, lambda: train(twin).mode == new, within_s=60)
        assert train(twin).speed_mps == 0
    twin.run_for(20)
    assert train(twin).speed_mps > 0
    assert events(twin, "safety_violation") == []


@pytest.mark.parametrize(("mode", "most_kmh"), [("CAM", 25), ("RM", 25), ("RRM", 25), ("EUM", 40)])
def test_a_restricted_mode_keeps_to_its_speed(mode, most_kmh):
    twin, speeds_kmh = running_in(mode), []
    for _ in range(120):
        twin.run_for(1)
        speeds_kmh.append(3.6 * train(twin).speed_mps)

    assert 0.8 * most_kmh < max(speeds_kmh) < most_kmh
    assert ("restricted_mode", "T01") in alarms(twin)


@pytest.mark.parametrize("mode", ["AM", "CM", "RM", "EUM"])
def test_the_simulated_driver_finishes_the_day_and_the_train_wakes_in_fam(mode):
    twin = running_in(mode)

    finishes(twin)

    assert abs(events(twin, "arrival", trip="1")[-1].params["stop_error_m"]) < 0.5
    assert events(twin, "emergency_brake") == []
    assert (twin.units[0].state.mode, alarms(twin)) == ("FAM", [])


def test_creep_mode_ends_at_the_next_platform():
    twin = running_in("CAM")
    run_until(twin, lambda: train(twin).brake)

    assert (train(twin).platform, train(twin).brake) == ("C-U", "creep_ended")
    assert give(twin, "train.release_brake", train="T01") == "needs_mode_change"
    change(twin, "CM")
    must(twin, "platform.release", platform="C-U")
    finishes(twin)


def test_rrm_is_only_for_a_train_that_has_lost_its_position():
    assert give(running_in("FAM"), "train.mode", train="T01", mode="RRM") == "position_known"


def test_a_mode_with_an_authority_needs_the_radio():
    twin = running_in("RM")
    must(twin, "radio.train_failure", train="T01")
    twin.run_for(10)

    assert give(twin, "train.mode", train="T01", mode="CM") == "no_radio"
    assert train(twin).speed_mps > 0


def test_am_falls_back_to_cm_when_ato_fails():
    twin = running_in("AM")
    must(twin, "fault.train", train="T01", part="ato")

    assert (train(twin).mode, train(twin).brake) == ("CM", None)
    assert give(twin, "train.mode", train="T01", mode="AM") == "train_fault"


@pytest.mark.parametrize("mode", MODES)
def test_a_user_drives_only_in_cm_and_rm(mode):
    blocker = give(running_in(mode), "train.drive", train="T01", handle=0.5)

    assert blocker == (None if mode in ("CM", "RM") else "mode_not_permitted")


@pytest.mark.parametrize("mode", ["CM", "RM"])
def test_atp_brakes_a_user_who_drives_too_fast(mode):
    twin = running_in(mode)
    must(twin, "train.drive", train="T01", handle=1)
    run_until(twin, lambda: train(twin).brake)
    assert train(twin).brake == "overspeed"

    twin.run_for(60)
    assert (train(twin).speed_mps, train(twin).brake) == (0, "overspeed")
    must(twin, "train.drive", train="T01", handle=0)
    assert train(twin).brake is None
    assert events(twin, "safety_violation") == []


@pytest.mark.parametrize("mode", ["CM", "RM"])
def test_no_user_gets_past_a_signal_at_danger(mode):
    twin = running_in(mode)
    must(twin, "signal.close", signal="B~C-U1-F")
    for _ in range(600):
        must(twin, "train.drive", train="T01", handle=0 if train(twin).brake else 0.4)
        give(twin, "train.release_brake", train="T01")
        twin.run_for(1)

    assert train(twin).track == "B~C-U1"
    assert events(twin, "emergency_brake", cause="authority")
    assert events(twin, "safety_violation") == []

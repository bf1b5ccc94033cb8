"""The interlocking's commands. T01 runs trip 1, and T02 follows it with trip 3.

A-U ---- B-U ---- B~C-U1 |> B~C-U2 ---- C-U |> W1 ======== W4 ==== C-T1
                                                 \\      /
A-D ---- B-D ---------------------------C-D ===== W2 == W3 ======= C-T2
"""

import pytest

from tests.support.twins import (
    FOLLOWER,
    OUT,
    alarms,
    events,
    finishes,
    give,
    must,
    run_until,
    seen,
    start,
)

SIGNAL, ROUTE = "B~C-U1-F", "B~C-U1-F>C-U-F"


def at(time, *trips):
    twin = start(*(trips or [OUT]))
    run_until(twin, time)
    return twin


def train(twin, name="T01"):
    return seen(twin, name)


def waits(twin, name="T01"):
    waiting = train(twin, name).waiting
    return waiting and (waiting.blocker, waiting.subject)


def route(twin, name):
    return next((view for view in twin.view().routes if view.id == name), None)


@pytest.mark.parametrize(
    ("kind", "fields", "aspect"),
    [
        ("route.set", {"route": "C-U-F>C-T1-end"}, "green"),
        ("route.set", {"route": "C-U-F>C-T2-end"}, "yellow"),
        ("route.set", {"route": "C-U-F>C-T2-end", "shunting": True}, "white"),
        ("route.call_on", {"route": "C-U-F>C-T2-end"}, "call_on"),
    ],
)
def test_aspects(kind, fields, aspect):
    twin = at("05:00")
    must(twin, kind, **fields)
    twin.run_for(16)

    assert twin.view().aspects == {"C-U-F": aspect}
    must(twin, "signal.close", signal="C-U-F")
    assert twin.view().aspects == ({"C-U-F": "blue"} if aspect == "white" else {})
    must(twin, "route.cancel", route=fields["route"])
    assert (twin.view().routes, twin.view().locked) == ([], [])


def test_shunting_routes_are_only_for_depots_and_berths():
    assert give(at("05:00"), "route.set", route=ROUTE, shunting=True) == "not_shunting_track"


def test_a_manual_signal_waits_for_its_route_and_the_train_takes_it():
    twin = at("06:00")
    must(twin, "routing.manual", signal=SIGNAL)
    run_until(twin, "06:05")
    assert waits(twin) == ("manual_routing", ROUTE)

    must(twin, "route.set", route=ROUTE)

    assert route(twin, ROUTE).train == "T01"
    finishes(twin)


@pytest.mark.parametrize("berth", ["C-T1", "C-T2"])
def test_a_route_set_by_hand_wins_over_the_plan(berth):
    twin = at("06:03")
    must(twin, "route.set", route=f"C-U-F>{berth}-end")

    run_until(twin, lambda: train(twin).track.startswith("C-T"))

    assert train(twin).track == berth
    finishes(twin)


def approaching():
    twin = at("06:02:10")
    run_until(twin, lambda: route(twin, ROUTE) and route(twin, ROUTE).approach_locked)
    return twin


def test_an_approached_route_is_released_once_the_train_has_reported_standing():
    twin = approaching()
    assert give(twin, "route.cancel", route=ROUTE) == "approach_locked"

    must(twin, "route.release", route=ROUTE)
    assert SIGNAL not in twin.view().aspects
    run_until(twin, lambda: not route(twin, ROUTE))

    assert (train(twin).speed_mps, train(twin).track) == (0, "B~C-U1")
    assert twin.view().controls.manual_signals == [SIGNAL]
    must(twin, "routing.automatic")
    finishes(twin)


def test_the_route_of_a_silent_train_is_released_only_after_its_whole_time():
    twin = approaching()
    must(twin, "radio.train_failure", train="T01")
    must(twin, "route.release", route=ROUTE)
    release_s = route(twin, ROUTE).release_s

    twin.run_for(release_s - 1)
    assert route(twin, ROUTE)
    assert train(twin).speed_mps == 0
    twin.run_for(1.2)
    assert not route(twin, ROUTE)


def test_a_route_that_a_train_has_entered_cannot_be_taken_back():
    twin = approaching()
    run_until(twin, lambda: train(twin).track == "B~C-U2")

    assert give(twin, "route.release", route=ROUTE) == "route_entered"


@pytest.mark.parametrize(
    ("kind", "undo", "field", "subject", "blocker"),
    [
        ("signal.close", "signal.reopen", "signal", SIGNAL, "signal_closed"),
        ("signal.block", "signal.unblock", "signal", SIGNAL, "signal_blocked"),
        ("section.block", "section.unblock", "section", "B~C-U2", "section_blocked"),
        ("platform.emergency_stop", "platform.reset_stop", "platform", "C-U", "platform_stopped"),
        ("switch.block", "switch.unblock", "switch", "C-W1", "switch_blocked"),
    ],
)
def test_a_restriction_stops_the_train_until_it_is_undone(kind, undo, field, subject, blocker):
    twin = at("06:01")
    assert give(twin, undo, **{field: subject}) == "not_in_force"
    must(twin, kind, **{field: subject})
    run_until(twin, "06:07")

    assert waits(twin) == (blocker, subject)
    assert events(twin, "emergency_brake") == []
    must(twin, undo, **{field: subject})
    finishes(twin)


def test_a_platform_stop_brakes_a_train_that_is_running_in():
    twin = at("06:03")
    run_until(twin, lambda: train(twin).track == "C-U")
    must(twin, "platform.emergency_stop", platform="C-U")
    twin.run_for(30)

    stop, *_ = twin.view().alarms
    assert (train(twin).speed_mps, train(twin).doors) == (0, "closed")
    assert events(twin, "alarm_raised", code="emergency_brake", root=stop.id)
    must(twin, "platform.reset_stop", platform="C-U")
    finishes(twin)


def test_a_temporary_limit_is_kept_and_lifted():
    twin = at("06:01")
    must(twin, "speed_limit.set", section="B~C-U2", kmh=30)
    run_until(twin, lambda: train(twin).track == "B~C-U2")
    twin.run_for(20)
    assert 20 < 3.6 * train(twin).speed_mps < 30

    must(twin, "speed_limit.cancel", section="B~C-U2")
    twin.run_for(15)
    assert 3.6 * train(twin).speed_mps > 45
    assert events(twin, "emergency_brake") == []


def test_a_limit_too_near_to_meet_brakes_the_train_which_then_goes_on():
    twin = at("06:03")
    must(twin, "speed_limit.set", section=train(twin).track, kmh=25)
    twin.run_for(1)

    assert train(twin).brake == "withdrawn"
    finishes(twin)


def bend(twin, switch):
    return next((view.position for view in twin.view().switches if view.id == switch), 0)


def test_a_single_switch_moves_unless_it_is_locked():
    twin = at("05:00")
    must(twin, "switch.move", switch="C-W1", position="reverse")
    assert give(twin, "switch.move", switch="C-W1", position="normal") == "switch_moving"
    twin.run_for(15)
    must(twin, "switch.lock", switch="C-W1")

    assert bend(twin, "C-W1") == 1
    assert give(twin, "switch.move", switch="C-W1", position="normal") == "switch_locked"
    assert give(twin, "route.set", route="C-U-F>C-T1-end") == "switch_locked"
    must(twin, "route.set", route="C-U-F>C-T2-end")
    must(twin, "switch.unlock", switch="C-W1")
    assert give(twin, "switch.move", switch="C-W1", position="normal") == "switch_locked"


def test_local_control_needs_an_authorisation_and_uses_it_up():
    twin, switch = at("05:00"), {"switch": "C-W1"}
    assert give(twin, "switch.move_locally", position="reverse", **switch) == "switch_central"
    assert give(twin, "switch.control", mode="local", **switch) == "not_authorised"

    must(twin, "switch.authorise", **switch)
    must(twin, "switch.control", mode="local", **switch)
    assert give(twin, "switch.move", position="reverse", **switch) == "switch_not_central"
    assert give(twin, "route.set", route="C-U-F>C-T1-end") == "switch_not_central"
    must(twin, "switch.move_locally", position="reverse", **switch)
    twin.run_for(15)
    assert bend(twin, "C-W1") == 1

    must(twin, "switch.control", mode="central", **switch)
    assert give(twin, "switch.control", mode="local", **switch) == "not_authorised"


def test_emergency_control_needs_none_and_puts_the_signal_back():
    twin = at("05:00")
    must(twin, "route.set", route="C-U-F>C-T1-end")

    must(twin, "switch.control", switch="C-W1", mode="emergency")

    assert (twin.view().aspects, alarms(twin)) == ({}, [("switch_not_central", "C-W1")])
    assert give(twin, "switch.move_locally", switch="C-W1", position="reverse") == "switch_locked"


def test_a_train_is_called_on_over_an_undetected_switch_once_that_is_locked():
    twin = at("06:01")
    must(twin, "fault.switch", switch="C-W1")
    run_until(twin, "06:06")
    assert waits(twin) == ("switch_undetected", "C-W1")
    assert give(twin, "route.call_on", route="C-U-F>C-T1-end") == "switch_undetected"

    must(twin, "switch.lock", switch="C-W1")
    must(twin, "route.call_on", route="C-U-F>C-T1-end")
    speeds_kmh = []
    run_until(
        twin, lambda: speeds_kmh.append(3.6 * train(twin).speed_mps) or train(twin).track == "C-T1"
    )

    assert 10 < max(speeds_kmh) < 25


def test_a_failed_axle_counter_does_not_hinder_a_train_that_reports():
    twin = at("06:01")
    must(twin, "fault.axle_counter", section="B~C-U2", seconds=240)
    assert "B~C-U2" in twin.view().occupied
    assert give(twin, "section.reset", section="B~C-U2") == "axle_counter_failed"
    run_until(twin, "06:06")

    assert abs(events(twin, "trip_completed")[0].params["delay_s"]) < 5
    assert "B~C-U2" in twin.view().occupied
    must(twin, "section.reset", section="B~C-U2")
    assert ("B~C-U2" in twin.view().occupied, alarms(twin)) == (False, [])


def test_an_axle_counter_is_not_reset_under_a_train():
    twin = at("06:02:30")
    must(twin, "fault.axle_counter", section="B~C-U1", seconds=1)
    twin.run_for(2)

    assert give(twin, "section.reset", section="B~C-U1") == "section_occupied"


def without_radio(twin, name):
    """It stands at a platform, and goes on in RM."""
    for mode in ("CM", "RM"):
        must(twin, "train.mode", train=name, mode=mode)
    must(twin, "radio.train_failure", train=name)


def test_a_train_under_fixed_block_stops_at_a_failed_counter_until_it_is_called_on():
    twin = at("06:02:00")
    run_until(twin, lambda: train(twin).doors == "open")
    without_radio(twin, "T01")
    must(twin, "fault.axle_counter", section="B~C-U2")
    run_until(twin, "06:08")
    assert (train(twin).track, waits(twin)) == ("B~C-U1", ("axle_counter_failed", "B~C-U2"))

    must(twin, "route.call_on", route=ROUTE)

    assert twin.view().aspects[SIGNAL] == "call_on"
    run_until(twin, lambda: train(twin).platform == "C-U")


def test_a_moving_block_train_keeps_out_of_the_section_of_a_silent_one():
    twin = at("06:02:00", OUT, FOLLOWER)
    run_until(twin, lambda: train(twin).doors == "open")
    without_radio(twin, "T01")
    run_until(twin, "06:02:40")
    followed = set()
    while train(twin).track.startswith("B~C"):
        twin.run_for(1)
        assert train(twin, "T02").track not in (train(twin).track, *train(twin).behind)
        followed.add(train(twin, "T02").track)

    assert "B~C-U1" in followed
    finishes(twin)


def test_a_fixed_block_train_waits_at_its_signal_where_another_would_close_up():
    tracks = {}
    for silent in (False, True):
        twin = at("06:01:58", OUT, FOLLOWER)
        must(twin, "platform.hold", platform="C-U")
        if silent:
            without_radio(twin, "T02")
        run_until(twin, "06:15")
        tracks[silent] = train(twin, "T02").track

    assert tracks == {False: "C-U", True: "B~C-U1"}

from functools import cache

import pytest
from msgspec.structs import replace

from tests.support.lines import three_stations
from tests.support.twins import (
    FOLLOWER,
    OUT,
    alarms,
    demo,
    events,
    index_of,
    run_until,
    seen,
    start,
    train_of,
)
from twin.commands import (
    Blocker,
    Crowd,
    EmergencyBrake,
    EquipmentFailure,
    HoldPlatform,
    Interference,
    LoseIsolation,
    MessageFault,
    Outage,
    Refusal,
    Restore,
    TrainRadioFailure,
)
from twin.engine import Protection, Twin
from twin.line.radio import Gateway


@cache
def _saved_peak():
    line, timetable = demo()
    twin = start(*timetable.trips[:130], line=line)
    run_until(twin, "07:10")
    return twin.checkpoint()


def peak():
    return Twin.restore(demo()[0], _saved_peak())


def under_way(*trips, **options):
    twin = start(OUT, *trips, **options)
    run_until(twin, "06:02:20")
    twin.take_events()
    return twin, train_of(twin, "1").id


def health_of(twin, train):
    return next(found for found in twin.network.report().trains if found.id == train)


def both_out(twin, seconds):
    for network in "AB":
        assert twin.apply(Outage(network, seconds=seconds)) is None


def test_losing_one_network_for_ten_minutes_brakes_no_train():
    twin = peak()
    twin.apply(Outage("A", seconds=600))
    twin.run_for(599)

    root, *others = twin.view().alarms
    assert (root.code, root.subject, root.root) == ("radio_failure", "A", None)
    assert sum(alarm.code == "redundancy_lost" and alarm.root == root.id for alarm in others) > 25
    twin.run_for(30)
    assert events(twin, "emergency_brake") == alarms(twin) == []


@pytest.mark.parametrize("phase_s", [0, 0.2])
def test_losing_both_for_three_seconds_warns_and_brakes_no_train(phase_s):
    twin = peak()
    twin.run_for(phase_s)
    for _ in range(10):
        both_out(twin, 3)
        twin.run_for(20)

    assert len(events(twin, "alarm_raised", code="radio_lost")) > 250
    assert events(twin, "emergency_brake") == []


def test_losing_both_for_a_minute_brakes_every_train_and_service_resumes_by_itself():
    twin = peak()
    lost_t, awake = twin.t, {train.id for train in twin.view().trains if train.cells}
    both_out(twin, 60)
    twin.run_for(59)

    brakes = events(twin, "emergency_brake", cause="radio_silence")
    assert {brake.params["train"] for brake in brakes} == awake
    assert all(4.5 < brake.t - lost_t <= 5.75 for brake in brakes)
    assert max(e.t for e in events(twin, "alarm_raised", code="radio_lost")) < brakes[0].t
    assert all(train.speed_mps == 0 for train in twin.view().trains)
    assert [alarm.subject for alarm in twin.view().alarms if alarm.root is None] == ["A", "B"]

    run_until(twin, "10:00")
    day = twin.view().indicators
    assert (day.trips_completed, day.safety_violations) == (130, 0)
    assert day.emergency_brakes == len(awake)
    assert alarms(twin) == []


def test_a_failed_gateway_is_one_root_alarm_with_its_consequences_under_it():
    twin, train = under_way(FOLLOWER)
    twin.apply(EquipmentFailure("B-GW"))
    twin.run_for(5)

    root, *consequences = twin.view().alarms
    assert (root.subject, root.params) == ("B-GW", {"element": "gateway"})
    assert [(a.code, a.params, a.root) for a in consequences] == [
        ("redundancy_lost", {"network": "B"}, root.id)
    ] * 2
    states = {
        element.id: (element.state, element.cause) for element in twin.network.report().elements
    }
    assert states["B02"] == states["B-UPF"] == ("cut_off", "B-GW")
    assert states["A02"] == ("working", None)
    assert seen(twin, train).cells[1] in twin.view().cells_down


def test_a_second_gateway_takes_over():
    line = three_stations()
    spare = Gateway(id="B-GW2", user_plane="B-UPF")
    twin, _ = under_way(line=replace(line, gateways=(*line.gateways, spare)))
    twin.apply(EquipmentFailure("B-GW"))
    twin.run_for(10)

    assert alarms(twin) == [("radio_failure", "B-GW")]


def test_a_failed_backhaul_takes_its_cells_off_the_air():
    twin, _ = under_way()
    twin.apply(EquipmentFailure("A-BH1"))

    root, *cells = twin.view().alarms
    assert [(a.code, a.root) for a in cells] == [("cell_down", root.id)] * len(cells)
    assert [a.subject for a in cells] == [c.id for c in twin.line.cells if c.backhaul == "A-BH1"]


def test_a_train_whose_cell_fails_attaches_to_a_neighbour():
    twin, train = under_way()
    serving = seen(twin, train).cells[0]
    twin.apply(EquipmentFailure(serving))
    twin.run_for(3)

    assert seen(twin, train).cells[0] not in (None, serving)
    assert health_of(twin, train).links[0].today.link_failures == 1
    assert alarms(twin) == [("radio_failure", serving)]


def test_hysteresis_and_time_to_trigger_hold_handovers_back():
    def handovers(**fields):
        line = three_stations()
        networks = tuple(replace(network, **fields) for network in line.networks)
        twin = start(OUT, line=replace(line, networks=networks))
        run_until(twin, "06:20")
        return twin.summary()["radio_handovers"]

    eager = handovers(hysteresis_db=0.0, time_to_trigger_s=0.0)

    assert eager > handovers(hysteresis_db=0.0, time_to_trigger_s=2.0) >= 12
    assert eager > handovers(hysteresis_db=6.0, time_to_trigger_s=0.0) >= 12


def test_the_stc_protects_a_silent_train_and_follows_it_by_the_axle_counters():
    # B-U ==[heard last]== | == B~C-U1 ==[stops]== | == C-U
    twin = start(OUT, FOLLOWER)
    run_until(twin, "06:02:17")
    train = train_of(twin, "1").id
    twin.apply(TrainRadioFailure(train))
    run_until(twin, "06:06")

    assert seen(twin, train).brake == "radio_silence"
    assert seen(twin, train).track != "B-U"
    # The follower got into the platform, but not into the section that the silent train is in.
    assert events(twin, "arrival", trip="3", station="B")
    assert train_of(twin, "3").track == "B-U"
    assert twin.view().indicators.safety_violations == 0

    twin.apply(Restore())
    run_until(twin, "06:20")
    assert twin.view().indicators.trips_completed == 2


def test_a_train_opens_its_session_only_once_it_has_a_network():
    twin = start(OUT)
    run_until(twin, "05:20")
    both_out(twin, 400)
    twin.run_for(399)
    assert [train.activity for train in twin.view().trains].count("waking") == 1
    assert events(twin, "train_registered") == events(twin, "emergency_brake") == []

    twin.run_for(3)
    assert len(events(twin, "train_registered")) == 1


def test_a_follower_hears_the_train_ahead_over_the_network():
    twin, leader = under_way(FOLLOWER)
    twin.apply(EmergencyBrake(leader))
    run_until(twin, "06:05")
    follower = train_of(twin, "3").id
    assert health_of(twin, follower).peer == leader
    assert health_of(twin, leader).peer is None

    twin.apply(TrainRadioFailure(leader, "A"))
    twin.apply(TrainRadioFailure(follower, "B"))  # each has a network, but not the same one
    twin.run_for(5)
    assert health_of(twin, follower).peer is None
    assert seen(twin, follower).brake is None


def at_b_with(*faults):
    """The figures of network A's slices, for a train held at B."""
    twin = start(OUT)
    twin.apply(HoldPlatform("B-U"))
    run_until(twin, "06:02")
    for fault in faults:
        twin.apply(fault)
    twin.run_for(299)
    slices = {s.slice: s.recent for s in twin.network.report().slices if s.network == "A"}
    return twin, slices["train_control"], slices["video"]


def test_with_isolation_a_crowd_degrades_video_and_leaves_train_control_alone():
    _, control, video = at_b_with()
    twin, crowded_control, crowded_video = at_b_with(Crowd("B"))

    assert video.throughput_mbps > 8 > crowded_video.throughput_mbps
    assert crowded_video.delay_mean_ms > 300 > video.delay_mean_ms
    assert crowded_control.delay_mean_ms == pytest.approx(control.delay_mean_ms, rel=0.05)
    assert crowded_control.loss == 0
    assert {code for code, _ in alarms(twin)} == {"cell_overloaded", "platform_held"}


def test_without_isolation_a_crowd_makes_train_control_suffer():
    twin, control, _ = at_b_with(Crowd("B"), LoseIsolation())

    assert control.delay_mean_ms > 150
    assert control.loss > 0.3
    assert "thin_margin" in {e.params["code"] for e in events(twin, "alarm_raised")}


def test_the_public_load_follows_the_time_of_day():
    twin, loads = start(OUT), []
    for time in ("04:00", "08:01", "15:00"):
        run_until(twin, time)
        loads.append(twin.network.report().cells[0].load)

    assert loads[0] < loads[2] < loads[1]


def test_interference_warns_of_a_thin_margin_before_any_brake():
    twin, *_ = at_b_with()
    train = train_of(twin, "1").id
    for link in health_of(twin, train).links:
        twin.apply(Interference(link.cell, link.rsrp_dbm + 6))
    twin.run_for(30)

    thin = next(alarm for alarm in twin.view().alarms if alarm.code == "thin_margin")
    assert thin.root in [alarm.id for alarm in twin.view().alarms if alarm.code == "interference"]
    assert events(twin, "emergency_brake") == []


@pytest.mark.parametrize("fault", ["repeated", "late", "reordered", "corrupted", "foreign"])
def test_the_safety_layer_rejects_and_counts_each_kind_of_message_fault(fault):
    twin, train = under_way()
    belief, tracked = (
        a[index_of(twin, train)] for a in (twin.atlas.world.onboard, twin.atlas.world.tracked)
    )
    twin.apply(MessageFault(fault, train, share=0.5, seconds=60))
    for _ in range(300):
        heard_tick = belief["heard_tick"]
        twin.run_for(0.2)
        assert belief["heard_tick"] >= heard_tick
        assert belief["end_m"] <= tracked["signal_m"]
        assert tracked["front_m"] <= belief["front_m"] + 1

    rejected = health_of(twin, train).rejected
    assert rejected.pop(fault) > 80
    assert set(rejected.values()) == {0}
    assert ("messages_rejected", twin.line.id) in alarms(twin)
    run_until(twin, "06:06")
    day = twin.view().indicators
    assert (day.punctuality, day.emergency_brakes, day.safety_violations) == (1, 0, 0)
    assert alarms(twin) == []


@pytest.mark.parametrize(
    ("disabled", "violations"), [([], False), ([Protection.SAFETY_LAYER], True)]
)
def test_corrupted_authorities_would_cause_a_collision_without_the_safety_layer(
    disabled, violations
):
    twin, leader = under_way(FOLLOWER, disabled=disabled)
    twin.apply(EmergencyBrake(leader))
    run_until(twin, "06:04:12")
    twin.apply(MessageFault("corrupted", train_of(twin, "3").id, share=1))
    twin.run_for(90)

    assert bool(events(twin, "safety_violation", violation="collision")) is violations


def test_faults_overlap_and_survive_a_checkpoint():
    twin, _ = under_way()
    twin.apply(Outage("A", seconds=10))
    twin.apply(Outage("A", seconds=30))
    twin.apply(MessageFault("late", network="B"))
    twin.run_for(20)
    copy = Twin.restore(twin.line, twin.checkpoint())
    assert copy.view().radio_failed == ["A"]

    for each in (twin, copy):
        each.run_for(20)
    assert copy.view().radio_failed == []
    assert copy.checkpoint() == twin.checkpoint()
    assert [fault.id for fault in copy.network.report().faults] == [3]


@pytest.mark.parametrize(
    ("command", "refusal"),
    [
        (EquipmentFailure("X"), Refusal(Blocker.UNKNOWN_ELEMENT, "X")),
        (Interference("A-GW"), Refusal(Blocker.UNKNOWN_CELL, "A-GW")),
        (Crowd("X"), Refusal(Blocker.UNKNOWN_STATION, "X")),
        (MessageFault("late", "X"), Refusal(Blocker.UNKNOWN_TRAIN, "X")),
        (Restore(7), Refusal(Blocker.UNKNOWN_FAULT, "7")),
    ],
)
def test_a_fault_on_something_unknown_is_refused(command, refusal):
    assert start(OUT).apply(command) == refusal

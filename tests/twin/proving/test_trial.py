"""Trial runs of a short service on a small line."""

import json
from functools import cache

import pytest
from msgspec.structs import replace

from tests.support.cli import beamtwin
from tests.support.lines import three_stations
from tests.support.pairs import FIRST, pair_line
from tests.support.twins import must
from twin.errors import InputError
from twin.formats.linefile import dump_line
from twin.formats.trial_rates import DEFAULT_RATES, parse_rates, read_rates
from twin.plan.generate import all_stops
from twin.plan.running import RunningTimes
from twin.proving.hazards import Rates, subjects
from twin.proving.trial import Trial
from twin.timetable import Coupling, Timetable

RATES = read_rates(DEFAULT_RATES)
HAZARDS = {hazard.id: hazard for hazard in RATES.hazards}
SIX_S = 6 * 3600


@cache
def service():
    line = three_stations()
    running = RunningTimes(line).between
    return line, all_stops(line, running, from_s=SIX_S, until_s=SIX_S + 1200, headway_s=300)


def finished(trial):
    for _ in trial.run():
        pass
    return trial.outcome()


def under_way():
    """Without chance, as the first train runs from A to B."""
    trial = Trial(*service(), RATES, days=1, seed=0, scale=0)
    trial.step(trial.twin.tick_at(SIX_S + 30))
    return trial


def befallen(name, outcome=0):
    trial, hazard = under_way(), HAZARDS[name]
    names = subjects(trial.twin.atlas.sectors, hazard.each)
    first = [train.id for train in trial.twin.view().trains if train.trip == "0001"]
    subject = next(n for n in (*first, "B-U", "B", names[0]) if n in names)
    commands = hazard.commands(hazard.one_of[outcome], subject)
    trial.troubles.begin(hazard, subject, commands, min(hazard.minutes * 60, 1500))
    return trial


@pytest.mark.parametrize(
    ("name", "outcome"), [(h.id, n) for h in RATES.hazards for n in range(len(h.one_of))]
)
def test_the_dispatcher_gets_every_train_home_whatever_befalls(name, outcome):
    found = finished(befallen(name, outcome))

    assert len(found.troubles) == 1
    assert (found.safety_violations, found.deadlocked) == (0, [])
    assert found.counts.trips_run >= 6


def test_a_train_that_can_only_creep_is_authorised_after_a_delay_and_withdrawn():
    trial = befallen("vehicle_service_failure")

    counts = finished(trial).counts

    modes = [o for o in trial.dispatcher.orders if o.command.kind == "train.mode"]
    assert [order.command.mode for order in modes] == ["CAM", "CM"]
    assert modes[0].time_s >= SIX_S + 30 + RATES.pace.reaction_s / 2
    assert modes[1].time_s >= modes[0].time_s + RATES.pace.staff_s / 2
    assert (counts.withdrawals, counts.degradations, counts.signalling_failures) == (1, 1, 0)


def coupled(coupling, name, outcome, unit, time_s):
    """Befalls the leader (0) or the follower (1), and runs to the end of the day."""
    trips = [replace(FIRST, id="3", coupling=coupling)] + [FIRST] * (coupling.how == "virtual")
    trial = Trial(pair_line(), Timetable(tuple(trips)), RATES, days=1, seed=0, scale=0)
    trial.step(trial.twin.tick_at(time_s))
    (pair,), hazard = trial.twin.supervision.pairs, HAZARDS[name]
    subject = trial.twin.units[pair.trains[unit]].id
    trial.troubles.begin(hazard, subject, hazard.commands(hazard.one_of[outcome], subject), 600)
    found = finished(trial)
    assert (found.safety_violations, found.deadlocked) == (0, [])
    return found


VIRTUAL, MECHANICAL = Coupling("virtual", "1", "S1", "S3"), Coupling("mechanical")


def test_both_trips_of_a_pair_are_run_after_its_link_fails():
    found = coupled(VIRTUAL, "train_link", 0, 1, SIX_S + 60)

    assert sum(found.emergency_brakes.values()) == 1
    assert (found.counts.trips_run, found.counts.degradations) == (2, 0)


def test_a_pair_is_parted_so_that_only_its_faulty_unit_is_withdrawn():
    found = coupled(VIRTUAL, "vehicle_service_failure", 3, 0, SIX_S + 60)

    assert (found.commands["train.uncouple"], found.commands["train.destination"]) == (1, 1)
    assert (found.counts.trips_run, found.counts.withdrawals) == (1, 1)


def test_a_formation_that_its_carried_unit_stops_is_repaired_and_withdrawn():
    counts = coupled(MECHANICAL, "vehicle_service_failure", 1, 0, SIX_S + 60).counts

    assert (counts.withdrawals, counts.signalling_failures) == (1, 0)


def test_a_coupling_is_called_off_when_a_unit_fails_before_the_couplers_meet():
    found = coupled(MECHANICAL, "vehicle_service_failure", 0, 1, SIX_S - 650)

    assert found.commands["train.uncouple"] == 1
    assert found.counts.trips_run == 1


def test_a_formation_counts_the_doors_and_wake_ups_of_two_units_and_the_way_of_one_train():
    counts = coupled(MECHANICAL, "vehicle_minor_failure", 0, 0, SIX_S + 60).counts

    assert counts.door_cycles == 4 * 8
    assert counts.wakes_passed == counts.sleeps_passed >= 2
    assert 2 * 7.2 < counts.train_km < 3 * 7.2


def test_jammed_platform_doors_are_bypassed_and_count_door_by_door():
    found = finished(befallen("platform_doors"))

    assert found.commands["platform.bypass"] >= 1
    assert (found.counts.door_failures, found.counts.trips_run) == (8, 8)


def test_a_train_that_waits_for_what_nobody_will_end_is_a_deadlock():
    trial = under_way()
    must(trial.twin, "section.block", section="C-U")

    found = finished(trial)

    first = [(d.sign, d.waits_for) for d in found.deadlocked if d.train == "T01"]
    assert {sign for sign, _ in first} == {"stuck", "not_home"}
    assert found.deadlocks == len(found.deadlocked)


def test_troubles_come_at_their_rate_and_by_the_seed():
    rates = Rates((replace(HAZARDS["sleep_unit"], mtbf=4.0, minutes=1.0),))

    def run(seed, scale):
        trial = Trial(*service(), rates, days=1, seed=seed, scale=scale)
        found = finished(trial)
        hours = len(trial.twin.line.trains) * (trial.twin.t - trial.twin.day_start_t) / 3600
        return found, hours

    (one, hours), (again, _), (other, _) = run(1, 10), run(1, 10), run(2, 10)

    assert len(one.troubles) == pytest.approx(10 * hours / 4, rel=0.3)
    assert one == again
    assert one.troubles != other.troubles


def test_the_command_runs_consecutive_days(tmp_path):
    line, path = replace(three_stations(), name="<b>Birch</b>"), tmp_path / "line.toml"
    path.write_text(dump_line(line), "utf-8")
    (tmp_path / "t.csv").write_text(
        "trip,service,station,arrival,departure\n1,,A,,06:00:00\n1,,B,06:02:00,06:02:30\n"
    )
    inputs = "--line", path, "--timetable", tmp_path / "t.csv"

    done = beamtwin("trial", "--days", 3, *inputs, "--scale", 0, "--out", tmp_path)

    data = json.loads((tmp_path / "trial.json").read_text("utf-8"))
    assert (done.returncode, data["deadlocks"], len(data["indicators"])) == (0, 0, 10)
    assert [day["trips_punctual"] for day in data["by_day"]] == [1, 1, 1]
    assert (data["counts"]["wakes_passed"], data["counts"]["sleeps_passed"]) == (3, 3)
    html = (tmp_path / "trial.html").read_text("utf-8")
    assert "列车正点率" in html
    assert "&lt;b&gt;Birch" in html and "<b>Birch" not in html


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("mtbf = 200\n", "mtbf = 0\n", "hazard vehicle_minor_failure: .*mtbf"),
        ('part = "ato"', 'part = "auto"', "hazard onboard_control: one_of 1.*'auto'"),
        ('each = "switch"', 'each = "train"', "hazard switch: one_of 1, for each train"),
        ('"intercom.call"', '"train.emergency_brake"', "is no fault and no incident"),
        ('id = "gale"', 'id = "stc"', "hazard stc: another hazard has this id"),
        ("talk_s", "chat_s", "dispatcher: .*chat_s"),
        ("format = 1", "format = 2", "reads version 1"),
        ("format = 1", 'format = "1"', "without quotes"),
        ('"signalling"', '"signaling"', "system: cannot be 'signaling'; did you mean signalling"),
    ],
)
def test_a_mistake_in_the_rates_is_named(old, new, message):
    with pytest.raises(InputError, match=message):
        parse_rates(DEFAULT_RATES.read_text("utf-8").replace(old, new).encode())

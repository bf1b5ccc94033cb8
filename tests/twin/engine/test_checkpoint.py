import random
from pathlib import Path

import msgspec
import pytest

from tests.support.lines import stations_at, three_stations
from tests.support.twins import OUT, demo, run_until, start
from twin.commands import EmergencyBrake, HoldPlatform, ReleaseBrake, ReleasePlatform
from twin.engine import Twin
from twin.errors import InputError
from twin.formats.fixtures import default_vehicles
from twin.formats.linefile import read_line
from twin.line.build import build_line

STORED = Path(__file__).with_name("stored")
END_S = 7 * 3600


def play(twin, until_tick):
    """Runs on, with the same commands at the same times whatever the starting point."""
    script = [
        (6 * 3600, EmergencyBrake("T03")),
        (6 * 3600 + 100, HoldPlatform("JH-U")),
        (6 * 3600 + 200, ReleaseBrake("T03")),
        (6 * 3600 + 500, ReleasePlatform("JH-U")),
    ]
    for time_s, command in script:
        if twin.tick < twin.tick_at(time_s) <= until_tick:
            twin.run_to(twin.tick_at(time_s))
            assert twin.apply(command) is None
    twin.run_to(until_tick)


@pytest.fixture(scope="module")
def unbroken():
    twin = Twin.start(*demo(), seed=5)
    play(twin, twin.tick_at(END_S))
    return twin.checkpoint(), twin.take_events()


@pytest.mark.parametrize("seed", range(3))
def test_a_run_restored_at_random_ticks_ends_identical_to_the_unbroken_one(unbroken, seed):
    twin = Twin.start(*demo(), seed=5)
    breaks = random.Random(seed).sample(range(twin.tick_at(5.5 * 3600), twin.tick_at(END_S)), 6)
    events = []
    for tick in sorted(breaks):
        play(twin, tick)
        events += twin.take_events()
        twin = Twin.restore(twin.line, twin.checkpoint())
    play(twin, twin.tick_at(END_S))

    assert events + twin.take_events() == unbroken[1]
    assert twin.checkpoint() == unbroken[0]


def test_looking_at_a_twin_and_running_it_tick_by_tick_change_nothing():
    whole, pieces = start(OUT), start(OUT)
    run_until(whole, "06:03")
    run_until(pieces, "05:54")
    run_until(pieces, lambda: pieces.view().t >= whole.t)

    assert pieces.checkpoint() == whole.checkpoint()


def test_another_seed_gives_another_run():
    twins = [start(OUT, seed=seed) for seed in (1, 2)]
    for twin in twins:
        run_until(twin, "06:10")

    assert twins[0].view().indicators.energy_kwh != twins[1].view().indicators.energy_kwh


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: b"", "not a Beamtwin checkpoint"),
        (lambda data: data[:8] + b"\x63" + data[9:], "it has format 99"),
        (lambda data: data[:-20], "damaged"),
    ],
)
def test_a_bad_checkpoint_is_refused_with_its_cause(damage, cause):
    with pytest.raises(InputError, match=cause):
        Twin.restore(three_stations(), damage(start(OUT).checkpoint()))


def test_a_checkpoint_of_another_line_is_refused():
    other = build_line(stations_at(0, 2), vehicles=default_vehicles())

    with pytest.raises(InputError, match="another layout"):
        Twin.restore(other, start(OUT).checkpoint())


def test_a_checkpoint_opens_on_the_same_line_read_again():
    line = msgspec.json.decode(msgspec.json.encode(three_stations()), type=type(three_stations()))

    assert Twin.restore(line, start(OUT).checkpoint()).t == start(OUT).t


@pytest.mark.parametrize("stored", sorted(STORED.glob("*.checkpoint")), ids=lambda path: path.name)
def test_a_stored_checkpoint_of_each_format_opens_and_finishes_its_day(stored):
    """Each holds two trains under way after 06:03, the leading one braked by the dispatcher."""
    twin = Twin.restore(read_line(stored.with_suffix(".toml")), stored.read_bytes())
    [alarm] = twin.view().alarms

    assert twin.apply(ReleaseBrake(alarm.subject)) is None
    run_until(twin, "07:00")
    day = twin.view().indicators
    assert (day.trips_completed, day.emergency_brakes, day.safety_violations) == (2, 1, 0)
    assert twin.at_rest

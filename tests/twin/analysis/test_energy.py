"""The accounts, and who uses what a braking train regenerates."""

import pytest
from msgspec.structs import asdict, replace

from tests.support.pairs import FIRST, pair_line
from tests.support.twins import OUT, finishes, must, run_until, start, train_of, trip
from twin.demand import Demand, Flow
from twin.engine import Twin
from twin.timetable import DAY_S, Coupling


def day_of(*trips, **options):
    twin = start(*trips, **options)
    finishes(twin)
    return twin


def assert_balanced(twin):
    report = twin.energy()
    day = report.energy_kwh
    for parts in report.trains, report.supplies, report.hours:
        for kind, total in asdict(day).items():
            added = sum(getattr(part.energy_kwh, kind) for part in parts)
            assert added == pytest.approx(total, abs=0.01), kind
        assert sum(part.train_km for part in parts) == pytest.approx(report.train_km, abs=0.01)
    for books in report, *report.trains, *report.supplies:
        kwh = books.energy_kwh
        used = kwh.traction + kwh.levitation + kwh.auxiliaries
        covered = kwh.drawn + kwh.reused_on_board + kwh.taken + kwh.battery
        assert used == pytest.approx(covered, abs=0.01)
    for supply in report.supplies:
        assert supply.energy_kwh.given == pytest.approx(supply.energy_kwh.taken, abs=0.002)
    assert day.drawn == pytest.approx(twin.summary()["energy_kwh"], abs=0.002)


def test_a_lone_train_reuses_only_what_it_needs_itself_and_burns_the_rest():
    twin = start(OUT)
    run_until(twin, "06:01")
    name, vehicle = train_of(twin, "1").id, twin.line.vehicles[0]
    run_until(twin, lambda: twin.energy().power_kw.regenerated > 400)

    now = next(train for train in twin.energy().trains if train.id == name).power_kw
    assert now.auxiliaries == vehicle.auxiliary_kw
    assert (
        vehicle.mass_t
        < now.levitation / vehicle.levitation_kw_per_t
        < vehicle.mass_t + vehicle.payload_t
    )
    assert now.reused_on_board == pytest.approx(now.levitation + now.auxiliaries, abs=0.002)
    assert (now.drawn, now.traction, now.given) == (0, 0, 0)
    assert now.burnt == pytest.approx(now.regenerated - now.reused_on_board, abs=0.002)

    finishes(twin)
    assert_balanced(twin)
    assert 0 < twin.energy().regeneration_used < 0.7
    assert twin.energy().power_kw.drawn == 0


def test_braking_feeds_a_train_that_starts_in_the_same_section_at_that_moment():
    # A --- B ==[2 brakes into B, as 1 sets off from it]== C
    def given_at_b(back):
        twin = day_of(OUT, trip("2", back))
        assert_balanced(twin)
        (section,) = (each for each in twin.energy().supplies if each.stations == ("B",))
        return section.energy_kwh.given

    meeting = given_at_b("C 06:00:40, B 06:03:10, A 06:05")
    apart = given_at_b("C 06:10:40, B 06:13:10, A 06:15")

    assert apart == 0
    assert meeting > 1


@pytest.mark.parametrize("how", ["mechanical", "virtual"])
def test_the_books_balance_with_coupled_trains(how):
    trips = [replace(FIRST, coupling=Coupling(how))]
    if how == "virtual":
        trips = [FIRST, replace(FIRST, id="3", coupling=Coupling(how, "1", "S1", "S3"))]
    twin = start(*trips, line=pair_line())
    run_until(twin, "06:04")

    report = twin.energy()
    assert report.power_kw.auxiliaries == 2 * twin.line.vehicles[0].auxiliary_kw
    carried = [train for train in report.trains if train.driven_by]
    assert [train.power_kw.auxiliaries for train in carried] == [0] * (how == "mechanical")
    finishes(twin)
    assert_balanced(twin)


def test_without_a_supply_a_train_draws_nothing_and_runs_on_its_battery():
    twin = start(OUT)
    run_until(twin, "06:00:40")
    must(twin, "power.switch", on=False)
    before = twin.energy().energy_kwh
    twin.run_for(120)

    report = twin.energy()
    assert not any(supply.live for supply in report.supplies)
    assert report.energy_kwh.drawn == before.drawn
    assert report.energy_kwh.battery > 2
    assert_balanced(twin)


def test_an_emergency_brake_regenerates_nothing():
    twin = start(OUT)
    run_until(twin, "06:00:30")
    must(twin, "train.emergency_brake", train=train_of(twin, "1").id)
    twin.run_for(0.4)  # the order crosses the radio
    assert train_of(twin, "1").brake and train_of(twin, "1").speed_mps > 10
    before = twin.energy().energy_kwh
    twin.run_for(40)

    assert twin.energy().energy_kwh.regenerated == before.regenerated


def test_the_accounts_outlive_a_checkpoint_and_begin_again_each_day():
    twin = start(OUT, daily=True, demand=Demand((Flow("A", "C", 21_000, 21_480, 100),)))
    run_until(twin, "06:01")
    assert Twin.restore(twin.line, twin.checkpoint()).energy() == twin.energy()
    run_until(twin, "07:30")
    first = twin.energy()
    twin.run_for(DAY_S)
    second = twin.energy()

    assert first.kwh_per_passenger == pytest.approx(first.energy_kwh.drawn / first.passengers, 1e-3)
    assert [hour.from_s / 3600 for hour in second.hours] == [5, 6]
    assert second.energy_kwh.drawn == pytest.approx(first.energy_kwh.drawn, rel=0.05)
    assert_balanced(twin)

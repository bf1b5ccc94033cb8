"""Reads the kernel's energy accounts: the day so far, and the power of the last tick."""

from collections.abc import Sequence

import numpy as np
from msgspec import Struct

from twin.journal import Journal
from twin.kernel.atlas import Atlas
from twin.kernel.energy_state import ACCOUNT, HOURS
from twin.kernel.state import NONE, TICK_S, Records, ticks
from twin.kernel.world import World

JOULES_PER_KWH = 3.6e6
JOULES_PER_KW_TICK = 1000 * TICK_S


class Balance(Struct, frozen=True):
    """In kWh for a span of time, and in kW for a moment.

    traction + levitation + auxiliaries = drawn + reused_on_board + taken + battery
    regenerated = reused_on_board + given + burnt
    """

    drawn: float  # from the supply
    traction: float
    levitation: float
    auxiliaries: float
    regenerated: float
    reused_on_board: float
    given: float  # to other trains
    taken: float  # from other trains
    burnt: float
    battery: float  # where the supply was off


class Books(Struct, frozen=True):
    """A ratio is None while there is nothing to divide by."""

    train_km: float
    energy_kwh: Balance
    kwh_per_train_km: float | None
    regeneration_used: float | None  # as a share of what was regenerated


class TrainEnergy(Books, frozen=True):
    """A mechanical formation is booked, like its distance, to the unit that drives it."""

    id: str
    power_kw: Balance
    supply: str | None  # where it is, if it is awake
    driven_by: str | None


class SupplyEnergy(Books, frozen=True):
    id: str
    power_kw: Balance
    peak_kw: float  # drawn
    stations: tuple[str, ...]  # those in it, which a depot's has none of
    live: bool
    trains: int


class HourEnergy(Books, frozen=True):
    from_s: int


class EnergyReport(Books, frozen=True):
    """Of the service day up to `t`."""

    day: int
    t: float
    power_kw: Balance
    passengers: int | None  # carried to their destination; None without a demand
    kwh_per_passenger: float | None
    trains: list[TrainEnergy]
    supplies: list[SupplyEnergy]
    hours: list[HourEnergy]


def close_books(world: World) -> None:
    """At the start of a service day."""
    for accounts in world.train_accounts, world.supply_accounts, world.hour_accounts:
        _numbers(accounts)[...] = 0.0
    world.feeders["peak_j"] = 0.0


def day_split(world: World) -> dict[str, float]:
    """The day's totals, as a summary names them."""
    day = _balance(_numbers(world.train_accounts).sum(axis=0), JOULES_PER_KWH)
    return {
        "traction_kwh": day.traction,
        "levitation_kwh": day.levitation,
        "auxiliary_kwh": day.auxiliaries,
        "regenerated_kwh": day.regenerated,
        "burnt_kwh": day.burnt,
        "battery_kwh": day.battery,
    }


def energy_report(atlas: Atlas, journal: Journal, passengers: int | None) -> EnergyReport:
    world = atlas.world
    flows = _numbers(world.flows) * world.bodies["awake"][:, None]
    fed_by = np.where(world.bodies["awake"], world.edges["supply"][world.bodies["edge"]], NONE)
    day = _books(_numbers(world.train_accounts).sum(axis=0))
    return EnergyReport(
        *day,
        day=journal.state.day,
        t=journal.time_s(journal.tick),
        power_kw=_balance(flows.sum(axis=0), JOULES_PER_KW_TICK),
        passengers=passengers,
        kwh_per_passenger=_ratio(day[1].drawn, passengers or 0),
        trains=_trains(atlas, flows, fed_by.tolist()),
        supplies=_supplies(atlas, flows, fed_by),
        hours=_hours(world, journal),
    )


def _trains(atlas: Atlas, flows: Records, fed_by: Sequence[int]) -> list[TrainEnergy]:
    names, supplies = [train.id for train in atlas.line.trains], list(atlas.sectors.supplies)
    drivers = dict(zip(atlas.world.bodies["mate"].tolist(), names, strict=True))
    return [
        TrainEnergy(
            *_books(account),
            id=names[index],
            power_kw=_balance(flows[index], JOULES_PER_KW_TICK),
            supply=None if fed_by[index] == NONE else supplies[fed_by[index]],
            driven_by=drivers.get(index),
        )
        for index, account in enumerate(_numbers(atlas.world.train_accounts))
    ]


def _supplies(atlas: Atlas, flows: Records, fed_by: Records) -> list[SupplyEnergy]:
    world, sectors = atlas.world, atlas.sectors
    return [
        SupplyEnergy(
            *_books(_numbers(world.supply_accounts)[index]),
            id=supply.id,
            power_kw=_balance(flows[fed_by == index].sum(axis=0), JOULES_PER_KW_TICK),
            peak_kw=round(float(world.feeders[index]["peak_j"]) / JOULES_PER_KW_TICK, 1),
            stations=tuple(
                sector.stations[0]
                for sector in map(sectors.by_id.__getitem__, supply.sectors)
                if sector.kind == "station"
            ),
            live=not world.sections[sectors.index[supply.sections[0]]]["dead"],
            trains=int((fed_by == index).sum()),
        )
        for index, supply in enumerate(sectors.supplies.values())
    ]


def _hours(world: World, journal: Journal) -> list[HourEnergy]:
    """Those in which anything was used."""
    now, accounts = (journal.tick - 1) // ticks(3600), _numbers(world.hour_accounts)
    return [
        HourEnergy(*_books(accounts[hour % HOURS]), round(journal.time_s(hour * ticks(3600))))
        for hour in range(now - HOURS + 1, now + 1)
        if accounts[hour % HOURS].any()
    ]


def _numbers(accounts: Records) -> Records:
    """A view of the same memory, with one column for each field."""
    return accounts.view(np.float64).reshape(len(accounts), len(ACCOUNT.names or ()))


def _balance(numbers: Records, unit_j: float) -> Balance:
    _, traction, levitation, auxiliaries, regenerated, own, given, taken, battery, drawn = (
        numbers / unit_j
    ).tolist()
    burnt = max(regenerated - own - given, 0.0)
    values = drawn, traction, levitation, auxiliaries, regenerated, own, given, taken, burnt
    return Balance(*(round(value, 3) for value in (*values, battery)))


def _books(numbers: Records) -> tuple[float, Balance, float | None, float | None]:
    """The fields of `Books`."""
    train_km, kwh = round(float(numbers[0]) / 1000, 3), _balance(numbers, JOULES_PER_KWH)
    used = _ratio(kwh.regenerated - kwh.burnt, kwh.regenerated)
    return train_km, kwh, _ratio(kwh.drawn, train_km), used


def _ratio(value: float, per: float) -> float | None:
    return round(value / per, 4) if per else None

"""What a period's faults add up to (CJJ 5.8.4, WP 7.2.2), and the form of a whole report."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from typing import Literal, NamedTuple, get_args

from msgspec import Struct

from twin.maintenance import reliability
from twin.maintenance.assets import Asset, Subsystem
from twin.maintenance.names import TYPE_NAMES, name_of
from twin.maintenance.periods import Period, moment
from twin.maintenance.register import AssetRegister
from twin.maintenance.reliability import Estimate, Span, Tally
from twin.maintenance.subsystems import LIMITS, SYSTEM, SYSTEM_AVAILABILITY

MOST_RANKED = 10

Origin = Literal["fault", "warning", "inspection", "request"]
State = Literal["open", "assigned", "working", "closed", "cancelled"]


class Named(Struct, frozen=True):
    id: str
    name: str
    name_zh: str


class Watch(NamedTuple):
    """An unbroken time for which a twin ran, with the watched equipment and the faults it had."""

    register: AssetRegister
    equipment: Sequence[Asset]
    ran: Span
    faults: Sequence[tuple[Asset, Span]]


class Fault(Struct):
    """`hours` is its whole length, or its length so far."""

    asset: Named
    type: Named
    place: Named
    began: datetime
    ended: datetime | None
    hours: float


class Ranked(Struct):
    what: Named
    faults: int
    hours: float


class SubsystemFigures(Struct):
    """After `hours_to_prove` more unit-hours without a failure, the MTBF's limit would be met."""

    subsystem: Subsystem
    units: int
    tally: Tally
    mtbf_h: Estimate
    mttr_h: Estimate
    availability: Estimate
    hours_to_prove: float | None


class Figures(Struct):
    """`availability` is the train control system's. The rankings hold the first ten."""

    ran_h: float
    faults: int
    availability: Estimate
    subsystems: list[SubsystemFigures]
    by_type: list[Ranked]
    by_device: list[Ranked]
    by_place: list[Ranked]


class Part(Struct):
    """A day of a month, or a month of a quarter or a year."""

    name: str
    ran_h: float
    faults: int
    orders_opened: int
    orders_closed: int


class Work(Struct):
    """The work orders of one origin. `left_open` counts those open at the period's end."""

    origin: Origin
    opened: int
    closed: int
    cancelled: int
    left_open: int


class SpareUsed(Struct):
    spare: Named
    quantity: int


class Report(Struct):
    """Times are the twin's. `asset` is set where the report covers only that one."""

    line: Named
    asset: Named | None
    period: Period
    made_at: datetime
    figures: Figures
    parts: list[Part]
    work: list[Work]
    spares: list[SpareUsed]


class OrderLine(Struct):
    """A work order as a report lists it."""

    id: int
    origin: Origin
    asset: Named | None
    title: Named
    state: State
    assignee: str | None
    opened: datetime
    finished: datetime | None
    cause: str
    remedy: str
    spares: list[SpareUsed]


def named_asset(asset: Asset) -> Named:
    return Named(asset.id, name_of(asset), name_of(asset, chinese=True))


def named_type(asset: Asset) -> Named:
    return Named(asset.type, *TYPE_NAMES[asset.type])


def named_place(register: AssetRegister, asset: Asset) -> Named:
    """Its station, or else the train, the sector or the centre that holds it."""
    for station in register.line.stations:
        if station.id == asset.place.station:
            return Named(station.id, station.name, station.name_zh)
    *_, holder = asset, *register.above(asset)
    return named_asset(holder)


def hours_run(watches: Sequence[Watch], period: Span) -> float:
    return sum(watch.ran.within(period).hours for watch in watches)


def faults_in(watches: Sequence[Watch], period: Span) -> Iterator[Fault]:
    """Those that began in it."""
    for watch in watches:
        for asset, span in watch.faults:
            if period.holds(span.start_s):
                yield Fault(
                    asset=named_asset(asset),
                    type=named_type(asset),
                    place=named_place(watch.register, asset),
                    began=moment(span.start_s),
                    ended=moment(span.end_s) if span.end_s <= watch.ran.end_s else None,
                    hours=span.within(watch.ran).hours,
                )


def figures_of(watches: Sequence[Watch], period: Span) -> Figures:
    rows = [_figures(subsystem, watches, period) for subsystem in get_args(Subsystem)]
    system = [row.availability for row in rows if row.subsystem in SYSTEM]
    faults = list(faults_in(watches, period))
    return Figures(
        ran_h=hours_run(watches, period),
        faults=len(faults),
        availability=reliability.in_series(system, SYSTEM_AVAILABILITY),
        subsystems=[row for row in rows if row.units],
        by_type=_ranked(faults, lambda fault: fault.type),
        by_device=_ranked(faults, lambda fault: fault.asset),
        by_place=_ranked(faults, lambda fault: fault.place),
    )


def _figures(subsystem: Subsystem, watches: Sequence[Watch], period: Span) -> SubsystemFigures:
    """Its `units` are those of the last watch in the period, for the line may have changed."""
    counted, shown, limits = Tally(), None, LIMITS[subsystem]
    for watch in watches:
        units = sum(whole.subsystem == subsystem for whole in watch.equipment)
        wholes = ((watch.register.equipment_of(asset), span) for asset, span in watch.faults)
        faults = [(whole.id, span) for whole, span in wholes if whole.subsystem == subsystem]
        counted += reliability.tally(faults, units, watch.ran, period)
        if shown is None or watch.ran.within(period).hours:
            shown = units
    return SubsystemFigures(
        subsystem=subsystem,
        units=shown or 0,
        tally=counted,
        mtbf_h=reliability.mtbf_h(counted, limits),
        mttr_h=reliability.mttr_h(counted, limits),
        availability=reliability.availability(counted, limits),
        hours_to_prove=reliability.hours_to_prove(counted, limits),
    )


def _ranked(faults: Sequence[Fault], by: Callable[[Fault], Named]) -> list[Ranked]:
    counts, hours = Counter(map(by, faults)), defaultdict[Named, float](float)
    for fault in faults:
        hours[by(fault)] += fault.hours
    ranked = [Ranked(what, count, hours[what]) for what, count in counts.items()]
    return sorted(ranked, key=lambda row: (-row.faults, -row.hours, row.what.id))[:MOST_RANKED]

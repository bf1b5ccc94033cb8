"""A sweep: trials or simulated days over seeds and a grid of parameters.

Each piece depends only on the study and its own point, so pieces may run anywhere, in any order.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from math import prod
from statistics import fmean
from typing import Annotated, Literal, NamedTuple

from msgspec import Meta, Struct
from msgspec.structs import asdict, replace

from twin.demand import Demand
from twin.engine import Twin
from twin.errors import InputError, Problem
from twin.line.model import Line
from twin.passengers.pattern import fitting
from twin.plan.generate import MIN_HEADWAY_S, all_stops
from twin.plan.running import RunningTimes
from twin.proving.hazards import Rates
from twin.proving.trial import MOST_DAYS, MOST_SCALE, Trial
from twin.timetable import Timetable

MOST_PIECES = 1000
STEP_S = 300.0  # of a simulated day, between reports of progress

Kind = Literal["trial", "day"]
Figures = dict[str, int | float | None]  # a count stays whole when it is stored
Report = Callable[[float], None]


class Parameter(NamedTuple):
    kinds: tuple[Kind, ...]
    least: float
    most: float
    whole: bool = False


PARAMETERS = {
    "scale": Parameter(("trial",), 0, MOST_SCALE),  # multiplies every rate of trouble
    "reaction_s": Parameter(("trial",), 0, 3600),  # of the dispatcher
    "demand": Parameter(("day",), 0, 10),  # multiplies the generated day's passengers
    "headway_s": Parameter(("trial", "day"), MIN_HEADWAY_S, 3600, whole=True),  # of all-stops trips
}


class Design(Struct, frozen=True, forbid_unknown_fields=True):
    """Every combination of the `grid`'s values is run with every seed. `days` is a trial's."""

    kind: Kind = "trial"
    seeds: tuple[Annotated[int, Meta(ge=0, lt=2**32)], ...] = (0,)
    grid: dict[str, tuple[float, ...]] = {}
    days: Annotated[int, Meta(ge=1, le=MOST_DAYS)] = 1


class Study(Struct, frozen=True):
    line: Line
    timetable: Timetable
    rates: Rates
    design: Design


class Point(Struct, frozen=True):
    parameters: dict[str, float]
    seed: int


class Row(Point, frozen=True):
    """A piece's result. One that could not run has `problems` and no figures."""

    figures: Figures = {}
    problems: list[Problem] = []


class Mean(Struct):
    """Over the `runs` seeds that gave figures."""

    parameters: dict[str, float]
    runs: int
    figures: Figures


def points(design: Design) -> list[Point]:
    """Those of the pieces, in the order of the results. Raises InputError."""
    if problems := list(_mistakes(design)):
        raise InputError(problems)
    grid = [dict(zip(design.grid, each, strict=True)) for each in product(*design.grid.values())]
    return [Point(parameters, seed) for parameters in grid for seed in design.seeds]


def _mistakes(design: Design) -> Iterator[Problem]:
    known = {name: each for name, each in PARAMETERS.items() if design.kind in each.kinds}
    if strange := sorted(design.grid.keys() - known):
        yield Problem(strange[0], f"is no parameter of a {design.kind}; use {', '.join(known)}")
        return
    lists: list[tuple[str, tuple[float, ...]]] = [("seeds", design.seeds), *design.grid.items()]
    if (count := prod(len(values) for _, values in lists)) > MOST_PIECES:
        yield Problem("sweep", f"has {count} pieces; at most {MOST_PIECES} are allowed")
    if design.kind == "day" and design.days != 1:
        yield Problem("days", "is only for a trial")
    for name, values in lists:
        if not values:
            yield Problem(name, "needs at least one value")
        elif len(set(values)) < len(values):
            yield Problem(name, f"has {Counter(values).most_common(1)[0][0]:g} more than once")
    for name, values in design.grid.items():
        _, least, most, whole = known[name]
        if wrong := [v for v in values if not least <= v <= most or (whole and v % 1)]:
            number = "a whole number" if whole else "a number"
            yield Problem(name, f"must be {number} from {least} to {most}, not {wrong[0]:g}")


def run_piece(study: Study, point: Point, report: Report) -> Row:
    run = _trial if study.design.kind == "trial" else _day
    try:
        figures = run(study, _timetable_at(study, point), point, report)
    except InputError as error:  # as when the fleet is too small for a headway
        return Row(point.parameters, point.seed, problems=list(error.problems[:1]))
    return Row(point.parameters, point.seed, figures)


def _timetable_at(study: Study, point: Point) -> Timetable:
    if "headway_s" not in point.parameters:
        return study.timetable
    starts_s = [trip.start_s for trip in study.timetable.trips]
    return all_stops(
        study.line,
        RunningTimes(study.line).between,
        from_s=min(starts_s),
        until_s=max(starts_s) + 1,
        headway_s=int(point.parameters["headway_s"]),
    )


def _trial(study: Study, timetable: Timetable, point: Point, report: Report) -> Figures:
    rates, days, given = study.rates, study.design.days, point.parameters
    pace = replace(rates.pace, reaction_s=given.get("reaction_s", rates.pace.reaction_s))
    rates = Rates(rates.hazards, pace)
    trial = Trial(study.line, timetable, rates, days, point.seed, given.get("scale", 1.0))
    for done in trial.run():
        report(done / days)
    outcome = trial.outcome()
    return {
        "safety_violations": outcome.safety_violations,
        "deadlocks": outcome.deadlocks,
        "troubles": len(outcome.troubles),
        "emergency_brakes": sum(outcome.emergency_brakes.values()),
        "train_km": outcome.counts.train_km,
        "indicators_missed": sum(each.met is False for each in outcome.indicators),
        **{each.id: each.value for each in outcome.indicators},
    }


def _day(study: Study, timetable: Timetable, point: Point, report: Report) -> Figures:
    demand = None
    if "demand" in point.parameters:  # fitted to the given timetable, so the same at each headway
        usual = fitting(study.line, Twin.start(study.line, study.timetable).roster)
        passengers = usual.passengers * point.parameters["demand"]
        demand = Demand(pattern=replace(usual, passengers=passengers))
    twin = Twin.start(study.line, timetable, point.seed, daily=False, demand=demand)
    for done in twin.run_day(STEP_S):
        twin.take_events()
        report(done)
    totals = twin.boarding.totals()
    people = {f"passengers_{name}": n for name, n in asdict(totals).items()} if totals else {}
    figures = twin.summary() | people
    return {name: value for name, value in figures.items() if not isinstance(value, str)}


def means(rows: Iterable[Row]) -> list[Mean]:
    groups: defaultdict[tuple[tuple[str, float], ...], list[Figures]] = defaultdict(list)
    for row in rows:
        groups[tuple(row.parameters.items())] += [row.figures] if row.figures else []
    return [Mean(dict(point), len(runs), _mean_of(runs)) for point, runs in groups.items()]


def _mean_of(runs: list[Figures]) -> Figures:
    names = dict.fromkeys(name for run in runs for name in run)
    measured = {name: [v for run in runs if (v := run.get(name)) is not None] for name in names}
    return {name: fmean(values) if values else None for name, values in measured.items()}

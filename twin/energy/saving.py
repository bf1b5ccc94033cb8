"""An energy-saving draft, with its gain as measured by whole days of the engine."""

from statistics import fmean

from msgspec import Struct

from twin.analysis.energy import Books
from twin.demand import Demand
from twin.energy.optimiser import Optimiser, Progress
from twin.energy.wishes import Wishes
from twin.engine import Twin
from twin.events import Kind
from twin.line.model import Line
from twin.timetable import Timetable

PIECE_S = 300.0
OPTIMISING_DAYS = 0.4  # how long it takes, against running a day


class Day(Books, frozen=True):
    """Lateness is of every arrival with passengers, against that day's own timetable."""

    trips_completed: int
    punctuality: float | None
    mean_lateness_s: float
    worst_lateness_s: float
    emergency_brakes: int
    safety_violations: int
    mean_journey_s: float | None  # of a passenger, waiting included
    left_behind: int


class Saving(Struct, frozen=True):
    """`saved` is a share of what `before` drew, and negative if the draft draws more."""

    trips: int
    trips_changed: int
    before: Day
    after: Day
    flat_out: Day | None
    saved: float
    saved_against_flat_out: float | None


def run_day(
    line: Line,
    timetable: Timetable,
    demand: Demand,
    seed: int = 0,
    progress: Progress = lambda _: None,
) -> Day:
    twin, late_s = Twin.start(line, timetable, seed, daily=False, demand=demand), []
    for share in twin.run_day(PIECE_S):
        for event in twin.take_events():
            if event.kind is Kind.ARRIVAL and event.params["trip"] is not None:
                stopped_s, planned_s = (
                    event.params[key] or 0 for key in ("stopped_s", "planned_s")
                )
                late_s.append(max(float(stopped_s) - float(planned_s), 0.0))
        progress(share)
    books, day, people = twin.energy(), twin.observer.indicators(), twin.boarding.totals()
    assert people is not None
    spent_s = people.waiting_s + people.riding_s
    return Day(
        books.train_km,
        books.energy_kwh,
        books.kwh_per_train_km,
        books.regeneration_used,
        trips_completed=day.trips_completed,
        punctuality=day.punctuality,
        mean_lateness_s=round(fmean(late_s or [0.0]), 2),
        worst_lateness_s=round(max(late_s, default=0.0), 1),
        emergency_brakes=day.emergency_brakes,
        safety_violations=day.safety_violations,
        mean_journey_s=round(spent_s / people.entered, 1) if people.entered else None,
        left_behind=people.left_behind,
    )


def saved(before: Day, after: Day) -> float:
    drawn_kwh = before.energy_kwh.drawn
    return round(1 - after.energy_kwh.drawn / drawn_kwh, 4) if drawn_kwh else 0.0


def save_energy(
    line: Line,
    timetable: Timetable,
    wishes: Wishes,
    demand: Demand | None = None,
    flat_out: bool = False,
    progress: Progress = lambda _: None,
) -> tuple[Timetable, Saving]:
    """With `flat_out` it also runs that day. `progress` may raise to cancel."""
    whole = OPTIMISING_DAYS + 2 + flat_out
    optimiser = Optimiser(line, timetable, demand)
    draft = optimiser.retimed(wishes, lambda share: progress(share * OPTIMISING_DAYS / whole))

    def measure(number: int, trips: Timetable) -> Day:
        done = OPTIMISING_DAYS + number
        return run_day(line, trips, optimiser.demand, 0, lambda s: progress((done + s) / whole))

    before, after = measure(0, timetable), measure(1, draft)
    hurried = measure(2, optimiser.flat_out()) if flat_out else None
    return draft, Saving(
        trips=len(draft.trips),
        trips_changed=len(set(draft.trips) - set(timetable.trips)),
        before=before,
        after=after,
        flat_out=hurried,
        saved=saved(before, after),
        saved_against_flat_out=saved(hurried, after) if hurried else None,
    )

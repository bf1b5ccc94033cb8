"""What the energy draft saves: `.venv/bin/python tests/benchmarks/energy.py`.

Whole days of the engine, on the demo line unless `--line` and `--timetable` name another, all with
the same passengers and the same first and last time for every trip. Each row adds one measure.
"""

import argparse
import sys
import time
from pathlib import Path

from backend.cli.inputs import line_and_timetable
from twin.energy.optimiser import Optimiser
from twin.energy.saving import run_day, saved
from twin.energy.wishes import Wishes
from twin.kernel.compile import warm_up
from twin.plan.conflicts import Checker

GOAL = 0.10
MEASURES = {
    "slack spread": Wishes(least_dwell_s=None, align=False),
    "and spare dwell": Wishes(align=False),
    "and aligned: draft": Wishes(),
}


def ends(timetable):
    return [(trip.id, trip.start_s, trip.end_s) for trip in timetable.trips]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--line", type=Path)
    parser.add_argument("--timetable", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    line, given = line_and_timetable(options.line, options.timetable)
    warm_up()
    optimiser = Optimiser(line, given)
    timetables = {"flat out": optimiser.flat_out(), "as given": given}
    for name, wishes in MEASURES.items():
        wall_s, processor_s = time.perf_counter(), time.process_time()
        timetables[name] = draft = optimiser.retimed(wishes)
    wall_s, processor_s = time.perf_counter() - wall_s, time.process_time() - processor_s
    conflicts = [len(Checker(line).check(each).conflicts) for each in (given, draft)]
    print(f"{len(given.trips)} trips retimed in {wall_s:.1f} s ({processor_s:.1f} s of processor)")
    print("Conflicts: {} as given, {} in the draft".format(*conflicts))
    print(
        f"{'':19}{'kWh':>8}{'traction':>9}{'burnt':>7}{'reused':>7}{'v. flat':>8}{'v. given':>9}"
        f"{'trips':>6}{'punctual':>9}{'late, s':>8}{'worst':>6}{'journey':>8}{'left':>6}"
        f"{'unsafe':>7}"
    )
    days = {}
    for name, timetable in timetables.items():
        assert ends(timetable) == ends(given)
        day = days[name] = run_day(line, timetable, optimiser.demand, options.seed)
        kwh, against = day.energy_kwh, [days.get(base, day) for base in ("flat out", "as given")]
        print(
            f"{name:19}{kwh.drawn:8.0f}{kwh.traction:9.0f}{kwh.burnt:7.0f}"
            f"{day.regeneration_used:7.1%}"
            f"{saved(against[0], day):8.1%}{saved(against[1], day):9.1%}"
            f"{day.trips_completed:6}{day.punctuality:9.1%}{day.mean_lateness_s:8.2f}"
            f"{day.worst_lateness_s:6.0f}{day.mean_journey_s:8.1f}{day.left_behind:6}"
            f"{day.safety_violations + day.emergency_brakes:7}",
            flush=True,
        )
    flat_out = days["flat out"]
    if saved(flat_out, day) < GOAL or day.punctuality < flat_out.punctuality:
        sys.exit(f"The draft does not save {GOAL:.0%} against flat-out running, as punctually.")


if __name__ == "__main__":
    main()

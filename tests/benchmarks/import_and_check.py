"""Importing and checking a timetable: `.venv/bin/python tests/benchmarks/import_and_check.py`.

The line has 12 stations 2 km apart. The small file has 1,500 all-stops trips from 05:00 at 90 s
headways. The large one has ten times as many in the same hours, so it is full of conflicts. Each
figure is the median of `--repeats` runs, each with a new `Checker`, after one run that loads the
compiled kernel. The last line times `beamtwin timetable check` as a whole process.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from twin.formats.export import export_timetable
from twin.formats.fixtures import default_vehicles
from twin.formats.linefile import dump_line
from twin.formats.timetable import parse_timetable
from twin.line.build import build_line
from twin.line.model import Station
from twin.plan.conflicts import Checker
from twin.plan.generate import shifted, stopping_pattern
from twin.plan.running import RunningTimes
from twin.timetable import Timetable, Trip, clock_text

TRIPS, HEADWAY_S, FIRST_S = 1500, 90, 5 * 3600
LIMIT_S, LIMIT_RATIO = 3.0, 12.0


def service(line, scale):
    ids, running = [station.id for station in line.stations], RunningTimes(line).between
    patterns = [stopping_pattern(line, way, running) for way in (ids, ids[::-1])]
    return Timetable(
        tuple(
            Trip(f"{n:05}", shifted(patterns[n % 2], FIRST_S + n // 2 * HEADWAY_S // scale))
            for n in range(TRIPS * scale)
        )
    )


def grid(timetable):
    """A block for each direction, with trips in rows."""
    rows = []
    for trips in (timetable.trips[::2], timetable.trips[1::2]):
        rows.append(["Trip", *(f"{c.station} {s}" for c in trips[0].calls for s in ("arr", "dep"))])
        for trip in trips:
            times_s = (t for call in trip.calls for t in (call.arrival_s, call.departure_s))
            rows.append([trip.id, *("" if t is None else clock_text(t) for t in times_s)])
    return "\n".join(map(",".join, rows)).encode()


def cpu_s():
    """Of this process and of the one that unpacks a workbook."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def measure(data, line, clock):
    """Seconds to import, and to check."""
    started = clock()
    timetable = parse_timetable(data, line)
    imported = clock()
    Checker(line).check(timetable)
    return imported - started, clock() - imported


def command_s(data, line):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "line.toml").write_text(dump_line(line))
        Path(folder, "plan").write_bytes(data)
        command = [sys.executable, "-m", "backend.cli", "timetable", "check", f"{folder}/plan"]
        started = time.perf_counter()
        done = subprocess.run([*command, "--line", f"{folder}/line.toml"], capture_output=True)
        if done.stderr:
            sys.exit(done.stderr.decode())
        return time.perf_counter() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--forms", nargs="+", default=["csv", "grid", "xlsx", "json"])
    parser.add_argument("--cpu", action="store_true", help="processor time, for a busy machine")
    options = parser.parse_args()
    clock = cpu_s if options.cpu else time.perf_counter
    stations = [Station(id=f"S{n}", name=f"Station {n}", km=2.0 * n) for n in range(12)]
    line = build_line(stations, vehicles=default_vehicles(), headway_s=HEADWAY_S)
    timetables, met = [service(line, 1), service(line, 10)], True
    Checker(line).check(timetables[0])
    print("form  1,500 trips: import + check   15,000 trips: import + check   ratio (of import)")
    for form in options.forms:
        files = [
            grid(t) if form == "grid" else export_timetable(t, line, form).data for t in timetables
        ]
        runs = [[measure(data, line, clock) for data in files] for _ in range(options.repeats)]
        small, large = (
            [statistics.median(run[size][part] for run in runs) for part in (0, 1)]
            for size in (0, 1)
        )
        ratio = sum(large) / sum(small)
        met &= sum(small) < LIMIT_S and ratio <= LIMIT_RATIO
        print(
            f"{form:5} {small[0]:17.2f} + {small[1]:.2f} s {large[0]:21.2f} + {large[1]:.2f} s"
            f" {ratio:7.1f} ({large[0] / small[0]:.1f})"
        )
    data = export_timetable(timetables[0], line, "csv").data
    whole_s = statistics.median(command_s(data, line) for _ in range(options.repeats))
    print(f"timetable check, 1,500 trips as CSV: {whole_s:.2f} s")
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()

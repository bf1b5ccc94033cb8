"""`beamtwin simulate`: a service day, headless."""

import sys
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import Progress

from twin.engine import Twin
from twin.errors import InputError
from twin.formats.fixtures import DEMO_LINE, DEMO_TIMETABLE
from twin.formats.linefile import read_line
from twin.formats.results import Results
from twin.formats.timetable import parse_clock, read_timetable
from twin.kernel.compile import warm_up

PIECE_S = 600.0  # of the day, between writes of the events


def simulate(
    out: Annotated[Path, typer.Option(help="The folder for the results.")],
    line: Annotated[Path | None, typer.Option(help="A line file.", show_default="the demo")] = None,
    timetable: Annotated[
        Path | None, typer.Option(help="A timetable.", show_default="the demo line's")
    ] = None,
    seed: Annotated[int, typer.Option(help="Of the noise, the loads and the radio.")] = 0,
    until: Annotated[str | None, typer.Option(metavar="HH:MM", help="Stop at this time.")] = None,
    trace: Annotated[bool, typer.Option("--trace", help="Also write trace.csv.")] = False,
) -> None:
    """Run one service day with no server. Exits with 1 after a safety violation."""
    try:
        until_s = None if until is None else parse_clock(until)
    except ValueError as error:
        raise InputError.at("--until", str(error)) from None
    checked = read_line(line or DEMO_LINE)
    if line and not timetable and checked.stations != read_line(DEMO_LINE).stations:
        raise InputError.at(
            "--timetable", "this line needs one; `beamtwin timetable new` makes one"
        )
    trips = read_timetable(timetable or DEMO_TIMETABLE, checked)
    warm_up(lambda part: print(f"Compiling the engine, once only: {part}", file=sys.stderr))
    twin = Twin.start(checked, trips, seed=seed, daily=False)
    try:
        with Results(out, twin.atlas.graph) as results:
            if trace:
                results.start_trace()
                twin.trace(results.add_trace)
            _run(twin, results, until_s)
            results.finish(twin.observer.summary() | {"seed": seed, "until_s": twin.t})
    except OSError as error:
        raise InputError.at(str(error.filename or out), f"cannot write: {error.strerror}") from None
    day = twin.observer.indicators()
    punctual = "" if day.punctuality is None else f", {day.punctuality:.1%} punctual"
    typer.echo(
        f"Wrote {out}: {day.trips_completed} of {day.trips_planned} trips{punctual}, "
        f"{day.emergency_brakes} emergency brakes, {day.safety_violations} safety violations"
    )
    if day.safety_violations:
        raise typer.Exit(1)


def _run(twin: Twin, results: Results, until_s: float | None) -> None:
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        bar = progress.add_task("Simulating", total=1)
        for share in twin.run_day(PIECE_S, until_s):
            results.add_events(twin.take_events())
            progress.update(bar, completed=share)

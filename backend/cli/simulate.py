"""`beamtwin simulate`: a service day, headless."""

import sys
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import Progress

from twin.engine import Twin
from twin.errors import InputError
from twin.events import Kind
from twin.formats.fixtures import DEMO_LINE, DEMO_TIMETABLE
from twin.formats.linefile import read_line
from twin.formats.results import Results
from twin.formats.scenario import read_scenario
from twin.formats.timetable import parse_clock, read_timetable
from twin.kernel.compile import warm_up
from twin.scenario.steps import Scenario, check_scenario, play_day
from twin.timetable import clock_text

PIECE_S = 600.0  # of the day, between writes of the events


def simulate(
    out: Annotated[Path, typer.Option(help="The folder for the results.")],
    line: Annotated[Path | None, typer.Option(help="A line file.", show_default="the demo")] = None,
    timetable: Annotated[
        Path | None, typer.Option(help="A timetable.", show_default="the demo line's")
    ] = None,
    scenario: Annotated[Path | None, typer.Option(help="Timed commands, in TOML.")] = None,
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
    steps = read_scenario(scenario) if scenario else Scenario()
    warm_up(lambda part: print(f"Compiling the engine, once only: {part}", file=sys.stderr))
    twin = Twin.start(checked, trips, seed=seed, daily=False)
    check_scenario(twin, steps)
    if until_s is not None and until_s < twin.t:
        cause = f"the day starts at {clock_text(twin.t)}; write a time after midnight as 25:00"
        raise InputError.at("--until", cause)
    try:
        with Results(out, twin.atlas.graph) as results:
            if trace:
                results.start_trace()
                twin.trace(results.add_trace)
            _run(twin, steps, results, until_s)
            results.finish(twin.summary() | {"seed": seed, "until_s": twin.t})
    except OSError as error:
        raise InputError.at(str(error.filename or out), f"cannot write: {error.strerror}") from None
    day = twin.observer.indicators()
    punctual = "" if day.punctuality is None else f", {day.punctuality:.1%} punctual"
    typer.echo(
        f"Wrote {out}: {day.trips_completed} of {day.trips_planned} trips{punctual}, "
        f"{day.emergency_brakes} emergency brakes, {day.safety_violations} safety violations"
    )
    if until_s is None and not twin.at_rest:
        _report_stuck(twin)
    if day.safety_violations:
        raise typer.Exit(1)


def _report_stuck(twin: Twin) -> None:
    print(f"Gave up at {clock_text(twin.t)}, with these trains still out:", file=sys.stderr)
    for train in twin.view().trains:
        if train.mode != "SLEEP":
            waits = train.waiting and f"waits: {train.waiting.blocker} ({train.waiting.subject})"
            why = f"emergency brake: {train.brake}" if train.brake else waits or train.activity
            print(f"  {train.id} on {train.track}, {why}", file=sys.stderr)


def _run(twin: Twin, scenario: Scenario, results: Results, until_s: float | None) -> None:
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        first_s = twin.t
        last_s = until_s or max(trip.end_s for trip in twin.timetable.trips)
        bar = progress.add_task("Simulating", total=last_s - first_s)
        for _ in play_day(twin, scenario, PIECE_S, until_s):
            events = twin.take_events()
            results.add_events(events)
            progress.update(bar, completed=twin.t - first_s)
            if events and events[-1].kind is Kind.STEP_TAKEN and events[-1].params["blocker"]:
                text = "Step {step} was refused: {blocker} ({subject})"
                print(text.format_map(events[-1].params), file=sys.stderr)

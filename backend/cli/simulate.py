"""`beamtwin simulate`: a service day, headless."""

import sys
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import Progress

from backend.cli.inputs import demand_from, line_and_timetable
from backend.cli.options import DemandFiles, Generated, LineFile
from twin.engine import Twin
from twin.errors import InputError
from twin.formats.record import check_rows
from twin.formats.results import Results
from twin.formats.scenario import read_scenario
from twin.formats.timetable import parse_clock
from twin.kernel.compile import warm_up
from twin.scenario.day import day_player, play_day
from twin.scenario.model import Scenario
from twin.scenario.player import Player
from twin.timetable import clock_text

PIECE_S = 600.0  # of the day, between writes of the events


def simulate(
    out: Annotated[Path, typer.Option(help="The folder for the results.")],
    line: LineFile = None,
    timetable: Annotated[
        Path | None, typer.Option(help="A timetable.", show_default="the demo line's")
    ] = None,
    scenario: Annotated[Path | None, typer.Option(help="Steps to take, in TOML.")] = None,
    demand: DemandFiles = None,
    generated: Generated = False,
    seed: Annotated[int, typer.Option(help="Of the noise, the loads and the radio.")] = 0,
    until: Annotated[str | None, typer.Option(metavar="HH:MM", help="Stop at this time.")] = None,
    trace: Annotated[bool, typer.Option("--trace", help="Also write trace.csv.")] = False,
) -> None:
    """Run one service day with no server. Exits with 1 after a violation or a failed check."""
    try:
        until_s = None if until is None else parse_clock(until)
    except ValueError as error:
        raise InputError.at("--until", str(error)) from None
    checked, trips = line_and_timetable(line, timetable)
    people = demand_from(demand or [], generated, checked, trips) if demand or generated else None
    steps = read_scenario(scenario) if scenario else Scenario()
    warm_up(lambda part: print(f"Compiling the engine, once only: {part}", file=sys.stderr))
    twin = Twin.start(checked, trips, seed=seed, daily=False, demand=people)
    player = day_player(twin, steps)
    if until_s is not None and until_s < twin.t:
        cause = f"the day starts at {clock_text(twin.t)}; write a time after midnight as 25:00"
        raise InputError.at("--until", cause)
    try:
        with Results(out) as results:
            if trace:
                results.trace(twin)
            _run(player, results, until_s)
            figures = twin.summary() | results.add_passengers(twin)
            results.finish(figures | {"seed": seed, "until_s": twin.t})
            results.write_json("energy.json", twin.energy())
            if any(step.expect or step.refused for step in player.state.case.steps):
                results.write_json("checks.json", check_rows(player.status().checks))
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
    if not _report_checks(player) or day.safety_violations:
        raise typer.Exit(1)


def _report_checks(player: Player) -> bool:
    """Whether all held. A command may be refused, unless the step says how it is to be."""
    status = player.status()
    failed = [check for check in status.checks if check.passed is False and check.step]
    for check in failed:
        what = "was refused" if check.kind == "command" else f"failed: {check.text.en}"
        print(f"Step {check.step} {what}: {check.observed}", file=sys.stderr)
    if not status.done and status.steps:
        print(f"The run ended after {status.step} of {status.steps} steps", file=sys.stderr)
    return all(check.kind == "command" for check in failed)


def _report_stuck(twin: Twin) -> None:
    print(f"Gave up at {clock_text(twin.t)}, with these trains still out:", file=sys.stderr)
    for train in twin.view().trains:
        if train.mode != "SLEEP":
            waits = train.waiting and f"waits: {train.waiting.blocker} ({train.waiting.subject})"
            why = f"emergency brake: {train.brake}" if train.brake else waits or train.activity
            print(f"  {train.id} on {train.track}, {why}", file=sys.stderr)


def _run(player: Player, results: Results, until_s: float | None) -> None:
    twin, console = player.twin, Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        first_s = twin.t
        last_s = until_s or max(trip.end_s for trip in twin.timetable.trips)
        bar = progress.add_task("Simulating", total=last_s - first_s)
        for _ in play_day(player, PIECE_S, until_s):
            results.add_events(twin.take_events())
            progress.update(bar, completed=twin.t - first_s)

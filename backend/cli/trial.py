"""`beamtwin trial`: days with random troubles, and the indicators of DB61 7.1."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import Progress

from backend.cli.inputs import line_and_timetable
from twin.errors import InputError
from twin.formats.report_page import write_files
from twin.formats.trial_rates import DEFAULT_RATES, read_rates
from twin.formats.trial_report import NAMES, UNITS, dump_trial, figure, limit, render_trial
from twin.kernel.compile import warm_up
from twin.proving.trial import MOST_DAYS, MOST_SCALE, Outcome, Trial

_VERDICTS = {True: "met", False: "MISSED", None: "not measured"}


def trial(
    days: Annotated[int, typer.Option(min=1, max=MOST_DAYS, help="DB61 asks for 20.")],
    out: Annotated[Path, typer.Option(help="The folder for trial.json and trial.html.")],
    line: Annotated[Path | None, typer.Option(help="A line file.", show_default="the demo")] = None,
    timetable: Annotated[
        Path | None, typer.Option(help="A timetable.", show_default="the demo line's")
    ] = None,
    seed: Annotated[int, typer.Option(help="Of the troubles, the delays and the noise.")] = 0,
    rates: Annotated[
        Path | None, typer.Option(help="What goes wrong, in TOML.", show_default="the standards'")
    ] = None,
    scale: Annotated[float, typer.Option(help="Multiplies every rate; 0 for no troubles.")] = 1.0,
) -> None:
    """Run days with random faults. Exits with 1 after a safety violation or a deadlock."""
    if not 0 <= scale <= MOST_SCALE:
        raise InputError.at("--scale", f"must be from 0 to {MOST_SCALE}, not {scale:g}")
    checked, trips = line_and_timetable(line, timetable)
    stated = read_rates(rates or DEFAULT_RATES)
    write_files(out, {})
    warm_up(lambda part: print(f"Compiling the engine, once only: {part}", file=sys.stderr))
    run, console = Trial(checked, trips, stated, days, seed, scale), Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        bar = progress.add_task("Running", total=days)
        for done in run.run():
            progress.update(bar, completed=done)
    outcome = run.outcome()
    write_files(
        out,
        {
            "trial.json": dump_trial(outcome, stated),
            "trial.html": render_trial(checked, outcome, stated),
        },
    )
    typer.echo("\n".join([*_in_words(outcome), f"Wrote {out}"]))
    if outcome.safety_violations or outcome.deadlocks:
        raise typer.Exit(1)


def _in_words(outcome: Outcome) -> Iterator[str]:
    for one in outcome.indicators:
        measured = f"{figure(one):>7} {UNITS[one.unit][1]:<20}"
        yield f"{NAMES[one.id][1]:<25}{measured}{limit(one):<8}{_VERDICTS[one.met]}"
    for stops in outcome.stopping:
        yield (
            f"Stops within {stops.within_m:g} m: {stops.stops - stops.outside} of {stops.stops}, "
            f"so at least {stops.lower_bound:.4%} with {stops.confidence:.0%} confidence"
        )
    yield f"{outcome.safety_violations} safety violations, {outcome.deadlocks} deadlocks"

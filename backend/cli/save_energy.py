"""`beamtwin timetable save-energy`: a draft that draws less energy."""

import sys
from pathlib import Path
from typing import Annotated

import msgspec
import typer

from backend.cli.options import BaseTimetable, DemandFiles, Generated, LineFile, parsed
from twin.energy.wishes import Wishes
from twin.errors import InputError

USUAL = Wishes()
DRAFT, FIGURES = "timetable.csv", "saving.json"


def save_energy(
    out: Annotated[Path, typer.Option(help=f"The folder for {DRAFT} and {FIGURES}.")],
    line: LineFile = None,
    timetable: BaseTimetable = None,
    demand: DemandFiles = None,
    generated: Generated = False,
    least_dwell: Annotated[
        int, typer.Option(help="Seconds below which no dwell is cut.")
    ] = USUAL.least_dwell_s or 0,
    keep_dwells: Annotated[bool, typer.Option("--keep-dwells", help="Cut no dwell.")] = False,
    margin: Annotated[
        float, typer.Option(help="Per cent that each hop keeps over its least running time.")
    ] = USUAL.margin_percent,
    max_shift: Annotated[
        int, typer.Option(help="Seconds that a time may move.")
    ] = USUAL.most_shift_s,
    align: Annotated[bool, typer.Option(help="Time braking to meet accelerating.")] = USUAL.align,
    flat_out: Annotated[
        bool, typer.Option("--flat-out", help="Also measure a day of flat-out running.")
    ] = False,
) -> None:
    """Retime intermediate stops to save energy, and measure it. Exits with 1 without a gain."""
    from rich.console import Console
    from rich.progress import Progress

    from backend.cli.inputs import demand_from, line_and_timetable
    from twin.energy import saving
    from twin.formats.saving_words import saving_text
    from twin.formats.text import write_file
    from twin.formats.timetable import dump_timetable
    from twin.kernel.compile import warm_up

    fields: dict[str, object] = {"align": align}
    for option, name, value in (
        ("--least-dwell", "least_dwell_s", None if keep_dwells else least_dwell),
        ("--margin", "margin_percent", margin),
        ("--max-shift", "most_shift_s", max_shift),
    ):
        fields[name] = value
        wishes = parsed(option, lambda given: msgspec.convert(given, Wishes), fields)
    checked, trips = line_and_timetable(line, timetable)
    people = demand_from(demand, generated, checked, trips) if demand else None
    sources = {path.resolve() for path in (line, timetable, *(demand or ())) if path}
    for path in out / DRAFT, out / FIGURES:  # before the work, not after it
        if path.resolve() in sources:
            raise InputError.at(str(path), "is also an input; choose another folder")
    warm_up(lambda part: print(f"Compiling the engine, once only: {part}", file=sys.stderr))
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        bar = progress.add_task("Retiming, then running the days", total=1)
        draft, found = saving.save_energy(
            checked,
            trips,
            wishes,
            people,
            flat_out,
            lambda done: progress.update(bar, completed=done),
        )
    write_file(out / FIGURES, msgspec.json.format(msgspec.json.encode(found)) + b"\n")
    typer.echo(saving_text(found))
    if found.saved <= 0:
        raise typer.Exit(1)
    write_file(out / DRAFT, dump_timetable(draft))
    typer.echo(f"Wrote {out / DRAFT}: {found.trips_changed} of {found.trips} trips have new times")

"""`beamtwin line`: build and check line files."""

import re
from collections import Counter
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from backend.cli.timetable import Route
from twin.errors import InputError

if TYPE_CHECKING:
    from twin.line.model import Line

app = typer.Typer(no_args_is_help=True, help="Build and check line files.")

VehicleFile = Annotated[
    Path | None, typer.Option(help="A vehicle file.", show_default="the four-car unit")
]


@app.command()
def new(
    stations: Annotated[
        Path, typer.Argument(help="A CSV with columns id, name and km, and perhaps lat and lon.")
    ],
    out: Annotated[Path, typer.Option(help="The line file to write.")],
    headway: Annotated[
        float, typer.Option(help="The shortest headway in seconds; sizes the fleet and depot.")
    ] = 120,
    name: Annotated[str, typer.Option(help="The line's name.", show_default="its two ends")] = "",
    vehicle: VehicleFile = None,
    pairs: Annotated[
        bool, typer.Option("--pairs", help="Make platforms and berths take two coupled units.")
    ] = False,
) -> None:
    """Build a double-track line with turnbacks, crossovers and a depot from a list of stations."""
    from twin.formats.fixtures import default_vehicles
    from twin.formats.linefile import dump_line, read_vehicle
    from twin.formats.stations import read_stations
    from twin.formats.text import write_file
    from twin.line.build import build_line

    line = build_line(
        read_stations(stations),
        vehicles=[read_vehicle(vehicle)] if vehicle else default_vehicles(),
        id=re.sub(r"[^a-z0-9]+", "-", out.stem.lower()).strip("-") or "line",
        name=name.strip(),
        headway_s=headway,
        pairs=pairs,
    )
    write_file(out, dump_line(line), sources=(stations, vehicle))
    typer.echo(f"Wrote {out}: {_summary(line)}")


@app.command("from-gtfs")
def from_gtfs(
    feed: Annotated[Path, typer.Argument(help="A GTFS zip.")],
    out: Annotated[Path, typer.Option(help="The folder for line.toml and timetable.csv.")],
    route: Route = None,
    date: Annotated[
        datetime | None, typer.Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="The day.")
    ] = None,
    vehicle: VehicleFile = None,
) -> None:
    """Build a line along one route of a feed, with the turnbacks and fleet that its trips need."""
    from twin.formats.fixtures import default_vehicles
    from twin.formats.gtfs import line_from_gtfs
    from twin.formats.linefile import dump_line, read_vehicle
    from twin.formats.text import read_file, write_file
    from twin.formats.timetable import dump_timetable
    from twin.plan.conflicts import Checker

    day = date.date() if date else None
    unit = read_vehicle(vehicle) if vehicle else default_vehicles()[0]
    line, timetable, notes = read_file(feed, lambda data: line_from_gtfs(data, route, day, unit))
    if conflicts := Checker(line).check(timetable).conflicts:
        kinds = Counter(conflict.kind.replace("_", " ") for conflict in conflicts).most_common()
        counts = ", ".join(f"{count} {kind}" for kind, count in kinds)
        notes.append(f"`beamtwin timetable check` lists where the feed's times are tight: {counts}")
    write_file(out / "line.toml", dump_line(line), sources=(feed, vehicle))
    write_file(out / "timetable.csv", dump_timetable(timetable), sources=(feed, vehicle))
    for note in notes:
        typer.echo(note, err=True)
    typer.echo(f"Wrote {out}: {_summary(line)}, {len(timetable.trips)} trips")


@app.command()
def check(line: Annotated[Path, typer.Argument(help="The line file.")]) -> None:
    """Check a line file. Exits with 1 if it has faults, and 2 if it cannot be read at all."""
    from twin.formats.linefile import read_line
    from twin.formats.text import UnreadableError

    try:
        checked = read_line(line)
    except UnreadableError:
        raise
    except InputError as error:
        typer.echo(error, err=True)
        raise typer.Exit(1) from None
    typer.echo(f"{line} is valid: {_summary(checked)}")


def _summary(line: "Line") -> str:
    beam_km = sum(segment.length_m for segment in line.segments) / 1000
    return (
        f"{len(line.stations)} stations, {beam_km:.1f} km of beam, "
        f"{len(line.switches)} switches, {len(line.trains)} trains"
    )

"""`beamtwin timetable propose`: a draft that serves a demand better."""

import datetime
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import msgspec
import typer

from backend.cli.options import BaseTimetable, DemandFiles, Generated, LineFile, parsed
from twin.errors import InputError, ProblemCode

if TYPE_CHECKING:  # the other `timetable` commands must not wait for the engine
    from twin.line.model import Line
    from twin.proposals.goals import Connection

Seconds = int | None
_FEEDS = "Connections from a GTFS feed"


def propose(
    goal: Annotated[
        Literal["tide", "peaks", "surge", "connections"], typer.Argument(help="What it is for.")
    ],
    out: Annotated[Path, typer.Option(help="The folder for timetable.csv and proposal.json.")],
    line: LineFile = None,
    timetable: BaseTimetable = None,
    demand: DemandFiles = None,
    generated: Generated = False,
    start: Annotated[str | None, typer.Option("--from", help="Look only from then on.")] = None,
    until: Annotated[str | None, typer.Option(help="Look only until then.")] = None,
    station: Annotated[str | None, typer.Option(help="Of a surge.")] = None,
    load: Annotated[float | None, typer.Option(help="How full trains may be, up to 1.")] = None,
    min_headway: Annotated[Seconds, typer.Option(help="Seconds.")] = None,
    max_headway: Annotated[Seconds, typer.Option(help="Seconds, for peaks.")] = None,
    connections: Annotated[Path | None, typer.Option(help="A table or a GTFS zip.")] = None,
    walk: Annotated[Seconds, typer.Option(help="Seconds to or from a connection.")] = None,
    passengers: Annotated[float | None, typer.Option(help="Who take a connection.")] = None,
    max_wait: Annotated[Seconds, typer.Option(help="Seconds, or the connection is missed.")] = None,
    max_shift: Annotated[Seconds, typer.Option(help="Seconds that a trip may move.")] = None,
    extend: Annotated[Seconds, typer.Option(help="Seconds that the service may grow.")] = None,
    route: Annotated[str | None, typer.Option(help="Or all.", rich_help_panel=_FEEDS)] = None,
    date: Annotated[str | None, typer.Option(help="YYYY-MM-DD.", rich_help_panel=_FEEDS)] = None,
    stop: Annotated[
        list[str] | None,
        typer.Option(metavar="STOP=STATION", help="In place of nearness.", rich_help_panel=_FEEDS),
    ] = None,
    near: Annotated[
        float, typer.Option(min=0, help="Metres from a station.", rich_help_panel=_FEEDS)
    ] = 500,
    seed: Annotated[int, typer.Option(help="Of the engine's runs.")] = 0,
    language: Annotated[Literal["en", "zh"], typer.Option(help="Of the reasons.")] = "en",
) -> None:
    """Draft a timetable for a demand, and try it in the engine. Exits with 1 without a gain."""
    from rich.console import Console
    from rich.progress import Progress

    from backend.cli.inputs import demand_from, line_and_timetable
    from twin.formats.proposal_words import report_text
    from twin.formats.text import write_file
    from twin.formats.timetable import StationNames, dump_timetable, parse_clock
    from twin.kernel.compile import warm_up
    from twin.proposals import proposing
    from twin.proposals.goals import Goal

    checked, trips = line_and_timetable(line, timetable)
    if (goal == "connections") != bool(connections):
        raise InputError.at("--connections", "goes with the goal connections, which needs it")
    fields: dict[str, Any] = {
        "kind": goal,
        "from_s": start and parsed("--from", parse_clock, start),
        "until_s": until and parsed("--until", parse_clock, until),
        "station": station and parsed("--station", StationNames(checked).find, station),
        "load": load,
        "min_headway_s": min_headway,
        "max_headway_s": max_headway,
        "connections": connections and _connections(connections, checked, route, date, stop, near),
        "walk_s": walk,
        "passengers": passengers,
        "max_wait_s": max_wait,
        "max_shift_s": max_shift,
        "extend_s": extend,
    }
    given = msgspec.to_builtins(
        {name: value for name, value in fields.items() if value is not None}
    )
    wanted = parsed(f"options for {goal}", lambda fields: msgspec.convert(fields, Goal), given)
    people = demand_from(demand or [], generated or not demand, checked, trips)
    sources = line, timetable, connections, *(demand or ())
    for name in "timetable.csv", "proposal.json":  # before the work, not after it
        if any(path and path.resolve() == (out / name).resolve() for path in sources):
            raise InputError.at(str(out / name), "is also an input; choose another folder")
    warm_up(lambda part: print(f"Compiling the engine, once only: {part}", file=sys.stderr))
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        bar = progress.add_task("Proposing", total=1)
        report, draft = proposing.propose(
            checked, trips, people, wanted, seed, lambda done: progress.update(bar, completed=done)
        )
    write_file(out / "proposal.json", msgspec.json.format(msgspec.json.encode(report)) + b"\n")
    typer.echo(report_text(report, language))
    if draft is None:
        raise typer.Exit(1)
    write_file(out / "timetable.csv", dump_timetable(draft))
    typer.echo(f"Wrote {out / 'timetable.csv'}: {len(draft.trips)} trips")


def _connections(
    path: Path,
    line: "Line",
    route: str | None,
    date: str | None,
    stops: list[str] | None,
    near_m: float,
) -> list["Connection"]:
    from twin.formats.connections import parse_connections
    from twin.formats.text import read_file

    day = parsed("--date", datetime.date.fromisoformat, date) if date else None
    chosen = dict(text.rpartition("=")[::2] for text in stops or ())

    def parse(data: bytes) -> list["Connection"]:
        found = parse_connections(data, line, route=route, date=day, stops=chosen, near_m=near_m)
        if found.stops and not found.connections:
            names = ", ".join(stop.name for stop in found.stops[:3])
            raise InputError.of(ProblemCode.NO_CONNECTIONS, stops=names)
        return found.connections

    return read_file(path, parse)

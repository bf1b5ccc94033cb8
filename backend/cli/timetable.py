"""`beamtwin timetable`: make and convert timetables."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from twin.errors import InputError

T = TypeVar("T")
LineFile = Annotated[Path | None, typer.Option(help="The line file.", show_default="the demo line")]

app = typer.Typer(no_args_is_help=True, help="Make and convert timetables.")


@app.command()
def new(
    out: Annotated[Path, typer.Option(help="The CSV to write.")],
    line: LineFile = None,
    start: Annotated[str, typer.Option("--from", help="The first departure.")] = "06:00",
    until: Annotated[str, typer.Option(help="Departures stop before this time.")] = "24:00",
    headway: Annotated[int, typer.Option(help="Seconds between departures.")] = 180,
    between: Annotated[
        tuple[str, str] | None,
        typer.Option(help="The two ends.", show_default="the first and the last station"),
    ] = None,
) -> None:
    """Write an all-stops service with departures from both ends."""
    from twin.formats.fixtures import DEMO_LINE
    from twin.formats.linefile import read_line
    from twin.formats.text import write_file
    from twin.formats.timetable import StationNames, dump_timetable, parse_clock
    from twin.plan.generate import all_stops
    from twin.plan.running import RunningTimes

    from_s, until_s = _parsed("--from", parse_clock, start), _parsed("--until", parse_clock, until)
    checked = read_line(line or DEMO_LINE)
    if between:
        first, last = (_parsed("--between", StationNames(checked).find, end) for end in between)
        between = (first, last)
    timetable = all_stops(
        checked,
        RunningTimes(checked).between,
        from_s=from_s,
        until_s=until_s,
        headway_s=headway,
        between=between,
    )
    write_file(out, dump_timetable(timetable), sources=(line,))
    typer.echo(f"Wrote {out}: {len(timetable.trips)} trips")


@app.command()
def convert(
    file: Annotated[Path, typer.Argument(help="A timetable with one row per call.")],
    line: LineFile = None,
) -> None:
    """Print a timetable as the canonical CSV."""
    from twin.formats.fixtures import DEMO_LINE
    from twin.formats.linefile import read_line
    from twin.formats.timetable import dump_timetable, read_timetable

    timetable = read_timetable(file, read_line(line or DEMO_LINE))
    typer.echo(dump_timetable(timetable).encode(), nl=False)  # UTF-8, whatever the locale


def _parsed(option: str, parse: Callable[[str], T], text: str) -> T:
    try:
        return parse(text)
    except ValueError as error:
        raise InputError.at(option, str(error)) from None

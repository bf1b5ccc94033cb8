"""`beamtwin timetable`: make, convert and check timetables."""

import datetime
from pathlib import Path
from typing import Annotated, Literal

import typer

from backend.cli.options import parsed
from backend.cli.propose import propose
from backend.cli.save_energy import save_energy
from twin.errors import InputError
from twin.line.model import Line
from twin.timetable import Timetable

LineFile = Annotated[Path | None, typer.Option(help="The line file.", show_default="the demo line")]
TimetableFile = Annotated[Path, typer.Argument(help="CSV, TSV, XLSX, XLS, JSON or a GTFS zip.")]
Route = Annotated[str | None, typer.Option(help="The route to take from a GTFS feed.")]
Date = Annotated[str | None, typer.Option(help="The day to take from a GTFS feed: YYYY-MM-DD.")]
SheetName = Annotated[
    str | None, typer.Option(help="The one sheet to read.", show_default="all that are not hidden")
]

app = typer.Typer(no_args_is_help=True, help="Make, convert, check and improve timetables.")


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
    from twin.formats.conflict_words import describe
    from twin.formats.fixtures import DEMO_LINE
    from twin.formats.linefile import read_line
    from twin.formats.text import write_file
    from twin.formats.timetable import StationNames, dump_timetable, parse_clock
    from twin.plan.conflicts import Checker
    from twin.plan.generate import all_stops
    from twin.plan.running import RunningTimes

    from_s, until_s = parsed("--from", parse_clock, start), parsed("--until", parse_clock, until)
    checked = read_line(line or DEMO_LINE)
    if between:
        first, last = (parsed("--between", StationNames(checked).find, end) for end in between)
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
    if conflicts := Checker(checked).check(timetable).conflicts:
        warning = f"It has {len(conflicts)} conflicts, which `timetable check` lists. The first:"
        typer.echo(f"{warning} {describe(conflicts[0])}", err=True)


@app.command()
def convert(
    file: TimetableFile,
    line: LineFile = None,
    route: Route = None,
    date: Date = None,
    sheet: SheetName = None,
    to: Annotated[
        Literal["csv", "xlsx", "json", "gtfs", "graph"] | None,
        typer.Option(help="The form to write.", show_default="by the suffix of --out, else csv"),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="The file to write.", show_default="standard output")
    ] = None,
    title: Annotated[str, typer.Option(help="For a workbook or a graph.")] = "",
    language: Annotated[Literal["en", "zh"], typer.Option(help="Of a workbook or a graph.")] = "en",
) -> None:
    """Print a timetable as the canonical CSV, or export it in another form."""
    from twin.formats.export import FORMS_BY_SUFFIX, export_timetable
    from twin.formats.text import write_file

    form = to or FORMS_BY_SUFFIX.get(out.suffix.lower() if out else ".csv")
    if form is None:
        raise InputError.at("--out", f"{out} has no suffix that names a form; add --to")
    if form in ("xlsx", "gtfs") and out is None:
        raise InputError.at("--to", f"{form} is not text; add --out FILE")
    checked, timetable = _read(file, line, route, date, sheet)
    export = export_timetable(timetable, checked, form, title=title, language=language)
    if out is None:
        typer.echo(export.data, nl=False)  # UTF-8, whatever the locale
    else:
        write_file(out, export.data, sources=(file, line))
        typer.echo(f"Wrote {out}: {len(timetable.trips)} trips")


@app.command()
def check(
    file: TimetableFile,
    line: LineFile = None,
    route: Route = None,
    date: Date = None,
    sheet: SheetName = None,
) -> None:
    """List a timetable's conflicts without running it. Exits with 1 if it has any."""
    from twin.formats.conflict_words import describe
    from twin.plan.conflicts import Checker

    checked, timetable = _read(file, line, route, date, sheet)
    findings = Checker(checked).check(timetable)
    for conflict in findings.conflicts:
        typer.echo(describe(conflict))
    count = len(findings.conflicts)
    verdict = f"{count or 'no'} conflict{'' if count == 1 else 's'}"
    trains = ", ".join(f"{n} {vehicle}" for vehicle, n in findings.trains.items() if n)
    typer.echo(
        f"{len(timetable.trips)} trips, {verdict}" + f"; trains needed: {trains}" * bool(trains)
    )
    if count:
        raise typer.Exit(1)


app.command()(propose)
app.command()(save_energy)


def _read(
    file: Path, line: Path | None, route: str | None, date: str | None, sheet: str | None
) -> tuple[Line, Timetable]:
    from twin.formats.fixtures import DEMO_LINE
    from twin.formats.linefile import read_line
    from twin.formats.timetable import read_timetable

    try:
        day = None if date is None else datetime.date.fromisoformat(date)
    except ValueError:
        raise InputError.at("--date", f"{date!r} is not a date; write YYYY-MM-DD") from None
    checked = read_line(line or DEMO_LINE)
    return checked, read_timetable(file, checked, route=route, date=day, sheet=sheet)

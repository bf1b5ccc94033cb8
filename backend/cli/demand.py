"""`beamtwin demand`: make and convert demand tables."""

from pathlib import Path
from typing import Annotated, Literal

import msgspec
import typer

from backend.cli.inputs import demand_from, line_and_timetable
from backend.cli.options import parsed
from twin.demand import Demand, Pattern
from twin.errors import InputError
from twin.formats.demand import export_demand, read_demand
from twin.formats.fixtures import DEMO_LINE
from twin.formats.linefile import read_line
from twin.formats.text import write_file
from twin.formats.timetable import StationNames, parse_clock
from twin.line.model import Line

LineFile = Annotated[Path | None, typer.Option(help="The line file.", show_default="the demo line")]
Language = Annotated[Literal["en", "zh"], typer.Option(help="Of the headings.")]
_USUAL = Pattern(0)

app = typer.Typer(no_args_is_help=True, help="Make and convert tables of passenger demand.")


@app.command()
def new(
    out: Annotated[Path, typer.Option(help="The CSV or XLSX to write.")],
    line: LineFile = None,
    timetable: Annotated[
        Path | None, typer.Option(help="To fit the day to.", show_default="the demo line's")
    ] = None,
    passengers: Annotated[
        float | None, typer.Option(help="In the day.", show_default="what fits the timetable")
    ] = None,
    start: Annotated[str | None, typer.Option("--from", help="When the first ones come.")] = None,
    until: Annotated[str | None, typer.Option(help="When the last ones come.")] = None,
    peak: Annotated[
        list[str] | None, typer.Option(help="A peak; repeat it.", show_default="08:00 and 18:00")
    ] = None,
    peak_ratio: Annotated[
        float, typer.Option(help="A peak's rate against that between the peaks.")
    ] = _USUAL.peak_ratio,
    peak_width: Annotated[
        int, typer.Option(help="Seconds from a peak until it has fallen to 37%.")
    ] = _USUAL.peak_width_s,
    centre: Annotated[
        str | None, typer.Option(help="Where the morning's tide leads.", show_default="the middle")
    ] = None,
    tide: Annotated[float, typer.Option(help="From 0, none, to 1, one way only.")] = _USUAL.tide,
    weight: Annotated[
        list[str] | None, typer.Option(metavar="STATION=N", help="How busy it is; 1 by default.")
    ] = None,
    language: Language = "en",
) -> None:
    """Write a generated day, by origin, destination and quarter of an hour."""
    if passengers is None or timetable:
        checked, trips = line_and_timetable(line, timetable)
        usual = demand_from([], True, checked, trips).pattern or _USUAL
    else:
        checked, usual = read_line(line or DEMO_LINE), _USUAL
    find, weights = StationNames(checked).find, dict(usual.weights)
    for text in weight or ():
        station, _, number = text.rpartition("=")
        weights[parsed("--weight", find, station)] = parsed("--weight", float, number)
    fields = {
        "passengers": usual.passengers if passengers is None else passengers,
        "centre": centre and parsed("--centre", find, centre),
        "tide": tide,
        "peaks": [parsed("--peak", parse_clock, text) for text in peak] if peak else usual.peaks,
        "peak_width_s": peak_width,
        "peak_ratio": peak_ratio,
        "from_s": parsed("--from", parse_clock, start) if start else usual.from_s,
        "until_s": parsed("--until", parse_clock, until) if until else usual.until_s,
        "weights": weights,
    }
    pattern = parsed("options", lambda given: msgspec.convert(given, Pattern), fields)
    _write(out, Demand(pattern=pattern), checked, language, line, timetable)


@app.command()
def convert(
    file: Annotated[Path, typer.Argument(help="A demand table: CSV, TSV, XLSX or XLS.")],
    line: LineFile = None,
    sheet: Annotated[str | None, typer.Option(help="The one sheet to read.")] = None,
    out: Annotated[
        Path | None, typer.Option(help="The CSV or XLSX to write.", show_default="standard output")
    ] = None,
    language: Language = "en",
) -> None:
    """Check a demand table, and print it as plain CSV or write it in another form."""
    checked = read_line(line or DEMO_LINE)
    demand = read_demand(file, checked, sheet)
    if out:
        _write(out, demand, checked, language, line, file)
    else:
        typer.echo(export_demand(demand, checked, "csv", language).data, nl=False)


def _write(out: Path, demand: Demand, line: Line, language: str, *sources: Path | None) -> None:
    if out.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError.at("--out", f"{out} must end in .csv or .xlsx")
    file = export_demand(demand, line, "csv" if out.suffix.lower() == ".csv" else "xlsx", language)
    write_file(out, file.data, sources)
    typer.echo(f"Wrote {out}: {demand.passengers:,.0f} passengers")

"""`beamtwin sweep`: trials or days over seeds and parameters, spread over the batch workers."""

import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated

import typer
from rich import box
from rich.console import Console
from rich.progress import Progress
from rich.table import Table

from backend.cli.inputs import line_and_timetable
from backend.cli.options import DataDir, parsed
from twin.errors import InputError
from twin.formats.report_page import write_files
from twin.formats.sweep_report import dump_sweep, sweep_csv
from twin.formats.trial_rates import DEFAULT_RATES, read_rates
from twin.kernel.compile import warm_up
from twin.proving import sweep as sweeps
from twin.proving.sweep import MOST_PIECES, Design, Kind, Report, Row, Study
from twin.proving.trial import MOST_DAYS

SHOWN = (  # of the figures, those that a terminal has room for
    *("punctuality", "fulfilment", "trips_completed", "energy_kwh", "passengers_left_behind"),
    *("troubles", "emergency_brakes", "safety_violations", "deadlocks"),
)


def sweep(
    out: Annotated[Path, typer.Option(help="The folder for sweep.csv and sweep.json.")],
    kind: Annotated[Kind, typer.Option(help="A trial has random faults.")] = "trial",
    seeds: Annotated[str, typer.Option(help="Such as 1-8, or 1,5,9.")] = "0",
    grid: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=A,B", help=f"Values of one of {', '.join(sweeps.PARAMETERS)}."),
    ] = None,
    days: Annotated[int, typer.Option(min=1, max=MOST_DAYS, help="Of each trial.")] = 1,
    line: Annotated[Path | None, typer.Option(help="A line file.", show_default="the demo")] = None,
    timetable: Annotated[
        Path | None, typer.Option(help="A timetable.", show_default="the demo line's")
    ] = None,
    rates: Annotated[Path | None, typer.Option(help="What goes wrong in a trial.")] = None,
    local: Annotated[bool, typer.Option("--local", help="Run here, with no server.")] = False,
    data_dir: DataDir = None,
) -> None:
    """Run many trials or days. Exits with 1 after a violation, a deadlock or a missing piece."""
    design = Design(kind, parsed("--seeds", _seeds, seeds), _grid(grid or []), days)
    count = len(sweeps.points(design))
    study = Study(*line_and_timetable(line, timetable), read_rates(rates or DEFAULT_RATES), design)
    write_files(out, {})
    with _progress_bar() as report:
        rows = _run_here(study, report) if local else _spread(study, data_dir, report)
    write_files(out, {"sweep.csv": sweep_csv(design, rows), "sweep.json": dump_sweep(design, rows)})
    Console(width=200, markup=False, highlight=False).print(_table(design, rows))
    for problem in dict.fromkeys(f"{_place(row)}: {each}" for row in rows for each in row.problems):
        print(problem, file=sys.stderr)
    done = [row.figures for row in rows if row.figures]
    typer.echo(f"Wrote {out}: {len(done)} of {count} pieces")
    if len(done) < count or any(f["safety_violations"] or f.get("deadlocks") for f in done):
        raise typer.Exit(1)


def _seeds(text: str) -> tuple[int, ...]:
    seeds: list[int] = []
    for part in text.split(","):
        if not (found := re.fullmatch(r"\s*(\d{1,9})(?:-(\d{1,9}))?\s*", part)):
            raise ValueError(f"{part!r} is neither a seed nor a range such as 1-8")
        span = range(int(found[1]), int(found[2] or found[1]) + 1)
        if not 0 < len(span) <= MOST_PIECES:
            raise ValueError(f"{part!r} must rise, and hold at most {MOST_PIECES} seeds")
        seeds += span
    return tuple(seeds)


def _grid(options: Sequence[str]) -> dict[str, tuple[float, ...]]:
    grid: dict[str, tuple[float, ...]] = {}
    for option in options:
        name, _, values = (part.strip() for part in option.partition("="))
        try:
            grid[name] = (*grid.get(name, ()), *map(float, values.split(",")))
        except ValueError:
            raise InputError.at("--grid", f"{option!r} is not like scale=0,1,2.5") from None
    return grid


@contextmanager
def _progress_bar() -> Iterator[Report]:
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        bar = progress.add_task("Running", total=1)
        yield lambda share: progress.update(bar, completed=share)


def _run_here(study: Study, report: Report) -> list[Row]:
    warm_up(lambda part: print(f"Compiling the engine, once only: {part}", file=sys.stderr))
    points, rows = sweeps.points(study.design), list[Row]()

    def report_piece(share: float) -> None:
        report((len(rows) + share) / len(points))

    with suppress(KeyboardInterrupt):  # what is done is still written
        for point in points:
            rows.append(sweeps.run_piece(study, point, report_piece))
    return rows


def _spread(study: Study, data_dir: Path | None, report: Report) -> list[Row]:
    from backend.launch import cluster, site

    if (environment := cluster.running_environment(data_dir)) is None:
        cause = "needs workers: start `beamtwin up`, or set DATABASE_URL, or add --local"
        raise InputError.at("sweep", cause)
    with site.django_set_up(environment, migrate=False):
        from backend.sweeps import waiting

        return waiting.see_through(study, report)


def _place(row: Row) -> str:
    return " ".join(f"{name}={value:g}" for name, value in row.parameters.items()) or "sweep"


def _table(design: Design, rows: Sequence[Row]) -> Table:
    means = sweeps.means(rows)
    shown = [name for name in SHOWN if any(name in mean.figures for mean in means)]
    table = Table(box=box.SIMPLE_HEAD, title="Means over the seeds", title_justify="left")
    for name in (*design.grid, "runs", *shown):
        table.add_column(name, justify="right")
    for mean in means:
        values = *mean.parameters.values(), mean.runs, *map(mean.figures.get, shown)
        table.add_row(*("" if value is None else f"{value:g}" for value in values))
    return table

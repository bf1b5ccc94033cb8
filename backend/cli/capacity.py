"""`beamtwin capacity`: the six-train tests of DB61 7.2, or the trunk under three systems."""

import sys
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.markup import escape

from backend.cli.options import LineFile
from twin.formats import blocks_report
from twin.formats.capacity_report import NAMES, dump_capacity, reason_of, render_capacity
from twin.formats.fixtures import DEMO_LINE
from twin.formats.linefile import read_line
from twin.formats.report_page import write_files
from twin.kernel.compile import warm_up
from twin.line.model import Line
from twin.proving.bench import Bench
from twin.proving.capacity import Finding, measure
from twin.proving.comparison import Case, CaseName, compare
from twin.proving.sites import TESTS, Site
from twin.proving.trunk import Direction


def capacity(
    out: Annotated[Path, typer.Option(help="The folder for the JSON file and the report.")],
    line: LineFile = None,
    blocks: Annotated[
        bool,
        typer.Option(
            "--blocks", help="Instead, compare fixed block, moving block and virtual coupling."
        ),
    ] = False,
) -> None:
    """Measure the headway, turnbacks, depot and junctions. Exits with 1 if trains get stuck."""
    checked = read_line(line or DEMO_LINE)
    write_files(out, {})
    warm_up(lambda part: print(f"Compiling the engine, once only: {part}", file=sys.stderr))
    if not (_compare if blocks else _test)(checked, out):
        raise typer.Exit(1)


def _test(line: Line, out: Path) -> bool:
    """Returns whether the trains got through."""
    bench = Bench(line)
    with Console(stderr=True).status("Measuring") as status:

        def show(site: Site) -> None:
            status.update(escape(f"{NAMES[site.test][2]} at {site.place}"))

        findings = [measure(bench, test, progress=show) for test in TESTS]
    write_files(
        out,
        {
            "capacity.json": dump_capacity(line, findings),
            "capacity.html": render_capacity(line, findings),
        },
    )
    typer.echo("\n".join([*map(_in_words, findings), f"Wrote {out}"]))
    return not any(finding.failed for finding in findings)


def _compare(line: Line, out: Path) -> bool:
    """Returns whether the trains got through."""
    with Console(stderr=True).status("Measuring") as status:

        def show(case: CaseName, direction: Direction) -> None:
            status.update(escape(f"{blocks_report.NAMES[case][1]} from {direction.stations[0]}"))

        comparison = compare(Bench(line), show)
    write_files(
        out,
        {
            "blocks.json": blocks_report.dump_blocks(line, comparison),
            "blocks.html": blocks_report.render_blocks(line, comparison),
        },
    )
    typer.echo("\n".join([*map(_case_in_words, comparison.cases), f"Wrote {out}"]))
    return all(case.reason != "not_completed" for case in comparison.cases)


def _case_in_words(case: Case) -> str:
    name = f"{blocks_report.NAMES[case.name][1]:<24}"
    if words := blocks_report.reason_of(case):
        return f"{name} {words[1]}"
    hourly = f"{case.units_per_hour:5.1f} units and {case.places_per_hour:6,.0f} places an hour"
    section = case.directions[0].limited_at
    return f"{name} {case.headway_s:5.1f} s, {hourly}{f', limited at {section}' if section else ''}"


def _in_words(finding: Finding) -> str:
    name = f"{NAMES[finding.test][2]:<19}"
    if words := reason_of(finding):
        return f"{name} {words[1]}"
    judged = ""
    if finding.target_s:
        judged = f", {'within' if finding.met else 'over'} {finding.target_s:g} s"
    return f"{name} {finding.seconds:5.1f} s at {finding.places[0].place}{judged}"

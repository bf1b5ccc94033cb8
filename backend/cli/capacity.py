"""`beamtwin capacity`: the six-train tests of DB61 7.2."""

import sys
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.markup import escape

from twin.formats.capacity_report import NAMES, dump_capacity, reason_of, render_capacity
from twin.formats.fixtures import DEMO_LINE
from twin.formats.linefile import read_line
from twin.formats.report_page import write_files
from twin.kernel.compile import warm_up
from twin.proving.bench import Bench
from twin.proving.capacity import Finding, measure
from twin.proving.sites import TESTS, Site


def capacity(
    out: Annotated[Path, typer.Option(help="The folder for capacity.json and capacity.html.")],
    line: Annotated[Path | None, typer.Option(help="A line file.", show_default="the demo")] = None,
) -> None:
    """Measure the headway, turnbacks, depot and junctions. Exits with 1 if trains get stuck."""
    checked = read_line(line or DEMO_LINE)
    write_files(out, {})
    warm_up(lambda part: print(f"Compiling the engine, once only: {part}", file=sys.stderr))
    bench = Bench(checked)
    with Console(stderr=True).status("Measuring") as status:

        def show(site: Site) -> None:
            status.update(escape(f"{NAMES[site.test][2]} at {site.place}"))

        findings = [measure(bench, test, progress=show) for test in TESTS]
    write_files(
        out,
        {
            "capacity.json": dump_capacity(checked, findings),
            "capacity.html": render_capacity(checked, findings),
        },
    )
    typer.echo("\n".join([*map(_in_words, findings), f"Wrote {out}"]))
    if any(finding.failed for finding in findings):
        raise typer.Exit(1)


def _in_words(finding: Finding) -> str:
    name = f"{NAMES[finding.test][2]:<19}"
    if words := reason_of(finding):
        return f"{name} {words[1]}"
    judged = ""
    if finding.target_s:
        judged = f", {'within' if finding.met else 'over'} {finding.target_s:g} s"
    return f"{name} {finding.seconds:5.1f} s at {finding.places[0].place}{judged}"

"""`beamtwin network`: planning a line's radio network."""

import sys
from collections.abc import Iterator, Sequence
from typing import Annotated

import msgspec
import typer

from backend.cli.options import LineFile
from twin.formats.fixtures import DEMO_LINE
from twin.formats.linefile import read_line
from twin.kernel.compile import warm_up
from twin.network.coverage import Coverage, PlanningReport, Stretch

app = typer.Typer(no_args_is_help=True, help="Plan a line's radio network.")
WORST_SHOWN = 10
_HOLES = {"unusable": "is unusable", "thin": "has a thin margin"}


@app.command()
def report(
    line: LineFile = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print all of the data.")] = False,
) -> None:
    """Print the simulated coverage holes, and the single failures that would stop a train."""
    checked = read_line(line or DEMO_LINE)
    warm_up(lambda part: print(f"Compiling the engine, once only: {part}", file=sys.stderr))
    found = Coverage(checked).report()
    if as_json:
        data = {"source": "simulated", **msgspec.structs.asdict(found)}
        typer.echo(msgspec.json.format(msgspec.json.encode(data)).decode())
    else:
        typer.echo("\n".join(_in_words(checked.name, found)))


def _in_words(name: str, found: PlanningReport) -> Iterator[str]:
    yield f"{name}: simulated at the busiest hour, on {found.track_m / 1000:.1f} km of beam."
    for network, share in found.covered.items():
        yield f"Network {network} covers {share:.2%} of it with a sound margin."
    yield from _listed(
        "Coverage holes",
        [
            f"Neither network is usable on {_where(hole.stretch)}: trains stop"
            if hole.network == "both"
            else f"Network {hole.network} {_HOLES[hole.severity]} on {_where(hole.stretch)}"
            for hole in found.holes
        ],
    )
    yield from _listed(
        "Single failures that would stop a train",
        [
            f"{each.kind.replace('_', ' ')} {each.element}: "
            + "; ".join(map(_where, each.stops_trains))
            for each in found.failures
            if each.stops_trains
        ],
    )
    lesser = [
        f"{each.kind.replace('_', ' ')} {each.element}: {each.unprotected_m:.0f} m"
        for each in found.failures
        if each.unprotected_m and not each.stops_trains
    ]
    if (more := len(lesser) - WORST_SHOWN) > 0:
        lesser[WORST_SHOWN:] = [f"and {more} more, which --json lists"]
    yield from _listed("Single failures that would leave track with one network", lesser)


def _listed(heading: str, items: Sequence[str]) -> list[str]:
    return ["", f"{heading}:" if items else f"{heading}: none.", *(f"  {item}" for item in items)]


def _where(stretch: Stretch) -> str:
    length_m = stretch.to_m - stretch.from_m
    return f"{length_m:.0f} m of {stretch.segment}, km {stretch.from_km:.3f} to {stretch.to_km:.3f}"

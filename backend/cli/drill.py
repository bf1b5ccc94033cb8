"""`beamtwin drill`: checks drills, and plays their responses headless."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import msgspec
import typer

from backend.cli.options import LineFile
from twin.errors import InputError
from twin.formats.drill import read_drill, shipped_drills
from twin.formats.fixtures import DEMO_LINE, DEMO_TIMETABLE
from twin.formats.linefile import read_line
from twin.formats.timetable import read_timetable
from twin.kernel.compile import warm_up
from twin.scenario.mistakes import hint
from twin.scenario.venue import Venue
from twin.training.conductor import unhostable
from twin.training.model import Drill
from twin.training.responses import Played, play_all

app = typer.Typer(no_args_is_help=True, help="Check training drills, and play their responses.")

Names = Annotated[
    list[str] | None,
    typer.Argument(metavar="DRILL...", help="Files, or ids of shipped drills; by default all six."),
]


@app.command()
def check(
    names: Names = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print them as they were read.")] = False,
) -> None:
    """Find every mistake that shows without a line."""
    drills = _chosen(names)
    typer.echo(_json(drills) if as_json else "\n".join(map(_summary, drills)))


@app.command()
def play(
    names: Names = None,
    line: LineFile = None,
    timetable: Annotated[
        Path | None, typer.Option(help="For drills without a site.", show_default="the demo line's")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print every marked action.")] = False,
) -> None:
    """Score each response, and doing nothing. Exits with 1 unless just the correct ones pass."""
    drills, checked = _chosen(names), read_line(line or DEMO_LINE)
    if not (line or timetable) and any(drill.case.site is None for drill in drills):
        timetable = DEMO_TIMETABLE
    venue = Venue(checked, read_timetable(timetable, checked) if timetable else None)
    warm_up(lambda part: print(f"Compiling the engine, once only: {part}", file=sys.stderr))
    results: dict[str, list[Played]] = {}
    for drill in drills:
        if reason := unhostable(venue, drill):
            typer.echo(f"{drill.id}: not hosted: {reason.en}", err=True)
            continue
        results[drill.id] = play_all(venue, drill)
        typer.echo("\n".join(_lines(drill, results[drill.id])), err=as_json)
    if as_json:
        typer.echo(_json(results))
    if not results or not all(map(_is_sound, results.values())):
        raise typer.Exit(1)


def _chosen(names: list[str] | None) -> list[Drill]:
    shipped = {drill.id: drill for drill in shipped_drills().values()}
    drills: dict[str, Drill] = {}
    for name in dict.fromkeys(names or shipped):
        if name not in shipped and not (Path(name).suffix or Path(name).exists()):
            raise InputError.at(name, f"is no file and no shipped drill{hint(name, shipped).en}")
        drill = shipped.get(name) or read_drill(name)
        if drills.setdefault(drill.id, drill) is not drill:
            raise InputError.at(name, f"another of these drills has the id {drill.id}")
    return list(drills.values())


def _json(value: object) -> str:
    return msgspec.json.format(msgspec.json.encode(value)).decode()


def _summary(drill: Drill) -> str:
    return (
        f"{drill.id}: {drill.title.en}, for {', '.join(drill.roles)}; {len(drill.required)}"
        f" required and {len(drill.forbidden)} forbidden actions in {drill.limit_s:g} s"
    )


def _is_sound(played: list[Played]) -> bool:
    return all(each.as_meant for each in played) and not all(each.harmful for each in played)


def _lines(drill: Drill, played: list[Played]) -> Iterator[str]:
    yield f"{drill.id}: {drill.title.en}"
    for each in played:
        team = each.score.team
        verdict = "passes" if team.passed else f"fails ({', '.join(team.failures)})"
        warning = "" if each.as_meant else ", BUT IT MUST NOT"
        yield f"  {each.response:<12} {team.percent:>3}% {each.watched_s:>4} s  {verdict}{warning}"
        if not each.as_meant:
            yield from (f"    {reason}" for reason in _reasons(drill, each))
    if all(each.harmful for each in played):
        yield "  it has no correct response, so nothing shows that it can be passed"


def _reasons(drill: Drill, played: Played) -> Iterator[str]:
    score = played.score
    yield from (f"{each.id}: {each.standing}" for each in score.required if each.standing != "met")
    yield from (f"{each.id}: forbidden" for each in score.forbidden if each.attempts)
    yield from (f"{check.text.en}: {check.observed}" for check in played.stuck)
    if played.steps_taken < len(drill.case.steps):
        yield f"step {played.steps_taken + 1} was never taken"

"""`beamtwin accept`: the acceptance tests, headless."""

import os
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from msgspec.structs import replace

from backend.cli.options import LineFile
from twin.errors import InputError
from twin.formats.fixtures import DEMO_LINE, DEMO_TIMETABLE
from twin.formats.linefile import read_line
from twin.formats.record import dump_results, render_record
from twin.formats.results_trace import open_trace, trace_into
from twin.formats.scenario import read_scenario, read_suite
from twin.formats.text import write_file
from twin.formats.timetable import read_timetable
from twin.kernel.compile import warm_up
from twin.line.model import Line
from twin.scenario.mistakes import hint
from twin.scenario.model import Scenario
from twin.scenario.outcome import TestResult
from twin.scenario.suite import run_test
from twin.scenario.venue import Venue
from twin.timetable import Timetable

TESTS_PER_PROCESS = 6  # fewer would not repay its own rehearsals
MOST_PROCESSES = 4

_venue: Venue  # of this process


def accept(
    out: Annotated[Path, typer.Option(help="The folder for the results.")],
    line: LineFile = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Only this test; may be repeated.")
    ] = None,
    scenario: Annotated[
        list[Path] | None,
        typer.Option(help="Your own file in place of the suite; may be repeated."),
    ] = None,
    timetable: Annotated[
        Path | None,
        typer.Option(help="For your cases that have no site.", show_default="the demo line's"),
    ] = None,
    controls: Annotated[
        bool, typer.Option("--controls", help="Also check that each fails without its triggers.")
    ] = False,
    trace: Annotated[bool, typer.Option("--trace", help="Also write ID/trace.csv.")] = False,
) -> None:
    """Run the acceptance tests and write their record. Exits with 1 if one fails."""
    from backend.failover import acceptance as failover

    offered = [read_scenario(path) for path in scenario or ()] or read_suite()
    others = [] if scenario else [failover.ID]  # it is no scenario, and starts real servers
    chosen = _chosen([test.id for test in offered] + others, only or ())
    tests = [test for test in offered if test.id in chosen]
    checked = read_line(line or DEMO_LINE)
    if not (line or timetable) and any(not case.site for test in tests for case in test.cases):
        timetable = DEMO_TIMETABLE
    trips = read_timetable(timetable, checked) if timetable else None
    warm_up(lambda part: print(f"Compiling the engine, once only: {part}", file=sys.stderr))
    results = []
    try:
        out.mkdir(parents=True, exist_ok=True)
        for result in _run_all(tests, checked, trips, controls, out if trace else None):
            results.append(result)
            print(*_lines(result), sep="\n", file=sys.stderr)
    except OSError as error:
        raise InputError.at(str(error.filename or out), f"cannot write: {error.strerror}") from None
    if chosen.intersection(others):
        place = sum(result.id.startswith("DB61-6.") for result in results)
        results.insert(place, failover.run(controls=controls))
        print(*_lines(results[place]), sep="\n", file=sys.stderr)
    write_file(out / "results.json", dump_results(results))
    write_file(out / "record.html", render_record(results, checked, datetime.now().astimezone()))
    hosted = [result for result in results if result.passed is not None]
    summary = f"Wrote {out}: {sum(bool(r.passed) for r in hosted)} of {len(hosted)} tests passed"
    if controls:
        summary += f", {sum(bool(r.control_failed) for r in hosted)} controls failed as they must"
    if unhosted := [result.id for result in results if result.passed is None]:
        summary += f"; the line cannot host {', '.join(unhosted)}"
    typer.echo(summary)
    if not hosted or not all(result.accepted for result in hosted):
        raise typer.Exit(1)


def _chosen(names: list[str], only: Sequence[str]) -> set[str]:
    for name in names:
        if names.count(name) > 1:
            raise InputError.at("--scenario", f"two files have the id {name}")
    for name in only:
        if name not in names:
            advice = hint(name.upper(), names).en
            raise InputError.at("--only", f"there is no test {name!r}{advice}")
    return set(only or names)


def _run_all(
    tests: Sequence[Scenario], line: Line, trips: Timetable | None, controls: bool, out: Path | None
) -> Iterator[TestResult]:
    run = partial(_run, controls=controls, out=out)
    processes = min(os.cpu_count() or 1, MOST_PROCESSES, len(tests) // TESTS_PER_PROCESS)
    if processes < 2:
        _open_venue(line, trips)
        yield from map(run, tests)
        return
    with ProcessPoolExecutor(processes, initializer=_open_venue, initargs=(line, trips)) as pool:
        yield from pool.map(run, tests)


def _open_venue(line: Line, trips: Timetable | None) -> None:
    global _venue
    _venue = Venue(line, trips)


def _run(test: Scenario, controls: bool, out: Path | None) -> TestResult:
    try:
        if out is None:
            return run_test(_venue, test, controls)
        with open_trace(out / test.id, cases=True) as file:
            return run_test(_venue, test, controls, partial(trace_into, file))
    except InputError as error:
        raise InputError(
            replace(p, place=f"{test.id}, {p.place}") for p in error.problems
        ) from None


def _lines(result: TestResult) -> Iterator[str]:
    verdict = "not hosted" if result.passed is None else "passed" if result.accepted else "FAILED"
    yield f"{result.id:<11} {verdict:<10} {result.title.en}"
    if result.control_failed is False and not any(case.controls for case in result.cases):
        yield "  it has no control: mark the step that sets it off with `trigger = true`"
    for case in result.cases:
        if case.reason:
            yield f"  case {case.number} is not hosted: {case.reason.en}"
        for check in case.checks:
            if not check.passed:
                step = f", step {check.step}" if check.step else ""
                yield f"  case {case.number}{step}: {check.text.en}: {check.observed}"
        for control in case.controls:
            if not control.failed:
                yield f"  case {case.number}: no expectation fails without step {control.step}"

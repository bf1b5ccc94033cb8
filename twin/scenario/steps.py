"""A scenario as data, and its runner."""

from collections.abc import Iterator

from msgspec import Struct

from twin.commands import Command
from twin.engine import Twin
from twin.errors import InputError, Problem
from twin.events import Kind
from twin.timetable import clock_text


class Step(Struct, frozen=True):
    at_s: float
    command: Command


class Scenario(Struct, frozen=True):
    steps: tuple[Step, ...] = ()


def check_scenario(twin: Twin, scenario: Scenario) -> None:
    """Refuses, before the day is run, a step that names something that the line does not have."""
    problems = []
    for number, step in enumerate(scenario.steps, 1):
        if refusal := twin.unknown(step.command):
            what = refusal.blocker.removeprefix("unknown_")
            problems.append(
                Problem(f"step {number}", f"the line has no {what} {refusal.subject!r}")
            )
        if step.at_s < twin.t:
            cause = f"the day starts at {clock_text(twin.t)}; write a time after midnight as 25:00"
            problems.append(Problem(f"step {number}", cause))
    if problems:
        raise InputError(problems)


def play_day(
    twin: Twin, scenario: Scenario, piece_s: float, until_s: float | None = None
) -> Iterator[None]:
    """Runs the day in pieces, giving each command at its time, and in order within one time."""
    for number, step in sorted(enumerate(scenario.steps, 1), key=lambda pair: pair[1].at_s):
        if until_s is not None and step.at_s > until_s:
            break
        yield from (None for _ in twin.run_day(piece_s, step.at_s))
        refusal = twin.apply(step.command)
        twin.journal.emit(
            Kind.STEP_TAKEN,
            step=number,
            command=step.command.kind,
            blocker=refusal.blocker if refusal else None,
            subject=refusal.subject if refusal else None,
        )
        yield
    yield from (None for _ in twin.run_day(piece_s, until_s))

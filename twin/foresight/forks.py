"""Plays options ahead in copies of a twin."""

from collections.abc import Callable

from msgspec import Struct

from twin.commands import Command
from twin.engine import Twin
from twin.foresight.outcomes import SAMPLE_S, Meter, Outcome
from twin.kernel.state import ticks

Progress = Callable[[float], None]


class Step(Struct, frozen=True):
    """A command, given so long after the fork. Steps of one time are given in their order."""

    after_s: float
    command: Command


class Option(Struct, frozen=True):
    name: str
    steps: tuple[Step, ...] = ()


def fork(twin: Twin) -> Twin:
    """A copy that shares nothing with its source that either could change."""
    return Twin.restore(twin.line, twin.checkpoint())


def play(
    twin: Twin,
    option: Option,
    seconds: float,
    progress: Progress | None = None,
    planned_s: float | None = None,
) -> Outcome:
    """Runs this very twin ahead, and takes its events: give it a `fork`.

    A refused step is noted, and the others still follow. One after the end is not given.
    `progress` is told the share done every simulated minute. It may raise to cancel.
    `planned_s` is as for a `Meter`.
    """
    meter, first = Meter(twin, seconds, planned_s), twin.tick

    def run_to(tick: int) -> None:
        while twin.tick < tick:
            meter.run_to(min(tick, twin.tick + ticks(SAMPLE_S)))
            if progress:
                progress((twin.tick - first) / (meter.end_tick - first))

    for index, step in sorted(enumerate(option.steps), key=lambda each: each[1].after_s):
        if (tick := first + ticks(step.after_s)) <= meter.end_tick:
            run_to(tick)
            meter.apply(step.command, index)
    run_to(meter.end_tick)
    return meter.outcome(option.name)

"""Rebuilds a shadow twin's engine: exactly as it is now, or nearly as it was at some moment."""

from collections.abc import Callable

import msgspec

from backend.live import runs
from backend.live.models import Checkpoint, Run
from backend.replay import streams
from backend.replay.models import KeptCheckpoint, Stream
from backend.shadow.inbox import batch_in
from backend.shadow.models import Delivery
from twin.engine import Twin
from twin.shadow.recall import run_up_to
from twin.shadow.shadow import Shadow, let_go, unpack
from twin.view import TwinView


def shadow_in(engine: Twin, checkpoint: Checkpoint) -> Shadow:
    return Shadow(engine, unpack(runs.script_in(checkpoint) or b""))


def catch_up(run: Run, shadow: Shadow, turns: int, run_to: Callable[[int], None]) -> None:
    """From its last checkpoint, with the batches and the commands in the order that they had."""
    since = Delivery.objects.filter(
        feed_id=run.twin_id,
        run=run,
        number__gt=shadow.state.batches,
        tick__lte=run.tick,
        turns__lte=run.turns,
    )
    for delivery in since.order_by("number"):
        runs.catch_up(run, shadow.engine, turns, delivery.tick, run_to, delivery.turns)
        shadow.take(batch_in(delivery))
        turns = delivery.turns
    runs.catch_up(run, shadow.engine, turns, run.tick, run_to)


def engine_at(run: Run, engine: Twin, start: Checkpoint | KeptCheckpoint, t: float | None) -> Twin:
    """An ordinary twin, from one restored from `start`.

    Old reports are not kept, so for a past moment it is steered to what was shown then.
    """
    if isinstance(start, Checkpoint):
        shadow = shadow_in(engine, start)
        catch_up(run, shadow, start.turns, shadow.run_to)
    elif t is not None:
        given = runs.commands_since(run, start.turns, engine.tick_at(t))
        for _, order, role in given:  # a new timetable or demand, and what was acknowledged
            runs.apply(engine, order, role)
        if entry := streams.at(start.recording_id, Stream.FRAMES, t):
            run_up_to(engine, msgspec.json.decode(entry.text, type=TwinView))
        engine.run_to(engine.tick_at(t))
    let_go(engine)
    return engine

"""The timed commands of a running fork. Each becomes a stored command of its owner at its tick."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import msgspec

from backend.live.models import CommandRecord, Run
from backend.whatif import options
from backend.whatif.models import Fork
from backend.whatif.options import TimedCommand
from twin.kernel.state import TICKS_PER_S, ticks
from twin.timetable import DAY_S

KEY = "\tstep"  # begins the idempotency key of each; no caller can send a tab


class _Item(NamedTuple):
    tick: int
    number: int
    step: TimedCommand


def fork_of(twin_id: str) -> Fork | None:
    forks = Fork.objects.select_related("origin", "sandbox")
    return forks.defer("trips", "origin__checkpoint", "origin__calls").filter(pk=twin_id).first()


def first_tick(fork: Fork) -> int:
    return ticks(fork.origin.t + fork.origin.day * DAY_S)


def steps_after(twin_id: str, tick: int) -> list[TimedCommand]:
    """Those that a twin, if it is a fork, has yet to give. Their times count from this tick."""
    later = (item for item in _items(fork_of(twin_id)) if item.tick > tick)
    return [TimedCommand(item.step.command, (item.tick - tick) / TICKS_PER_S) for item in later]


def _items(fork: Fork | None) -> list[_Item]:
    if fork is None:
        return []
    steps = *options.change_in(fork).steps, *options.steps_in(fork.origin.steps)
    first = first_tick(fork)
    return sorted(_Item(first + ticks(step.after_s), n, step) for n, step in enumerate(steps))


class Agenda:
    """What one run has yet to be given. It is empty unless its twin is a fork."""

    def __init__(self, run: Run) -> None:
        self._run, self._fork = run, fork_of(run.twin_id)
        self._left = deque(item for item in _items(self._fork) if item.tick >= run.tick)
        while self._left and self._was_given(self._left[0]):
            self._left.popleft()

    def until(self, tick: int) -> Iterator[tuple[int, CommandRecord]]:
        """Unsaved commands, each with its tick. With no role, they come from no desk."""
        while self._fork and self._left and self._left[0].tick <= tick:
            item = self._left.popleft()
            record = CommandRecord(
                twin_id=self._run.twin_id,
                user_id=self._fork.sandbox.owner_id,
                body=msgspec.json.decode(msgspec.json.encode(item.step.command)),
                idempotency_key=self._key(item),
            )
            yield item.tick, record

    def _key(self, item: _Item) -> str:
        return f"{KEY} {self._run.pk} {item.number}"

    def _was_given(self, item: _Item) -> bool:
        return CommandRecord.objects.filter(run=self._run, idempotency_key=self._key(item)).exists()

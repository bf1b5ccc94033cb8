"""What plays in a sandbox besides its users' commands: a case of a scenario.

A script's state is stored with each checkpoint, so a sandbox recovers like any other twin. How
fast it is shown is no part of that state.
"""

from typing import Protocol

import msgspec
from msgspec import Struct

from twin.engine import Twin
from twin.errors import InputError
from twin.kernel.state import TICKS_PER_S, ticks
from twin.scenario.model import Text
from twin.scenario.outcome import TakenStep
from twin.scenario.player import Player, Playing, Status

# After so many frames without news, it runs at least this fast until the next.
HURRY = ((140, 120), (90, 30), (40, 10))
READING_FRAMES = 20  # what has just happened stays for so long before a wait is jumped
LEAD_S = 3  # a jump ends this long before the step that it waits for
LEAST_JUMP_S = 30
# A tour gives time to read each caption at normal speed, and then gathers pace.
TOUR_HURRY = ((70, 120), (50, 30), (25, 10), (0, 4))
NOTICE_FRAMES = 10
FRAMES_PER_WORD = 1.6  # about 190 words a minute


class Packed(Protocol):
    """What plays in a sandbox, and is stored with its checkpoints."""

    def pack(self) -> bytes: ...


class _Stored(Struct, tag_field="format", tag=1):
    playing: Playing
    tour: bool = False


class ScenarioView(Status, kw_only=True):
    """`taken` are the steps so far. With `by_hand`, a user's command may have swayed the checks."""

    given: Text
    taken: list[TakenStep]
    by_hand: bool


def pack(playing: Playing, *, tour: bool = False) -> bytes:
    return msgspec.msgpack.encode(_Stored(playing, tour))


def reading_frames(caption: Text) -> int:
    return NOTICE_FRAMES + round(FRAMES_PER_WORD * len(caption.en.split()))


class Script:
    def __init__(self, engine: Twin, packed: bytes) -> None:
        try:
            stored = msgspec.msgpack.decode(packed, type=_Stored)
        except msgspec.MsgspecError as error:
            raise InputError.at("scenario", f"was stored by another version: {error}") from None
        self._state, self._tour = stored.playing, stored.tour
        self._engine, self._player = engine, Player(engine, self._state)
        self._quiet_frames = 0

    @property
    def done(self) -> bool:
        return self._state.done

    def pack(self) -> bytes:
        return pack(self._state, tour=self._tour)

    def run_to(self, tick: int) -> None:
        self._player.run_to(tick)

    def show(self, frame_ticks: int) -> None:
        """Runs one frame's ticks, but stops short where there is something new to see."""
        last_tick, known = self._engine.tick + frame_ticks, self._news()
        while self._news() == known and self._engine.tick < last_tick:
            self.run_to(min(last_tick, self._engine.tick + TICKS_PER_S))
        self._quiet_frames = self._quiet_frames + 1 if self._news() == known else 0

    def linger(self) -> None:
        """The viewer has set the clock, and wants to see what happens at that pace."""
        self._quiet_frames = 0

    def dull_speed(self) -> int:
        hurry = TOUR_HURRY if self._tour else HURRY
        quiet = self._quiet_frames - (self._reading_frames() if self._tour else 0)
        speeds = (speed for frames, speed in hurry if quiet >= frames)
        return 1 if self.done else next(speeds, 1)

    def idle_until(self) -> int | None:
        """The tick to jump to, if the scenario only waits for a time."""
        until_t = self._player.status().idle_until_t
        if until_t is None or self._quiet_frames < self._reading_frames():
            return None
        tick = self._engine.tick_at(until_t - LEAD_S)
        return tick if tick >= self._engine.tick + ticks(LEAST_JUMP_S) else None

    def view(self, *, by_hand: bool) -> ScenarioView:
        status = msgspec.structs.asdict(self._player.status())
        state = self._state
        return ScenarioView(**status, given=state.case.given, taken=state.steps, by_hand=by_hand)

    def _reading_frames(self) -> int:
        return reading_frames(self._player.status().caption) if self._tour else READING_FRAMES

    def _news(self) -> tuple[int, int]:
        """A tour's viewer does not see its checks."""
        return len(self._state.steps), self.done if self._tour else len(self._state.checks)

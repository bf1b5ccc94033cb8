"""What plays in a sandbox besides its users' commands: a case of a scenario.

A script's state is stored with each checkpoint, so a sandbox recovers like any other twin. How
fast it is shown is no part of that state.
"""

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


class _Stored(Struct, tag_field="format", tag=1):
    playing: Playing


class ScenarioView(Status, kw_only=True):
    """`taken` are the steps so far. With `by_hand`, a user's command may have swayed the checks."""

    given: Text
    taken: list[TakenStep]
    by_hand: bool


def pack(playing: Playing) -> bytes:
    return msgspec.msgpack.encode(_Stored(playing))


class Script:
    def __init__(self, engine: Twin, packed: bytes) -> None:
        try:
            self._state = msgspec.msgpack.decode(packed, type=_Stored).playing
        except msgspec.MsgspecError as error:
            raise InputError.at("scenario", f"was stored by another version: {error}") from None
        self._engine, self._player = engine, Player(engine, self._state)
        self._quiet_frames = 0

    @property
    def done(self) -> bool:
        return self._state.done

    def pack(self) -> bytes:
        return pack(self._state)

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
        speeds = (speed for frames, speed in HURRY if self._quiet_frames >= frames)
        return 1 if self.done else next(speeds, 1)

    def idle_until(self) -> int | None:
        """The tick to jump to, if the scenario only waits for a time."""
        until_t = self._player.status().idle_until_t
        if until_t is None or self._quiet_frames < READING_FRAMES:
            return None
        tick = self._engine.tick_at(until_t - LEAD_S)
        return tick if tick >= self._engine.tick + ticks(LEAST_JUMP_S) else None

    def view(self, *, by_hand: bool) -> ScenarioView:
        status = msgspec.structs.asdict(self._player.status())
        state = self._state
        return ScenarioView(**status, given=state.case.given, taken=state.steps, by_hand=by_hand)

    def _news(self) -> tuple[int, int]:
        return len(self._state.steps), len(self._state.checks)

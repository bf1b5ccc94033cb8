"""What supervision knows about a train that is on duty."""

from enum import StrEnum

from msgspec import Struct

from twin.commands import Refusal
from twin.plan.duty import Leg


class Phase(StrEnum):
    WAKING = "waking"
    BETWEEN_LEGS = "between_legs"  # `legs[0]` is still to begin
    STANDING = "standing"  # at the call `call`
    RUNNING = "running"  # from the call `call`


class Working(Struct):
    day: int
    legs: list[Leg]  # the current one first
    phase: Phase = Phase.WAKING
    homeward: bool = False  # the leg to a berth has been added
    call: int = 0
    marks_m: list[float] = []  # of the current leg's calls
    gate_m: float = 0.0  # no route is set from a signal beyond this
    ready_tick: int = 0  # it cannot leave earlier, whatever the timetable says
    turned_tick: int = 0  # when it has changed ends
    due_tick: int | None = None  # its pending timer
    overlap_spent: int | None = None  # the number of routes at whose exit it has stood
    missed_stop: bool = False
    delay_s: float = 0.0
    waiting: Refusal | None = None

    def next_stop(self) -> int:
        calls = self.legs[0].calls
        return next(i for i in range(self.call + 1, len(calls)) if calls[i].stops)

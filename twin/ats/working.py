"""What supervision knows about a train that is on duty."""

from enum import StrEnum
from itertools import takewhile
from typing import Literal

from msgspec import Struct

from twin.commands import Refusal
from twin.kernel.state import NEVER
from twin.plan.duty import Call, Leg

DEPOT = ""

Revision = Literal["next_stop", "next_signal"]


class Phase(StrEnum):
    WAKING = "waking"
    BETWEEN_LEGS = "between_legs"  # `legs[0]` is still to begin
    STANDING = "standing"  # at the call `call`
    RUNNING = "running"  # from the call `call`


_ON_A_PATH = Phase.STANDING, Phase.RUNNING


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
    began: str | None = None  # the trip that it has run from its first call on
    missed_stop: bool = False
    delay_s: float = 0.0
    waiting: Refusal | None = None
    cause: int | None = None  # the alarm of what last held it up
    arrived_tick: int = 0
    exchanged_tick: int = NEVER  # when its passengers last finished getting off and on
    shift_ticks: int = 0  # of its planned times, up to the next stop
    go_now: bool = False
    wait_tick: int = NEVER  # a shadow twin keeps it at its stop, or at `halt_m`, until then
    halt_m: float | None = None  # short of its next stop
    skips: list[str] = []  # stations of its present trip
    revise: Revision | None = None  # its way is to be found anew, at a standstill
    revised_tick: int = NEVER
    aside: int = 0  # the legs that it still has to run to be out of the way of others
    asides: int = 0  # how often it has been sent so; the others of a ring go first next time
    via: str | None = None  # a route that was set by hand across its way
    destination: str | None = None  # the dispatcher has sent it to this place, or to `DEPOT`
    tour: list[str] = []  # the destinations after that one, on an inspection run
    inspecting: bool = False
    aligning: bool = False  # it has stopped off the mark, and is yet to be on it
    jogs: int = 0  # at this stop
    doors_order: bool | None = None  # to be open or closed, whatever else holds
    clearing: Literal["planned", "ordered", "done"] | None = None
    kept: bool = False  # at its stop, by a hold or by a trouble of its own
    shadow: bool = False  # it follows a leader on that train's trip
    rescuing: bool = False
    wash: Literal["approaching", "entering", "washing"] | None = None

    @property
    def on_its_path(self) -> bool:
        return self.phase in _ON_A_PATH

    @property
    def off_plan(self) -> bool:
        ordered = self.revise is not None or self.destination is not None
        return ordered or any(leg.improvised for leg in self.legs)

    @property
    def held_short(self) -> bool:
        """It gets no more routes. A train between a berth and its gate carries on."""
        return self.revise == "next_signal" and not self.legs[0].in_depot

    def under_way(self) -> int:
        """How many legs it finishes whatever it is told: out of the depot, or the one it is on."""
        legs = self.legs
        if legs and legs[0].trip is not None and (self.on_its_path or legs[0].boarded):
            return self.first_trip_legs()
        return max(len(list(takewhile(lambda leg: leg.in_depot, legs))), self.on_its_path)

    def first_trip_legs(self) -> int:
        """How many legs there are up to the end of the first trip."""
        for count, leg in enumerate(self.legs, 1):
            if leg.trip is not None and leg.ending != "continues":
                return count
        return len(self.legs)

    def calls_ahead(self) -> list[Call]:
        """After the call `call`, to the end of the first trip."""
        first, *later = self.legs[: self.first_trip_legs()]
        return [*first.calls[self.call + 1 :], *(call for leg in later for call in leg.calls[1:])]

    def next_stop(self) -> int:
        calls, stop = self.legs[0].calls, self.call + 1
        while not calls[stop].stops:
            stop += 1
        return stop

"""What a shadow twin knows of a real vehicle. Times are seconds of the twin, counted over days."""

from bisect import bisect_right

from msgspec import Struct, field

from twin.plan.duty import Leg
from twin.shadow.reports import Spot

STANDING_MPS = 0.1
SLIP_S = 2.0  # a small correction is spread over this time, so that a train does not twitch


class Outlook(Struct):
    """How a vehicle is expected to run on from its last report."""

    times_s: list[float] = field(default_factory=lambda: [0.0])
    runs_m: list[float] = field(default_factory=lambda: [0.0])
    speeds_mps: list[float] = field(default_factory=lambda: [0.0])
    arrives_s: dict[int, float] = {}  # by call
    leaves_s: dict[int, float] = {}
    stuck: bool = False  # it stands, and the plan does not say until when

    def at(self, time_s: float) -> tuple[float, float]:
        """How far it has run by then, and its speed."""
        after = bisect_right(self.times_s, time_s)
        if not 0 < after < len(self.times_s):
            return (self.runs_m[-1], 0.0) if after else (0.0, self.speeds_mps[0])
        (t0, t1), (m0, m1), (v0, v1) = (
            values[after - 1 : after + 1] for values in (self.times_s, self.runs_m, self.speeds_mps)
        )
        share = (time_s - t0) / (t1 - t0)
        return m0 + share * (m1 - m0), v0 + share * (v1 - v0)


class Progress(Struct):
    """Where a vehicle is on a leg of the model's train."""

    leg: Leg
    day: int
    at_m: float
    astray: bool = False  # it is only level with that place, on another beam
    stop: int | None = None  # the call at which it stands
    left: int = -1  # the last call that it is known to have left


class Vehicle(Struct):
    name: str
    seen_s: float  # the time of its last report
    spots: list[Spot]  # where that may have been, the likeliest first
    speed_mps: float | None  # none if it is moving, and nobody knows how fast
    since_s: float  # since when it has been standing
    trip: str | None = None
    interval_s: float = 0.0  # between its last two reports
    gaining: bool = True  # it was not seen to be slower than the time before
    doubted: bool = False  # its last report was out of reach
    train: int | None = None  # the model's unit that does its work
    shown_as: int | None = None  # that one, or else a sleeping unit
    progress: Progress | None = None
    outlook: Outlook = field(default_factory=Outlook)
    way: list[int] = []  # the edges behind it and ahead of it
    way_m: float = 0.0  # of the report
    slip_m: float = 0.0  # how far ahead it was being shown when the report came
    slip_s: float = 0.0

    @property
    def spot(self) -> Spot:
        return self.spots[0]

    @property
    def standing(self) -> bool:
        return self.speed_mps is not None and self.speed_mps < STANDING_MPS

    def shown_m(self, now_s: float, stale_s: float) -> tuple[float, float]:
        """Its place on `way`, and its speed. A stale vehicle stays where it was last expected."""
        run_m, speed_mps = self.outlook.at(min(now_s, self.seen_s + stale_s))
        slip_m = self.slip_m * min(max(1 - (now_s - self.slip_s) / SLIP_S, 0.0), 1.0)
        return self.way_m + run_m + slip_m, speed_mps * (now_s <= self.seen_s + stale_s)

"""Passenger demand as plain data, and what becomes of it. Times are seconds of the service day."""

from typing import Annotated

from msgspec import Meta, Struct

from twin.timetable import DAY_S

MOST_FLOWS = 100_000

Time = Annotated[int, Meta(ge=0, le=2 * DAY_S)]
People = Annotated[float, Meta(ge=0, le=1e8)]


class Flow(Struct, frozen=True, gc=False, forbid_unknown_fields=True):
    """People who reach the platform of `origin` in [from_s, until_s), at an even mean rate."""

    origin: str
    destination: str
    from_s: Time
    until_s: Time
    passengers: People

    def __post_init__(self) -> None:
        if self.origin == self.destination:
            raise ValueError("`origin` and `destination` are the same station")
        if self.until_s <= self.from_s:
            raise ValueError("`until_s` is not after `from_s`")


class Pattern(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """A generated day. Two stations exchange passengers in proportion to both their weights.

    At a peak the rate is `peak_ratio` times that between the peaks. In a peak before noon, journeys
    towards `centre` grow by the share `tide` and the opposite ones shrink; after noon it turns.
    """

    passengers: People
    centre: str | None = None  # by default, the station nearest to all others
    tide: Annotated[float, Meta(ge=0, le=1)] = 0.5
    peaks: Annotated[tuple[Time, ...], Meta(max_length=12)] = (8 * 3600, 18 * 3600)
    peak_width_s: Annotated[int, Meta(ge=300, le=DAY_S)] = 4300  # to 37% of its height
    peak_ratio: Annotated[float, Meta(ge=1, le=100)] = 3.5
    from_s: Time = 6 * 3600
    until_s: Time = 23 * 3600
    weights: dict[str, Annotated[float, Meta(ge=0, le=1e6)]] = {}  # by station; 1 by default

    def __post_init__(self) -> None:
        if self.until_s <= self.from_s:
            raise ValueError("`until_s` is not after `from_s`")


class Demand(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """The sum of a table and a generated day."""

    flows: Annotated[tuple[Flow, ...], Meta(max_length=MOST_FLOWS)] = ()
    pattern: Pattern | None = None

    @property
    def passengers(self) -> float:
        generated = self.pattern.passengers if self.pattern else 0.0
        return generated + sum(flow.passengers for flow in self.flows)

    def stations(self) -> list[str]:
        """All that it names."""
        named = [station for flow in self.flows for station in (flow.origin, flow.destination)]
        if self.pattern:
            named += filter(None, (self.pattern.centre, *self.pattern.weights))
        return list(dict.fromkeys(named))


class StationCrowd(Struct):
    """`waiting` is now, and the rest of the service day so far. Changes of train count too."""

    id: str
    waiting: int
    left_behind: int
    boarded: int
    alighted: int
    waiting_s: int


class PassengerTotals(Struct, kw_only=True):
    """Of the service day so far. Whoever has entered is delivered, waiting, riding or stranded."""

    entered: int
    delivered: int
    waiting: int
    riding: int
    stranded: int  # evacuated, carried into the depot, or left after the last train
    left_behind: int  # for want of room, counted at each train that a person could not board
    waiting_s: int  # summed over all passengers
    riding_s: int
    peak_load: float = 0.0  # of the fullest train, as a share of its places

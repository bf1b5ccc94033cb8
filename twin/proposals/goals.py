"""What a proposal is asked to do, and within which limits."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from twin.demand import Time
from twin.timetable import DAY_S

MOST_CONNECTIONS = 20_000
LONGEST_NAME = 200
LONGEST_WALK_S = 3 * 3600

Headway = Annotated[int, Meta(ge=60, le=3600)]
Load = Annotated[float, Meta(ge=0.1, le=1)]
Interval = Annotated[int, Meta(ge=0, le=LONGEST_WALK_S)]
Group = Annotated[float, Meta(gt=0, le=100_000)]


class Connection(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """Another carrier's `arrival` at a station brings people, and its `departure` takes some."""

    station: str
    kind: Literal["arrival", "departure"]
    time_s: Time
    name: Annotated[str, Meta(max_length=LONGEST_NAME)] = ""
    passengers: Group | None = None  # who change; by default as the goal says
    walk_s: Interval | None = None


class BaseGoal(Struct, frozen=True, kw_only=True, tag_field="kind", forbid_unknown_fields=True):
    """Only the service from `from_s` to `until_s` is looked at."""

    from_s: Time = 0
    until_s: Time = 2 * DAY_S
    min_headway_s: Headway = 105  # just above what a turnback allows

    def __post_init__(self) -> None:
        if self.until_s <= self.from_s:
            raise ValueError("`until_s` is not after `from_s`")

    @property
    def kind(self) -> str:
        return str(self.__struct_config__.tag)


class Tide(BaseGoal, frozen=True, kw_only=True, tag="tide"):
    """More trips in the heavy direction, where trains are fuller than `load`."""

    load: Load = 0.85


class Surge(BaseGoal, frozen=True, kw_only=True, tag="surge"):
    """Extra trips to and from one station: by default, the one with the worst crowd."""

    station: str | None = None
    load: Load = 0.85


class Peaks(BaseGoal, frozen=True, kw_only=True, tag="peaks"):
    """Headways that fill trains to `load`, by default no wider than the timetable's widest."""

    min_headway_s: Headway = 120  # SMTC 5.7
    max_headway_s: Headway | None = None
    load: Load = 0.7

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.max_headway_s or self.min_headway_s) < self.min_headway_s:
            raise ValueError("`max_headway_s` is less than `min_headway_s`")


class Connect(BaseGoal, frozen=True, kw_only=True, tag="connections"):
    """Trips move by up to `max_shift_s`. First and last trains reach `extend_s` further.

    A connection is missed if it means a wait of over `max_wait_s`, after the walk.
    """

    connections: Annotated[tuple[Connection, ...], Meta(max_length=MOST_CONNECTIONS)]
    walk_s: Interval = 300
    passengers: Group = 50.0
    max_wait_s: Annotated[int, Meta(ge=60, le=3 * 3600)] = 900
    max_shift_s: Annotated[int, Meta(ge=0, le=600)] = 120
    extend_s: Interval = 3600


Goal = Tide | Peaks | Surge | Connect

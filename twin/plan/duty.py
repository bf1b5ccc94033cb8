"""The roster: what each train does in a day, from the depot back to the depot."""

from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from twin.line.model import Platform

WAKE_LEAD_S = 120.0  # beyond the run to the gate: waking, registering, and a queue in the depot
FORMING_S = 420.0  # to couple two units mechanically in the depot
TRAIN_DOOR_S = 3.0
CHANGE_ENDS_S = 10.0
EXCHANGE_S = 8.0  # the least time that doors stand fully open
ALIGHT_S = 25.0  # from the arrival at a terminus to the empty train's departure
LONG_AGO_S = -1e6  # as a planned time: go at once, and as fast as allowed
NO_PLACE = "@"  # followed by an edge, it names a stop that is no call at a place
PLAIN_CLEARANCE_M = 30.0  # behind a train that stops on plain track, and at least this before it

# Of a leg's trip: it ends here, goes on in the next leg, or is cut short.
Ending = Literal["complete", "continues", "curtailed"]


def least_dwell_s(platform: Platform) -> float:
    opening_s, closing_s = (
        max(s, TRAIN_DOOR_S) for s in (platform.door_open_s, platform.door_close_s)
    )
    return opening_s + EXCHANGE_S + closing_s


class Call(Struct, frozen=True, array_like=True, gc=False):
    """A place on a leg, and its times. A train that does not stop passes at `arrival_s`."""

    place: str
    arrival_s: float
    departure_s: float
    stops: bool = True
    number: int | None = None  # in its trip, where the leg is only a part of that


class Leg(Struct, frozen=True, omit_defaults=True):
    """A run in one direction, with passengers if it has a `trip`.

    The first call is where it starts, and `forward` the way that the train faces there. A leg
    without routes is a trip whose way is still to be found.
    """

    trip: str | None
    forward: bool
    routes: tuple[str, ...]
    calls: tuple[Call, ...]
    improvised: bool = False  # it is not as the roster has it
    in_depot: bool = False  # between a berth and a gate
    boarded: bool = False  # it starts with passengers on board
    ending: Ending = "complete"

    def number(self, index: int) -> int:
        number = self.calls[index].number
        return index if number is None else number

    def numbered(self) -> list[Call]:
        """Its calls, with their numbers in the trip."""
        return [replace(call, number=self.number(i)) for i, call in enumerate(self.calls)]


class Duty(Struct, frozen=True):
    """Legs from a gate, the first place outside the depot's berths, to another.

    Which train and which berths are decided on the day. Duties of one `service` get one train.
    """

    service: str
    vehicle: str
    wake_s: float
    legs: tuple[Leg, ...]

    @property
    def trips(self) -> list[Leg]:
        return [leg for leg in self.legs if leg.trip is not None]


class Roster(Struct, frozen=True):
    duties: tuple[Duty, ...]  # in the order of waking

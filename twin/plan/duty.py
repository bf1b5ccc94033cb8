"""The roster: what each train does in a day, from the depot back to the depot."""

from msgspec import Struct

from twin.line.model import Platform

WAKE_LEAD_S = 120.0  # beyond the run to the gate: waking, registering, and a queue in the depot
TRAIN_DOOR_S = 3.0
CHANGE_ENDS_S = 10.0
EXCHANGE_S = 8.0  # the least time that doors stand fully open
ALIGHT_S = 25.0  # from the arrival at a terminus to the empty train's departure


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


class Leg(Struct, frozen=True):
    """A run in one direction, with passengers if it has a `trip`.

    The first call is where it starts, and `forward` the way that the train faces there.
    """

    trip: str | None
    forward: bool
    routes: tuple[str, ...]
    calls: tuple[Call, ...]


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

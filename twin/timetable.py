"""A timetable as plain data. Times are whole seconds of the service day and may pass 24:00."""

from typing import Literal

from msgspec import Struct

DAY_S = 86_400

CouplingKind = Literal["virtual", "mechanical"]
CouplingPlace = Literal["depot", "platform", "moving"]


class Call(Struct, frozen=True, gc=False):
    station: str
    arrival_s: int | None = None
    departure_s: int | None = None


class Coupling(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """How a trip runs coupled.

    A `mechanical` trip is worked by two units as one train, and needs no other field. A `virtual`
    one follows the trip `leader` from the station `join` to the station `part`. They join or part
    at its platform, on the move after leaving it, or in the depot before or after it.
    """

    how: CouplingKind
    leader: str = ""
    join: str = ""
    part: str = ""
    joins: CouplingPlace = "platform"
    parts: CouplingPlace = "platform"


class Trip(Struct, frozen=True):
    """`service` chains the trips of one train; when it is empty, supervision chooses the train."""

    id: str
    calls: tuple[Call, ...]
    service: str = ""
    coupling: Coupling | None = None

    @property
    def start_s(self) -> int:
        first = self.calls[0]
        return first.departure_s if first.departure_s is not None else first.arrival_s or 0

    @property
    def end_s(self) -> int:
        """The last time that it gives."""
        for call in reversed(self.calls):
            for time_s in call.arrival_s, call.departure_s:
                if time_s is not None:
                    return time_s
        return 0

    @property
    def coupled_calls(self) -> tuple[int, int] | None:
        """The indices of the calls where it joins its leader and parts, if it has both in order."""
        if self.coupling is None or self.coupling.how != "virtual":
            return None
        joins = [i for i, call in enumerate(self.calls) if call.station == self.coupling.join]
        parts = [i for i, call in enumerate(self.calls) if call.station == self.coupling.part]
        return (joins[0], parts[-1]) if joins and parts and joins[0] <= parts[-1] else None


class Timetable(Struct, frozen=True):
    trips: tuple[Trip, ...]


def clock_text(seconds: float) -> str:
    """`HH:MM:SS`, with hours past 23 after midnight."""
    minutes, second = divmod(round(abs(seconds)), 60)
    return f"{'-' if seconds < 0 else ''}{minutes // 60:02}:{minutes % 60:02}:{second:02}"

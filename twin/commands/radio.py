"""Faults of the radio network."""

from typing import Annotated, Literal

from msgspec import Meta

from twin.commands.base import BaseCommand, BaseFault, Number

Network = Literal["A", "B"]


class Outage(BaseFault, frozen=True, tag="radio.outage"):
    """Take a whole radio network off the air."""

    network: Network


class EquipmentFailure(BaseFault, frozen=True, tag="radio.failure"):
    """Fail a cell, a site, a backhaul, a user-plane function or a gateway."""

    element: str


class TrainRadioFailure(BaseFault, frozen=True, tag="radio.train_failure"):
    """Fail a train's radio, on one network or on both."""

    train: str
    network: Network | None = None


class Interference(BaseFault, frozen=True, tag="radio.interference"):
    """Disturb the track nearest to a cell, with this power per subcarrier."""

    cell: str
    dbm: Annotated[float, Meta(ge=-150, le=0)] = -75.0


class Crowd(BaseFault, frozen=True, tag="radio.crowd"):
    """Add public load, as a share of the carrier, to both cells nearest to a station."""

    station: str
    load: Annotated[float, Meta(gt=0, le=100)] = 1.5


class LoseIsolation(BaseFault, frozen=True, tag="radio.lose_isolation"):
    """Let the public compete with train control for the carrier, on one network or on both."""

    network: Network | None = None


class MessageFault(BaseFault, frozen=True, tag="radio.message_fault"):
    """Let a fault befall a share of the messages of one train or all, on one network or both."""

    fault: Literal["repeated", "late", "reordered", "corrupted", "foreign", "lost"]
    train: str | None = None
    network: Network | None = None
    share: Annotated[float, Meta(gt=0, le=1)] = 0.2


class Restore(BaseCommand, frozen=True, tag="radio.restore"):
    """End the radio fault with this number, or all of them."""

    fault: Number | None = None


RadioFault = (
    Outage
    | EquipmentFailure
    | TrainRadioFailure
    | Interference
    | Crowd
    | LoseIsolation
    | MessageFault
)

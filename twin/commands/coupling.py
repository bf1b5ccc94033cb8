"""Commands to couple and uncouple trains (SMTC 10.2.8, 10.5.5 to 10.9, 10.19, 10.20, WP 5.9)."""

from twin.commands.base import BaseCommand
from twin.timetable import CouplingKind


class Couple(BaseCommand, frozen=True, tag="train.couple"):
    """Couple a train to the one ahead of it.

    Virtually: in their double berth, at `platform`, or else on the move. Mechanically: in the
    berth, siding or turnback where the leader stands.
    """

    train: str
    leader: str
    how: CouplingKind = "virtual"
    platform: str | None = None


class Uncouple(BaseCommand, frozen=True, tag="train.uncouple"):
    """Uncouple a train from its partner, now or at `place`; or call a coupling off."""

    train: str
    place: str | None = None


class Rescue(BaseCommand, frozen=True, tag="train.rescue"):
    """Have a train couple to the dead one ahead of it, and push that to a refuge (WP 5.9.2)."""

    train: str
    casualty: str


Formation = Couple | Uncouple | Rescue

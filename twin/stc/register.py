"""The STC's register of trains, and the orders that it radios to them (SMTC 8.2.2, CJJ 5.4.7)."""

from twin.commands import Blocker, Refusal
from twin.events import Kind
from twin.journal import Journal
from twin.kernel.atlas import Atlas
from twin.kernel.protection import SILENCE_TICKS
from twin.kernel.state import Order
from twin.line.path import Footing, Path


class Register:
    def __init__(self, atlas: Atlas, journal: Journal) -> None:
        self.atlas, self.journal = atlas, journal
        self.tracked = atlas.rows.tracked

    def enter(self, train: int) -> None:
        """From now on the train is sent authorities."""
        self.tracked[train].registered = True
        self.journal.emit(Kind.TRAIN_REGISTERED, train=self._name(train))

    def leave(self, train: int) -> None:
        """Its last position stays protected."""
        self.tracked[train].registered = False

    def silent(self, train: int) -> bool:
        """Whether the STC has lost track of a train, and follows it by the axle counters."""
        tracked = self.tracked[train]
        return bool(tracked.registered and self.journal.tick - tracked.placed_tick > SILENCE_TICKS)

    def in_contact(self, train: int) -> bool:
        return bool(self.journal.tick - self.tracked[train].heard_tick <= SILENCE_TICKS)

    def told(self, train: int, front_m: float, standing: bool) -> None:
        """A silent train's driver says where it stands. That moves no other train's authority."""
        tracked = self.tracked[train]
        tracked.front_m, tracked.standing = front_m, standing

    def standing_at_end(self, train: int, path: Path) -> bool:
        """Whether the train has reported a standstill on the last segment of its routes."""
        tracked = self.tracked[train]
        return bool(tracked.standing and tracked.front_m > path.last_start_m)

    def change_path(self, train: int, old: Footing, new: Path) -> None:
        """Carries the last report over to the axis of a new path."""
        tracked = self.tracked[train]
        rear_m = tracked.rear_m
        tracked.front_m = new.carry_m(old, tracked.front_m, tracked.length_m)
        tracked.rear_m = tracked.front_m - tracked.uncertainty_m - tracked.length_m
        if self.silent(train):
            tracked.rear_m = 0.0 if new.start != old.edge else max(rear_m - old.start_m, 0.0)
        tracked.end_m = tracked.danger_m = tracked.front_m
        tracked.leg += 1
        tracked.step = 0

    def order_brake(self, train: int) -> Refusal | None:
        """The order is repeated with every authority, so a silent train gets it on its return."""
        if not self.tracked[train].registered:
            return Refusal(Blocker.TRAIN_ASLEEP, self._name(train))
        self._order(train, Order.BRAKE)
        return None

    def order_release(self, train: int) -> Refusal | None:
        """CJJ 5.1.4: an emergency brake is never released on the move."""
        tracked = self.tracked[train]
        blockers = {
            Blocker.TRAIN_ASLEEP: not tracked.registered,
            Blocker.NO_RADIO: not self.in_contact(train),
            Blocker.NOT_BRAKED: not tracked.brake and tracked.order != Order.BRAKE,
            Blocker.TRAIN_MOVING: not tracked.standing,
        }
        for blocker, blocks in blockers.items():
            if blocks:
                return Refusal(blocker, self._name(train))
        self._order(train, Order.RELEASE)
        return None

    def _order(self, train: int, order: Order) -> None:
        self.tracked[train].order = order
        self.tracked[train].order_serial += 1
        self.tracked[train].urgent = True

    def _name(self, train: int) -> str:
        return self.atlas.line.trains[train].id

"""Train doors and platform doors, which open and close together (SMTC 10.6.3, CJJ 5.4.9)."""

from msgspec import Struct

from twin.kernel.state import ticks
from twin.line.model import Platform
from twin.plan.duty import TRAIN_DOOR_S
from twin.view_linked import Doors


class DoorCycle(Struct):
    """Doors that are not closed and locked. Each tick is when the slower set of doors is done."""

    platform: str
    open_tick: int
    locked_tick: int | None = None  # set once they are closing

    def state(self, tick: int) -> Doors:
        if self.locked_tick is not None:
            return "closing"
        return "opening" if tick < self.open_tick else "open"


def opening_ticks(platform: Platform) -> int:
    return ticks(max(TRAIN_DOOR_S, platform.door_open_s))


def closing_ticks(platform: Platform) -> int:
    return ticks(max(TRAIN_DOOR_S, platform.door_close_s))

"""What planning knows about a line's fleet. It keeps every way and time that it has worked out."""

from twin.errors import InputError
from twin.kernel.atlas import Atlas
from twin.plan.depots import Depots
from twin.plan.running import Timer, timers


class _DepotsByType(dict[Timer, Depots]):
    def __missing__(self, timer: Timer) -> Depots:
        return self.setdefault(timer, Depots(timer))


class Fleet:
    def __init__(self, atlas: Atlas) -> None:
        self.atlas, self.timers = atlas, timers(atlas)
        if not self.timers:
            raise InputError.at(f"line {atlas.line.id}", "it has no trains")
        self.depots = _DepotsByType()
        by_vehicle = {timer.vehicle.id: timer for timer in self.timers}
        self.of_unit = tuple(by_vehicle[train.vehicle] for train in atlas.line.trains)
        self.of_train = list(self.of_unit)  # or that of the formation which a unit now drives

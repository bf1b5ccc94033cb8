"""Least running times, by the rules that ATO drives by."""

from functools import cache, cached_property

from twin.errors import InputError
from twin.kernel.atlas import Atlas
from twin.line.formations import formation_id
from twin.line.model import Line
from twin.line.vehicle import Vehicle
from twin.plan.journeys import Move, Navigator
from twin.plan.pathfinder import Pathfinder


class Timer:
    """Ways and times for one type of vehicle, or for a formation of `units`."""

    def __init__(self, atlas: Atlas, vehicle: Vehicle, units: tuple["Timer", ...] = ()) -> None:
        self.atlas, self.vehicle, self.units = atlas, vehicle, units or (self,)
        self._formations: dict[str, Timer] = {}
        self.index = atlas.vehicle_index[vehicle.id]
        self.passing_s = cache(self._passing_s)

    @cached_property
    def navigator(self) -> Navigator:
        return Navigator(self.atlas.table, self.vehicle.length_m)

    @cached_property
    def pathfinder(self) -> Pathfinder:
        return Pathfinder(self.navigator, self.vehicle.length_m)

    def coupled_to(self, other: "Timer", dead: bool = False) -> "Timer":
        name, atlas = formation_id(self.vehicle, other.vehicle, dead), self.atlas
        if name not in self._formations:
            vehicle = atlas.vehicles[atlas.vehicle_index[name]]
            self._formations[name] = Timer(atlas, vehicle, (self, other))
        return self._formations[name]

    def move_s(self, move: Move) -> float:
        return self.passing_s(move)[-1][1]

    def _passing_s(self, move: Move) -> list[tuple[int, float]]:
        """The edge of each place after the start, and the least time to its stop mark."""
        path = self.atlas.path(move.start, move.routes)
        (_, from_m), (_, stop_m) = path.marks[0], path.marks[-1]
        return [
            (edge, self.atlas.flat_out_s(path, self.index, from_m, mark_m, stop_m))
            for edge, mark_m in path.marks[1:]
        ]


def timers(atlas: Atlas) -> list[Timer]:
    """One for each type of vehicle in the fleet, the longest first."""
    in_fleet = {train.vehicle for train in atlas.line.trains}
    vehicles = [vehicle for vehicle in atlas.line.vehicles if vehicle.id in in_fleet]
    return [Timer(atlas, vehicle) for vehicle in sorted(vehicles, key=lambda v: -v.length_m)]


class RunningTimes:
    def __init__(self, line: Line) -> None:
        self._timers = timers(Atlas(line))

    def between(self, origin: str, destination: str) -> float:
        """Seconds from rest to rest between two stations, for the slowest vehicle that fits."""
        times_s = [
            timer.move_s(min(ways.values()).moves[0])
            for timer in self._timers
            if (ways := timer.navigator.trip_ways((origin, destination)))
        ]
        if not times_s:
            raise InputError.at(f"station {destination}", f"no train can run there from {origin}")
        return max(times_s)

"""A leg as the shadow needs it: where its stops are, and how fast a train runs between them."""

from functools import cached_property, lru_cache

import numpy as np

from twin.kernel.atlas import Atlas
from twin.kernel.state import CELL_M, SPEED_STEPS
from twin.line.geometry import Floats, positions_m
from twin.line.graph import Graph
from twin.line.model import Platform
from twin.plan.duty import Leg, least_dwell_s
from twin.plan.improvised import marks_m
from twin.plan.roster import start_edge
from twin.shadow.reports import Spot

CACHED = 512
AT_STOP_M = 25.0  # a train that stands this near its mark has made the stop
ABREAST_M = 30.0  # to the beam beside
PULL = 0.9  # of the most traction; the rest is lost to the jerk limit and to the load
SLOWEST_MPS = 8.0  # as ATO: a train with still more time arrives early
CRUISES = 12  # speeds tried
STOPPING_S = 3.0  # that easing the brake off adds to a stop
STARTING_S = 1.5  # from the order to leave to the full pull


def point_at(graph: Graph, edge: int, along_m: Floats) -> Floats:
    """East and north."""
    offsets_m = np.array([graph.along_m(edge, m) for m in along_m])
    return positions_m(graph.segment(edge), offsets_m)[:, :2]


class Course:
    """Positions are on the leg's path."""

    def __init__(self, atlas: Atlas, leg: Leg, vehicle: int) -> None:
        self.atlas, self.leg, self.vehicle = atlas, leg, vehicle
        path = self.path = atlas.path(start_edge(atlas, leg), leg.routes)
        self.marks_m = marks_m(path, leg, path.starts_m[1] / 2, atlas.vehicles[vehicle].length_m)
        self.stops = [index for index, call in enumerate(leg.calls) if call.stops]
        starts = zip(path.edges[::-1], path.starts_m[-2::-1], strict=True)
        self.starts_m = {edge: m for edge, m in starts if m <= path.last_start_m}

    def place_m(self, spot: Spot) -> float | None:
        return self.starts_m[spot.edge] + spot.along_m if spot.edge in self.starts_m else None

    def abreast_m(self, spot: Spot) -> float | None:
        """Level with a spot on a beam beside it, if that leads the same way."""
        here, ahead = point_at(self.atlas.graph, spot.edge, spot.along_m + np.array([-1.0, 1.0]))
        points = self._points
        apart_m = np.linalg.norm(points[:-1] - here, axis=1)
        nearest = int(apart_m.argmin())
        same_way = (points[nearest + 1] - points[nearest]) @ (ahead - here) > 0
        return nearest * CELL_M if apart_m[nearest] <= ABREAST_M and same_way else None

    def stop_near(self, at_m: float, back_m: float) -> int | None:
        """The second unit of a pair stops `back_m` short of the marks."""
        near = (i for i in self.stops if -AT_STOP_M - back_m <= at_m - self.marks_m[i] <= AT_STOP_M)
        return next(near, None)

    def stop_after(self, at_m: float) -> int | None:
        return next((index for index in self.stops if self.marks_m[index] > at_m), None)

    def least_dwell_s(self, call: int) -> float:
        place = self.atlas.graph.places.get(self.leg.calls[call].place)
        return least_dwell_s(place) if isinstance(place, Platform) and self.leg.trip else 0.0

    def run(
        self, from_m: float, speed_mps: float, to_m: float, within_s: float, most_mps: float = 100.0
    ) -> tuple[Floats, Floats, Floats]:
        """Times, places and speeds on the way to a stop, no faster than it takes to be in time."""
        places_m = np.linspace(from_m, to_m, max(int((to_m - from_m) / CELL_M / 2), 8))
        limits_mps, work, slowing = (
            np.interp(places_m, self._profile[0], column) for column in self._profile[1:]
        )
        limits_mps = np.minimum(limits_mps, most_mps)
        limits_mps[0] = min(speed_mps, most_mps) if speed_mps < np.inf else limits_mps[1]
        # Counted by the run-up that it takes, speed grows by one metre with each metre.
        speeds, run_ups_m = self._run_ups
        limits_m = np.interp(limits_mps, speeds, run_ups_m)
        reached_m = places_m + np.minimum.accumulate(limits_m - places_m)
        braking_mps = np.sqrt(np.maximum(work[-1] - work, 0.0))
        fastest_mps = np.minimum(np.interp(reached_m, run_ups_m, speeds), braking_mps)

        def cruising(cruises_mps: Floats) -> tuple[Floats, Floats]:
            """A train that is faster coasts down to the cruising speed."""
            coasting_mps = np.sqrt(np.maximum(limits_mps[0] ** 2 - (slowing - slowing[0]), 0.0))
            rows = np.minimum(fastest_mps, np.maximum(cruises_mps[:, None], coasting_mps))
            mean_mps = np.maximum((rows[:, 1:] + rows[:, :-1]) / 2, 0.1)
            return np.cumsum(np.diff(places_m) / mean_mps, axis=1), rows

        cruises_mps = np.linspace(max(fastest_mps.max(), SLOWEST_MPS), SLOWEST_MPS, CRUISES)
        takes_s = cruising(cruises_mps)[0][:, -1]
        cruise_mps = np.interp([within_s - STOPPING_S], takes_s, cruises_mps)
        (times_s,), (speeds_mps,) = cruising(cruise_mps)
        times_s[-1] += STOPPING_S
        return np.concatenate(([0.0], times_s)), places_m, speeds_mps

    @cached_property
    def _profile(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Places, ATO's limit there, and the running sums of braking and of coasting, in (m/s)²."""
        cells = self.atlas.cells(self.path, self.vehicle)
        places_m = CELL_M * np.arange(len(cells), dtype=np.float64)
        driven_mps = cells["driven_mps"].astype(float)
        drag_mps2 = self._drag_mps2(driven_mps * 0.7)
        slowing = np.cumsum(2 * CELL_M * np.maximum(drag_mps2 - cells["gravity_mps2"], 0.0))
        return places_m, driven_mps, cells["service_work"].copy(), slowing

    @cached_property
    def _run_ups(self) -> tuple[Floats, Floats]:
        """Speeds, and how far a train runs from rest to reach each."""
        row, speeds = self.atlas.world.vehicles[self.vehicle], np.arange(0.0, SPEED_STEPS, 0.25)
        force_n = np.interp(speeds, np.arange(SPEED_STEPS), row["traction_n"])
        most_mps2 = force_n / self._mass_kg - self._drag_mps2(speeds)
        gains_mps2 = PULL * np.clip(most_mps2, 0.02, row["acceleration_mps2"])
        steps_m = np.diff(speeds**2) / (2 * gains_mps2[1:])
        return speeds, np.concatenate(([0.0], np.cumsum(steps_m)))

    @property
    def _mass_kg(self) -> float:
        kind = self.atlas.vehicles[self.vehicle]
        return 1000 * (kind.mass_t + kind.payload_t / 2) * kind.rotating_mass_factor

    def _drag_mps2(self, speeds_mps: Floats) -> Floats:
        terms_n = self.atlas.vehicles[self.vehicle].resistance_n
        return np.asarray(np.polyval(terms_n[::-1], speeds_mps) / self._mass_kg)

    @cached_property
    def _points(self) -> Floats:
        """One for each cell."""
        path, graph = self.path, self.atlas.graph
        places_m = np.arange(0.0, path.length_m, CELL_M)
        parts = np.split(places_m, places_m.searchsorted(path.starts_m[1:-1]))
        along = zip(path.edges, path.starts_m, parts, strict=False)
        return np.concatenate([point_at(graph, edge, part - m) for edge, m, part in along])


class Courses:
    def __init__(self, atlas: Atlas) -> None:
        self.of = lru_cache(CACHED)(lambda leg, vehicle: Course(atlas, leg, vehicle))

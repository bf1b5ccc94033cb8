"""The signal along the track, and what planning needs to know of it. All of it is modelled."""

from collections.abc import Iterator, Set
from itertools import groupby
from typing import Literal

import numpy as np
from msgspec import Struct

from twin.kernel.messages import THIN_RSRP_DBM, THIN_SINR_DB
from twin.kernel.modem import LEAST_RSRP_DBM, LEAST_SINR_DB
from twin.kernel.propagation import survey_signal
from twin.kernel.radio_state import RECEPTION
from twin.kernel.radio_tables import neighbours_of, radio_tables
from twin.kernel.state import NONE, Records
from twin.line.chainage import Chainage
from twin.line.geometry import positions_m
from twin.line.model import Line
from twin.line.radio import NETWORKS, NetworkId
from twin.network.condition import ElementKind, Topology

STEP_M = 25.0


class Signal(Struct):
    """From the strongest cell, point by point. None where no cell is heard or none is connected."""

    cells: list[str | None]
    rsrp_dbm: list[float | None]
    sinr_db: list[float | None]


class SegmentSignal(Struct):
    segment: str
    offsets_m: list[float]
    km: list[float]
    networks: dict[NetworkId, Signal]


class Stretch(Struct):
    segment: str
    from_m: float
    to_m: float
    from_km: float
    to_km: float


class Hole(Struct):
    """Where a network is `unusable`, or usable with a `thin` margin. `both` stops a train."""

    network: NetworkId | Literal["both"]
    severity: Literal["unusable", "thin"]
    stretch: Stretch


class SingleFailure(Struct):
    """What the loss of one element adds: track with one network left, and with none."""

    element: str
    kind: ElementKind
    unprotected_m: float
    stops_trains: list[Stretch]


class PlanningReport(Struct):
    """At the busiest hour's load, on every beam, at points about `step_m` apart."""

    step_m: float
    track_m: float
    covered: dict[NetworkId, float]  # the share of the track with a sound margin
    holes: list[Hole]
    failures: list[SingleFailure]  # those that stop trains first, then the most harmful


class Coverage:
    """Keep one for a line. It is not safe to share between threads."""

    def __init__(self, line: Line) -> None:
        self.line, self.topology = line, Topology(line)
        self._tables = radio_tables(line)
        self._cells = self._tables["radio_cells"]
        self._cells["load"] = self.topology.peak_loads
        chainage = Chainage(line)
        counts = [int(np.ceil(segment.length_m / STEP_M)) for segment in line.segments]
        self._segment = np.repeat(np.arange(len(counts)), counts)
        self._weights_m = np.array([s.length_m for s in line.segments])[self._segment]
        self._weights_m /= np.repeat(counts, counts)
        self._offsets_m = np.concatenate([np.arange(n) + 0.5 for n in counts]) * self._weights_m
        self._ranges = np.split(np.arange(len(self._segment)), np.cumsum(counts)[:-1])
        along = [(s, self._offsets_m[r]) for s, r in zip(line.segments, self._ranges, strict=True)]
        self._km = np.concatenate([chainage.km(*pair) for pair in along])
        self._points_m = np.concatenate([positions_m(*pair) for pair in along])
        self._near = neighbours_of(line, self._cells, self._points_m)

    def signal(self, failed: Set[str] = frozenset()) -> list[SegmentSignal]:
        """At the busiest hour's load, with these elements out of service."""
        found = self._listen(self._set(failed), np.arange(len(self._km)))
        return [
            SegmentSignal(
                segment.id,
                self._offsets_m[points].round(1).tolist(),
                self._km[points].round(3).tolist(),
                {name: self._signal(found[i, points]) for i, name in enumerate(NETWORKS)},
            )
            for segment, points in zip(self.line.segments, self._ranges, strict=True)
        ]

    def report(self) -> PlanningReport:
        everywhere = np.arange(len(self._km))
        found = self._listen(self._set(frozenset()), everywhere)
        usable, sound = (
            _above(found, LEAST_RSRP_DBM, LEAST_SINR_DB),
            _above(found, THIN_RSRP_DBM, THIN_SINR_DB),
        )
        holes = [Hole("both", "unusable", s) for s in self._stretches(~(usable[0] | usable[1]))]
        for index, network in enumerate(NETWORKS):
            holes += [Hole(network, "unusable", s) for s in self._stretches(~usable[index])]
            holes += [
                Hole(network, "thin", s) for s in self._stretches(usable[index] & ~sound[index])
            ]
        failures = []
        for element, kind in self.topology.kinds.items():
            connected = self._set({element})
            touched = np.isin(self._near, np.flatnonzero(~connected)).any(axis=(1, 2))
            left = usable.copy()
            heard = self._listen(connected, everywhere[touched])
            left[:, touched] = _above(heard, LEAST_RSRP_DBM, LEAST_SINR_DB)
            unprotected_m = self._weights_m[usable.all(axis=0) & (left.sum(axis=0) == 1)].sum()
            stops = list(self._stretches((usable[0] | usable[1]) & ~(left[0] | left[1])))
            failures.append(SingleFailure(element, kind, round(float(unprotected_m)), stops))
        failures.sort(key=lambda failure: (not failure.stops_trains, -failure.unprotected_m))
        track_m = float(self._weights_m.sum())
        covered = {
            network: round(float(self._weights_m[sound[index]].sum()) / track_m, 4)
            for index, network in enumerate(NETWORKS)
        }
        return PlanningReport(STEP_M, round(track_m), covered, holes, failures)

    def _set(self, failed: Set[str]) -> Records:
        """Takes failed cells off the air. Returns which cells reach the STC."""
        self._cells["on_air"] = [cause is None for cause in self.topology.silencing(failed)]
        connected: Records = self._cells["on_air"] & [not c for c in self.topology.cutting(failed)]
        return connected

    def _listen(self, connected: Records, points: Records) -> Records:
        """By network and point: the cell, RSRP and SINR. The cell is NONE without service."""
        found = np.empty((len(NETWORKS), len(points), 3))
        for index, rows in enumerate(found):
            carriers, shadows_db = (
                self._tables["carriers"][index:],
                self._tables["shadows_db"][index],
            )
            near, points_m = self._near[points, index], self._points_m[points]
            reception = np.zeros(1, RECEPTION)
            survey_signal(carriers, self._cells, shadows_db, near, points_m, reception, rows)
            rows[~connected[rows[:, 0].astype(int)], 0] = NONE
        return found

    def _signal(self, found: Records) -> Signal:
        rows = [(int(cell), round(rsrp, 1), round(sinr, 1)) for cell, rsrp, sinr in found.tolist()]
        return Signal(
            [None if cell == NONE else self.line.cells[cell].id for cell, _, _ in rows],
            [None if cell == NONE else rsrp_dbm for cell, rsrp_dbm, _ in rows],
            [None if cell == NONE else sinr_db for cell, _, sinr_db in rows],
        )

    def _stretches(self, marked: Records) -> Iterator[Stretch]:
        points = np.flatnonzero(marked).tolist()
        runs = groupby(enumerate(points), lambda pair: (pair[1] - pair[0], self._segment[pair[1]]))
        for (_, segment), run in runs:
            inside = [point for _, point in run]
            first, last, half_m = inside[0], inside[-1], self._weights_m[inside[0]] / 2
            yield Stretch(
                self.line.segments[segment].id,
                round(float(self._offsets_m[first] - half_m), 1),
                round(float(self._offsets_m[last] + half_m), 1),
                round(float(self._km[first]), 3),
                round(float(self._km[last]), 3),
            )


def _above(found: Records, rsrp_dbm: float, sinr_db: float) -> Records:
    above: Records = (
        (found[..., 0] != NONE) & (found[..., 1] >= rsrp_dbm) & (found[..., 2] >= sinr_db)
    )
    return above

"""Measured samples, and what the model gives for the same cell at the same kilometre."""

from collections.abc import Sequence
from datetime import datetime, tzinfo

import numpy as np
from msgspec import Struct

from twin.kernel.modem import survey_links
from twin.kernel.radio_state import MODEM, RECEPTION
from twin.kernel.radio_tables import neighbours_of, radio_tables
from twin.kernel.state import NONE, Records
from twin.line.chainage import Chainage
from twin.line.geometry import positions_m
from twin.line.model import Line, Segment
from twin.line.radio import NETWORKS, NetworkId
from twin.network.condition import Topology, daily_load

STEP_M = 1.0  # of the points at which a kilometre is looked for


class Reading(Struct, frozen=True):
    """`delay_ms` is one way, between the train and the control centre."""

    rsrp_dbm: float | None = None
    sinr_db: float | None = None
    delay_ms: float | None = None


QUANTITIES = Reading.__struct_fields__


class Sample(Struct, frozen=True):
    """What was measured on one cell at one place. `time` has a zone."""

    time: datetime
    km: float
    cell: str
    measured: Reading


class ComparedSample(Sample, frozen=True):
    """`network` is None, and nothing is simulated, for a cell that the line no longer has."""

    network: NetworkId | None
    simulated: Reading


class Deviation(Struct):
    """Of measured less simulated, over the `count` samples that have both."""

    count: int
    mean: float | None
    rms: float | None


def km_range(line: Line) -> tuple[float, float]:
    """The least and the greatest kilometre of any track, to the metre."""
    chainage = Chainage(line)
    kms = np.concatenate([chainage.km(s, _offsets_m(s)) for s in line.segments])
    return round(float(kms.min()), 3), round(float(kms.max()), 3)


def _offsets_m(segment: Segment) -> Records:
    return np.linspace(0.0, segment.length_m, int(segment.length_m / STEP_M) + 2)


class Comparison:
    """Keep one for a line. It is safe to share between threads."""

    def __init__(self, line: Line) -> None:
        self._line, self._topology, self._tables = line, Topology(line), radio_tables(line)
        chainage = Chainage(line)
        self._beams = []
        for segment in line.segments:
            offsets_m = _offsets_m(segment)
            kms = chainage.km(segment, offsets_m)
            order = np.argsort(kms)
            step_km = max(float(np.median(np.abs(np.diff(kms)))), STEP_M / 1000)
            self._beams.append((kms[order], positions_m(segment, offsets_m[order]), step_km))

    def compare(self, samples: Sequence[Sample], zone: tzinfo) -> list[ComparedSample]:
        """With everything working, and the public load of each sample's time of day in `zone`."""
        topology = self._topology
        serving = np.array([topology.cell_index.get(s.cell, NONE) for s in samples], np.int64)
        clocks = [sample.time.astimezone(zone) for sample in samples]
        minutes = [60 * clock.hour + clock.minute for clock in clocks]
        load_at = {minute: daily_load(60 * minute) for minute in set(minutes)}
        loads = np.array([load_at[minute] for minute in minutes])
        points_m, placed = self._place(np.array([sample.km for sample in samples]), serving)
        found = np.full((len(samples), len(QUANTITIES)), np.nan)
        for index, network in enumerate(NETWORKS):
            own = placed & (np.array(topology.networks)[serving] == network)
            found[own] = self._survey(index, serving[own], points_m[own], loads[own])
        return [
            ComparedSample(
                sample.time,
                sample.km,
                sample.cell,
                sample.measured,
                None if cell == NONE else topology.networks[cell],
                Reading(*values),
            )
            for sample, cell, values in zip(
                samples,
                serving.tolist(),
                np.where(np.isnan(found), np.array(None), found.round(1)).tolist(),
                strict=True,
            )
        ]

    def _place(self, kms: Records, serving: Records) -> tuple[Records, Records]:
        """Of the points that have each kilometre, the nearest to its cell; and whether any has."""
        cells = self._tables["radio_cells"]
        masts_m = np.column_stack((cells["east_m"], cells["north_m"]))[serving]
        points_m, least_m = np.zeros((len(kms), 3)), np.full(len(kms), np.inf)
        for beam_kms, beam_m, step_km in self._beams:
            here = np.flatnonzero((kms >= beam_kms[0] - step_km) & (kms <= beam_kms[-1] + step_km))
            steps = np.searchsorted((beam_kms[1:] + beam_kms[:-1]) / 2, kms[here])
            apart_m = np.hypot(*(beam_m[steps, :2] - masts_m[here]).T)
            better = (np.abs(beam_kms[steps] - kms[here]) <= step_km) & (apart_m < least_m[here])
            points_m[here[better]], least_m[here[better]] = beam_m[steps[better]], apart_m[better]
        return points_m, np.isfinite(least_m) & (serving != NONE)

    def _survey(self, network: int, serving: Records, points_m: Records, loads: Records) -> Records:
        cells = self._tables["radio_cells"].copy()
        near = neighbours_of(self._line, cells, points_m)[:, network].copy()
        beyond = ~(near == serving[:, None]).any(axis=1)
        near[beyond, -1] = serving[beyond]  # a measured cell need not be among the nearest
        found = np.empty((len(serving), len(QUANTITIES)))
        survey_links(
            np.zeros(1, MODEM),
            self._tables["carriers"][network:],
            cells,
            self._topology.peak_loads,
            self._tables["shadows_db"][network],
            near,
            points_m,
            serving,
            loads,
            np.zeros(1, RECEPTION),
            found,
        )
        return found * (1, 1, 1000)


def deviations(samples: Sequence[ComparedSample]) -> dict[str, Deviation]:
    found = {}
    for name in QUANTITIES:
        pairs = ((getattr(s.measured, name), getattr(s.simulated, name)) for s in samples)
        errors = np.array([a - b for a, b in pairs if a is not None and b is not None])
        found[name] = Deviation(0, None, None)
        if len(errors):
            mean, rms = errors.mean(), np.sqrt(np.mean(errors**2))
            found[name] = Deviation(len(errors), round(float(mean), 2), round(float(rms), 2))
    return found

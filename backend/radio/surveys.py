"""The radio model of each line revision, kept because it is slow to lay out and quick to ask."""

import threading
from functools import cached_property, lru_cache
from typing import Literal

import msgspec
from msgspec import Struct

from backend.lines.store import pinned_line
from twin.line.model import Line
from twin.network.comparison import Comparison
from twin.network.coverage import Coverage, PlanningReport, SegmentSignal


class SimulatedCoverage(Struct):
    """At the busiest hour's load, with the `failed` elements out of service."""

    source: Literal["simulated"]
    failed: list[str]
    segments: list[SegmentSignal]


class SimulatedReport(PlanningReport):
    """At the busiest hour's load, on every beam, at points about `step_m` apart."""

    source: Literal["simulated"] = "simulated"


class Survey:
    """Safe to share between threads. `coverage` and `report` give finished JSON."""

    def __init__(self, line: Line) -> None:
        self._coverage = Coverage(line)
        self._lock = threading.Lock()
        self.coverage = lru_cache(maxsize=8)(self._signal)

    def _signal(self, failed: frozenset[str]) -> bytes:
        with self._lock:
            segments = self._coverage.signal(failed)
        return msgspec.json.encode(SimulatedCoverage("simulated", sorted(failed), segments))

    @cached_property
    def comparison(self) -> Comparison:
        return Comparison(self._coverage.line)

    @cached_property
    def report(self) -> bytes:
        with self._lock:
            report = self._coverage.report()
        return msgspec.json.encode(SimulatedReport(**msgspec.structs.asdict(report)))


_making = threading.Lock()


@lru_cache(maxsize=4)
def _of_revision(line_revision_id: int) -> Survey:
    return Survey(pinned_line(line_revision_id))


def survey_of(line_revision_id: int) -> Survey:
    with _making:
        return _of_revision(line_revision_id)

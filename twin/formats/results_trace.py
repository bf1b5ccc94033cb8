"""`trace.csv`: the truth of each awake train on every tick."""

import csv
import io
from pathlib import Path
from typing import TextIO

from twin.engine import Twin
from twin.formats.formulas import as_text
from twin.kernel.state import TICKS_PER_S, Records, ticks
from twin.timetable import DAY_S

HEADER = "t,train,track,offset_m,tail_track,tail_offset_m,speed_mps,mode"


def _cell(name: str) -> str:
    quoted = io.StringIO()
    csv.writer(quoted).writerow([as_text(name)])
    return quoted.getvalue().removesuffix("\r\n")


def open_trace(folder: Path, cases: bool = False) -> TextIO:
    folder.mkdir(parents=True, exist_ok=True)
    file = (folder / "trace.csv").open("w", encoding="utf-8", newline="")
    file.write(f"{HEADER}{',case' * cases}\n")
    return file


def trace_into(file: TextIO, twin: Twin, case: int | None = None) -> None:
    """Each case is written a day after the one before, so that no time comes twice."""
    graph = twin.atlas.graph
    trains = [_cell(train.id) for train in twin.line.trains]
    tracks, offset_m = [_cell(graph.segment(edge).id) for edge in graph.edges], graph.along_m
    later, end = (ticks(DAY_S) * (case - 1), f",{case}\n") if case else (0, "\n")

    def write(rows: Records) -> None:
        """A mode changes only between two batches."""
        modes = [unit.state.mode for unit in twin.units]
        file.writelines(
            f"{(tick + later) / TICKS_PER_S},{trains[train]},{tracks[edge]},"
            f"{offset_m(edge, along_m):.3f},{tracks[tail]},{offset_m(tail, tail_m):.3f},"
            f"{speed_mps:.4f},{modes[train]}{end}"
            for tick, train, edge, along_m, tail, tail_m, speed_mps in rows.tolist()
        )

    twin.trace(write)

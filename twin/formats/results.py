"""The files that a headless run writes."""

import csv
import io
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Self

import msgspec

from twin.events import Event, Kind, Value
from twin.formats.formulas import as_text
from twin.kernel.state import TICKS_PER_S, Records
from twin.line.graph import Graph

STOP_COLUMNS = "trip", "train", "station", "arrival_s", "departure_s", "stop_error_m", "platform"
TRACE_HEADER = "t,train,track,offset_m,tail_track,tail_offset_m,speed_mps,mode\n"


def _text(value: Value) -> Value:
    return as_text(value) if isinstance(value, str) else value


def _cell(name: str) -> str:
    quoted = io.StringIO()
    csv.writer(quoted).writerow([_text(name)])
    return quoted.getvalue().removesuffix("\r\n")


class Results(ExitStack):
    """Writes events and the trace as they come, and the stops and the summary at the end."""

    def __init__(self, folder: Path, graph: Graph) -> None:
        super().__init__()
        self.folder, self.graph = folder, graph
        self._stops: list[dict[str, Value]] = []
        self._standing: dict[Value, dict[str, Value]] = {}  # each train's last arrival

    def __enter__(self) -> Self:
        self.folder.mkdir(parents=True, exist_ok=True)
        self._events = self.enter_context((self.folder / "events.jsonl").open("wb"))
        return self

    def add_events(self, events: Iterable[Event]) -> None:
        rows = []
        for event in events:
            rows.append({"t": event.t, "kind": event.kind, **event.params})
            if event.kind in (Kind.ARRIVAL, Kind.DEPARTURE):
                self._add_call(event)
        self._events.write(msgspec.json.Encoder().encode_lines(rows))

    def start_trace(self) -> None:
        path = self.folder / "trace.csv"
        self._trace = self.enter_context(path.open("w", encoding="utf-8", newline=""))
        self._trace.write(TRACE_HEADER)
        self._trains = [_cell(train.id) for train in self.graph.line.trains]
        self._tracks = [_cell(self.graph.segment(edge).id) for edge in self.graph.edges]

    def add_trace(self, rows: Records) -> None:
        trains, tracks, offset_m = self._trains, self._tracks, self.graph.along_m
        self._trace.writelines(
            f"{tick / TICKS_PER_S},{trains[train]},{tracks[edge]},{offset_m(edge, along_m):.3f},"
            f"{tracks[tail]},{offset_m(tail, tail_m):.3f},{speed_mps:.4f},FAM\n"
            for tick, train, edge, along_m, tail, tail_m, speed_mps in rows.tolist()
        )

    def finish(self, summary: Mapping[str, Value]) -> None:
        with (self.folder / "stops.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(STOP_COLUMNS)
            writer.writerows(
                [_text(stop.get(name)) for name in STOP_COLUMNS] for stop in self._stops
            )
        text = msgspec.json.format(msgspec.json.encode(summary))
        (self.folder / "summary.json").write_bytes(text + b"\n")

    def _add_call(self, event: Event) -> None:
        """A trip's first call takes its arrival from the run that brought the train there."""
        params, train = event.params, event.params["train"]
        if event.kind is Kind.ARRIVAL:
            stop = self._standing[train] = {**params, "arrival_s": params["stopped_s"]}
            if params["trip"] is not None:
                self._stops.append(stop)
        elif params["trip"] is not None:
            stop = self._standing[train]
            if stop["trip"] != params["trip"]:
                stop = {**stop, "trip": params["trip"]}
                self._stops.append(stop)
            stop["departure_s"] = event.t

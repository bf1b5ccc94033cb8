"""The files that a headless run writes."""

import csv
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Self

import msgspec
from msgspec.structs import asdict, astuple

from twin.demand import StationCrowd
from twin.engine import Twin
from twin.events import Event, Kind, Value
from twin.formats.formulas import as_text
from twin.formats.results_trace import open_trace, trace_into

STOP_COLUMNS = "trip", "train", "station", "arrival_s", "departure_s", "stop_error_m", "platform"
_CALLS = Kind.ARRIVAL, Kind.DEPARTURE


def _text(value: Value) -> Value:
    return as_text(value) if isinstance(value, str) else value


class Results(ExitStack):
    """Writes events and the trace as they come, and the stops and the summary at the end."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.folder = folder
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
            if event.kind in _CALLS:
                self._add_call(event)
        self._events.write(msgspec.json.Encoder().encode_lines(rows))

    def trace(self, twin: Twin) -> None:
        trace_into(self.enter_context(open_trace(self.folder)), twin)

    def add_passengers(self, twin: Twin) -> dict[str, Value]:
        """Writes each station's figures, and returns the summary's. Without a demand, neither."""
        if not (crowds := twin.boarding.crowds):
            return {}
        with (self.folder / "stations.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(("station", *StationCrowd.__struct_fields__[1:]))
            writer.writerows(map(_text, astuple(each)) for each in crowds.stations(twin.t))
        return {f"passengers_{name}": n for name, n in asdict(crowds.totals(twin.t)).items()}

    def finish(self, summary: Mapping[str, Value]) -> None:
        with (self.folder / "stops.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(STOP_COLUMNS)
            writer.writerows(
                [_text(stop.get(name)) for name in STOP_COLUMNS] for stop in self._stops
            )
        self.write_json("summary.json", summary)

    def write_json(self, name: str, value: object) -> None:
        (self.folder / name).write_bytes(msgspec.json.format(msgspec.json.encode(value)) + b"\n")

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

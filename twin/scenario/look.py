"""One look at a twin: its view and its events, read only as far as a condition asks for them."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from twin.engine import Twin
from twin.events import Alarm, Event
from twin.view import FaultView, TrainView, TwinView
from twin.view_linked import PlatformView, SectorView, ShedView

KMH_PER_MPS = 3.6
_USUAL = {"platform": PlatformView, "sector": SectorView, "shed": ShedView}


def field_of(item: Any, name: str) -> Any:
    """An event's and an alarm's parameters count as its fields, and so do a fault's command's."""
    if item is None:
        return None
    if name.endswith("_kmh") and (mps := field_of(item, name[:-3] + "mps")) is not None:
        return mps * KMH_PER_MPS
    if isinstance(item, Event | Alarm) and name in item.params:
        return item.params[name]
    if isinstance(item, FaultView) and not hasattr(item, name):
        item = item.command
    return getattr(item, name, None)


class Look:
    """`events` are those of the case, and `first` is the first of the present step.

    `notes` collects what conditions read, for the record.
    """

    def __init__(
        self, twin: Twin, names: Mapping[str, Any], events: Sequence[Event] = (), first: int = 0
    ) -> None:
        self.twin, self.names, self.events, self.first = twin, names, events, first
        self.notes: dict[str, Any] = {}
        self._trains: dict[str, TrainView] = {}

    @cached_property
    def view(self) -> TwinView:
        return self.twin.view()

    def train(self, name: str) -> TrainView:
        if name not in self._trains:
            self._trains[name] = self.twin.train_view(name)
        return self._trains[name]

    def working(self, trip: str) -> str | None:
        return next((train.id for train in self.view.trains if train.trip == trip), None)

    def field(self, thing: str, name: str | None, field: str) -> Any:
        if name is None:
            return None
        graph, sectors = self.twin.atlas.graph, self.twin.atlas.sectors
        match thing, field:
            case "train", "sector":
                section = graph.section[graph.edge(self.train(name).track, "forward")]
                return sectors.sector_of[section].id
            case "train", "cars":
                return next(unit.host.vehicle.cars for unit in self.twin.units if unit.id == name)
            case "train", _:
                return field_of(self.train(name), field)
            case "platform", "section":
                return graph.sections[graph.place_section(name)]
            case "platform", "station" | "segment":
                return getattr(graph.places[name], field)
            case _, "sections":
                return list(sectors.by_id[name].sections)
        # The view leaves out whatever is as usual.
        shown = (item for item in getattr(self.view, f"{thing}s") if item.id == name)
        return field_of(next(shown, None) or _USUAL[thing](id=name), field)

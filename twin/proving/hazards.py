"""What can go wrong in a trial run, and how often, as plain data."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta, Struct

from twin.commands import Command
from twin.line.areas import areas_of
from twin.line.sectors import Sectors

System = Literal[
    "signalling", "communication", "vehicle", "platform_doors", "installations", "outside"
]
Each = Literal[
    "train",
    "running_train",
    "passenger_train",
    "door_cycle",
    "platform",
    "station",
    "section",
    "switch",
    "area",
    "shed",
    "supply",
    "radio_element",
    "line",
]
# The field of a command that takes the subject, where it is not named like it.
FIELDS: dict[Each, str] = {
    "running_train": "train",
    "passenger_train": "train",
    "door_cycle": "platform",
    "station": "sector",
    "radio_element": "element",
}

Seconds = Annotated[float, Meta(ge=0, le=3600)]
Outcome = Annotated[list[dict[str, Any]], Meta(min_length=1)]


class Hazard(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """`mtbf` is in hours of one of `each`, or in cycles of one door."""

    id: Annotated[str, Meta(min_length=1)]
    name: str = ""
    name_zh: str = ""
    system: System
    each: Each
    mtbf: Annotated[float, Meta(ge=1, le=1e12)]
    minutes: Annotated[float, Meta(ge=0.1, le=1440)] = 30.0
    ends: Literal["by_repair", "by_itself"] = "by_repair"
    source: str = ""  # none for an assumption
    one_of: Annotated[list[Outcome], Meta(min_length=1)]  # each is commands that lack their subject

    def commands(self, outcome: Outcome, subject: str) -> list[Command]:
        named = {} if self.each == "line" else {FIELDS.get(self.each, self.each): subject}
        return [msgspec.convert(command | named, Command) for command in outcome]


class Pace(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """Of the dispatcher and the staff."""

    reaction_s: Seconds = 40.0
    talk_s: Seconds = 60.0
    staff_s: Seconds = 480.0


class Rates(Struct, frozen=True):
    hazards: tuple[Hazard, ...]
    pace: Pace = Pace()


def subjects(sectors: Sectors, each: Each) -> list[str]:
    """All on a line that a hazard can befall."""
    graph, line = sectors.graph, sectors.graph.line
    radio = *line.cells, *line.sites, *line.backhauls, *line.user_planes, *line.gateways
    found: dict[str, Iterator[str]] = {
        "train": (train.id for train in line.trains),
        "platform": (platform.id for platform in line.platforms),
        "sector": (sector.id for sector in sectors.by_id.values() if sector.kind == "station"),
        "section": iter(graph.sections),
        "switch": (switch.id for switch in line.switches),
        "area": (area.id for area in areas_of(graph)),
        "shed": iter(sectors.sheds),
        "supply": iter(sectors.supplies),
        "element": (element.id for element in radio),
        "line": iter([line.id]),
    }
    return list(found[FIELDS.get(each, each)])

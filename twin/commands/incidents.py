"""What can befall the line: causes only. The twin's reactions follow from where trains are."""

from typing import Annotated, Literal

from msgspec import Meta

from twin.commands.base import BaseCommand, BaseFault, Car

TrainIncidentKind = Literal[
    "fire",
    "emergency_handle",
    "door_release",
    "derailment",  # or the contact detector has touched something
    "desk_cover",
    "cabinet_door",
    "escape_cover",
    "extinguisher",
]
ObstacleKind = Literal["object", "person"]
Sky = Literal["clear", "rain", "snow", "fog"]


class TrainIncident(BaseFault, frozen=True, tag="incident.train"):
    """Set off a detector or a device in a car. Cars count from cab 1."""

    train: str
    what: TrainIncidentKind
    car: Car = 1


class Fire(BaseFault, frozen=True, tag="incident.fire"):
    """Start a fire in a station, between stations, in a depot or in a shed."""

    sector: str


class Flood(BaseFault, frozen=True, tag="incident.flood"):
    """Raise the water under a sector above its alarm level (DB61 6.38)."""

    sector: str


class Obstacle(BaseFault, frozen=True, tag="incident.obstacle"):
    """Put something in the trains' way, on a section's longest segment; by default halfway."""

    section: str
    what: ObstacleKind = "object"
    offset_m: Annotated[float, Meta(ge=0, le=1e6)] | None = None


class MisjudgeStop(BaseCommand, frozen=True, tag="fault.stopping"):
    """Make ATO miss its next stop at a platform by so much, and then miss so many jogs."""

    train: str
    error_m: Annotated[float, Meta(ge=-30, le=8)]
    failed_jogs: Annotated[int, Meta(ge=0, le=3)] = 0


class SetWeather(BaseCommand, frozen=True, tag="weather.set"):
    """Change the weather over the whole line."""

    sky: Sky = "clear"
    wind_mps: Annotated[float, Meta(ge=0, le=60)] = 0.0


Incident = TrainIncident | Fire | Flood | Obstacle

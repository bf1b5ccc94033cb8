"""A line as plain data: what a line file holds.

Track is a graph. Each segment runs from its `start` node to its `end` node. A node is a switch
(three segments), a buffer stop (one) or a plain joint (two). Offsets count from a segment's start,
and `forward` is the direction in which they grow.
"""

from typing import Literal

from msgspec import Struct

from twin.line.element import Element
from twin.line.radio import Backhaul, Cell, Gateway, Network, NetworkId, Site, UserPlane
from twin.line.vehicle import Vehicle

Direction = Literal["forward", "backward"]
Traffic = Literal["forward", "backward", "both"]
BerthKind = Literal["stabling", "turnback", "siding", "wash", "transfer"]

# A platform or berth keeps this far from both ends of its segment, so that a train can reach its
# stop mark under protection even when no overlap is locked.
STOP_CLEARANCE_M = 12.0
# A balise lies this far before each stop mark, or the odometry could not stop precisely.
STOP_BALISE_M = 2.5, 10.0
MAX_GRADIENT = 0.07


class Restriction(Struct, frozen=True, forbid_unknown_fields=True):
    """A permanent speed limit on part of a segment."""

    from_m: float
    to_m: float
    limit_kmh: float


class Segment(Element, frozen=True, kw_only=True):
    """A stretch of beam.

    `points` are (east, north, height) of the beam's underside in metres; offsets map onto them in
    proportion. `traffic` is the usual direction, which supervision prefers and nothing enforces.
    `section` names the axle-counter section, which is made of whole segments.
    """

    start: str
    end: str
    length_m: float
    section: str
    limit_kmh: float
    traffic: Traffic = "both"
    restrictions: tuple[Restriction, ...] = ()
    points: tuple[tuple[float, float, float], ...]


class Switch(Element, frozen=True, kw_only=True):
    """A flexible beam, fixed at the node `id`, that bends onto its normal or its reverse leg.

    It spans the first `length_m` of either leg. Both legs lie in one section, the switch's own.
    """

    toe: str
    normal: str
    reverse: str
    length_m: float = 25.0
    throw_s: float = 15.0


class BufferStop(Element, frozen=True, kw_only=True):
    """The end of the beam, at the node `id`."""


class Signal(Element, frozen=True, kw_only=True):
    """Stands where a train running in `direction` leaves `segment`, at a section boundary."""

    segment: str
    direction: Direction


class Balise(Element, frozen=True, kw_only=True):
    segment: str
    offset_m: float


class Station(Element, frozen=True, kw_only=True):
    name: str
    name_zh: str = ""
    km: float = 0.0
    lat: float | None = None
    lon: float | None = None
    dwell_s: float = 30.0  # for a call that gives only one time


class Place(Element, frozen=True, kw_only=True):
    """Where a train stops, with its front at `to_m` running forward and at `from_m` backward.

    A place has its segment and its section to itself. Each end of that segment has a signal facing
    out, or a buffer stop.
    """

    segment: str
    from_m: float
    to_m: float


class Platform(Place, frozen=True, kw_only=True):
    station: str
    side: Literal["left", "right"]  # seen running forward
    door_open_s: float = 3.0  # WP 3.4.4
    door_close_s: float = 3.5  # WP 3.4.4


class Berth(Place, frozen=True, kw_only=True):
    """A place without passengers. A double berth is two stabling berths, one behind the other."""

    kind: BerthKind


class Train(Element, frozen=True, kw_only=True):
    """A unit of the fleet, and the stabling berth where it starts."""

    vehicle: str
    berth: str


class Line(Element, frozen=True, kw_only=True):
    name: str
    name_zh: str = ""
    lateral_acceleration_mps2: float = 1.2  # sets the limit in curves
    overlap_m: float = 40.0
    stations: tuple[Station, ...]
    vehicles: tuple[Vehicle, ...]
    trains: tuple[Train, ...]
    platforms: tuple[Platform, ...]
    berths: tuple[Berth, ...]
    switches: tuple[Switch, ...]
    buffer_stops: tuple[BufferStop, ...]
    signals: tuple[Signal, ...]
    balises: tuple[Balise, ...]
    networks: tuple[Network, ...] = ()
    user_planes: tuple[UserPlane, ...] = ()
    gateways: tuple[Gateway, ...] = ()
    backhauls: tuple[Backhaul, ...] = ()
    sites: tuple[Site, ...] = ()
    cells: tuple[Cell, ...] = ()
    segments: tuple[Segment, ...]

    def cell_networks(self) -> list[NetworkId]:
        """The network of each cell."""
        planes = {user_plane.id: user_plane.network for user_plane in self.user_planes}
        backhauls = {backhaul.id: planes[backhaul.user_plane] for backhaul in self.backhauls}
        return [backhauls[cell.backhaul] for cell in self.cells]

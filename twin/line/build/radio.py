"""Places the masts and cells of both networks along a finished track."""

import numpy as np
from msgspec.structs import replace

from twin.line.chainage import Chainage
from twin.line.geometry import Floats, positions_m
from twin.line.model import Line
from twin.line.radio import NETWORKS, Backhaul, Cell, Gateway, Network, Site, UserPlane

RADIUS_M = 500.0  # no track is further from a mast of either network
STEP_M = 10.0
SETBACKS_M = 24.0, 40.0, 60.0, 90.0, 130.0  # from the beam; the first that is clear is taken
CLEARANCE_M = 18.0  # from any beam, which also keeps a mast out of the stations
ABOVE_BEAM_M = 13.0
CELLS_PER_BACKHAUL = 5
FREQUENCIES_GHZ = 3.5, 2.6
STATION_LOAD = 0.6  # the peak load of the cell nearest to a station


def with_radio(line: Line) -> Line:
    """The masts of B stand between those of A, so a train never hands over on both at once."""
    points, sideways = _survey(line)
    segments = {segment.id: segment for segment in line.segments}
    platforms = np.array(
        [positions_m(segments[p.segment], np.array([p.from_m]))[0] for p in line.platforms]
    )
    sites: list[Site] = []
    cells: list[Cell] = []
    backhauls: dict[str, Backhaul] = {}
    for network, side in zip(NETWORKS, (1, -1), strict=True):
        chosen = _cover(points, from_first=side < 0)
        masts = np.array([_mast(points, index, side * sideways[index]) for index in chosen])
        busy = {int(np.argmin(_apart_m(masts, platform))) for platform in platforms}
        for number, (east_m, north_m, level_m) in enumerate(masts.round(1).tolist()):
            name = f"{network}{number + 1:02}"
            ring = f"{network}-BH{number // CELLS_PER_BACKHAUL + 1}"
            backhauls[ring] = Backhaul(id=ring, user_plane=f"{network}-UPF")
            sites.append(Site(id=f"M-{name}", east_m=east_m, north_m=north_m, level_m=level_m))
            cell = Cell(id=name, site=f"M-{name}", backhaul=ring)
            cells.append(replace(cell, peak_load=STATION_LOAD) if number in busy else cell)
    return replace(
        line,
        networks=tuple(
            Network(id=network, frequency_ghz=ghz)
            for network, ghz in zip(NETWORKS, FREQUENCIES_GHZ, strict=True)
        ),
        user_planes=tuple(UserPlane(id=f"{n}-UPF", network=n) for n in NETWORKS),
        gateways=tuple(Gateway(id=f"{n}-GW", user_plane=f"{n}-UPF") for n in NETWORKS),
        backhauls=tuple(backhauls.values()),
        sites=tuple(sites),
        cells=tuple(cells),
    )


def _survey(line: Line) -> tuple[Floats, Floats]:
    """Points all along the track, in order of kilometre, and a unit vector to the left of each."""
    chainage = Chainage(line)
    rows = []
    for segment in line.segments:
        offsets_m = np.linspace(0, segment.length_m, int(segment.length_m / STEP_M) + 2)
        points = positions_m(segment, offsets_m)
        east, north = np.gradient(points[:, :2], axis=0).T
        left = np.column_stack((-north, east)) / np.hypot(east, north)[:, None]
        rows.append(np.column_stack((chainage.km(segment, offsets_m), points, left)))
    table = np.concatenate(rows)
    table = table[np.argsort(table[:, 0].round(4), kind="stable")]
    return table[:, 1:4], table[:, 4:]


def _apart_m(points: Floats, point: Floats) -> Floats:
    distances_m: Floats = np.hypot(points[:, 0] - point[0], points[:, 1] - point[1])
    return distances_m


def _cover(points: Floats, from_first: bool) -> list[int]:
    """Each mast goes as far on as it can while it still covers the first point left uncovered."""
    chosen: list[int] = []
    uncovered = np.ones(len(points), bool)
    while uncovered.any():
        first = int(np.argmax(uncovered))
        within = np.flatnonzero(uncovered & (_apart_m(points, points[first]) < RADIUS_M - STEP_M))
        chosen.append(first if from_first and not chosen else int(within[-1]))
        uncovered &= _apart_m(points, points[chosen[-1]]) > RADIUS_M
    return chosen


def _mast(points: Floats, index: int, sideways: Floats) -> Floats:
    spots = [points[index, :2] + side * m * sideways for m in SETBACKS_M for side in (1, -1)]
    clear = (spot for spot in spots if _apart_m(points, spot).min() >= CLEARANCE_M)
    return np.append(next(clear, spots[-1]), points[index, 2] + ABOVE_BEAM_M)

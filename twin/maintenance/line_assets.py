"""The fixed assets of a line, each under the sector in which it stands, or the control centre."""

from collections.abc import Iterator
from typing import get_args

import numpy as np
from msgspec.structs import replace

from twin.commands.equipment import Channel
from twin.line.areas import Area, areas_of
from twin.line.model import Platform, Segment
from twin.line.radio import NETWORKS, Site
from twin.line.sectors import Sectors
from twin.maintenance.assets import Asset, AssetType, Place, part_of, whole

WORKSTATIONS = 3  # a dispatcher's, a depot's and a maintainer's


class LineAssets:
    def __init__(self, sectors: Sectors) -> None:
        self.sectors, self.line = sectors, sectors.graph.line
        self._segments = {segment.id: segment for segment in self.line.segments}
        self._longest = {s.section: s for s in sorted(self.line.segments, key=lambda s: s.length_m)}
        self._groups = {
            name: whole("sector", name, self._in_sector(name)) for name in sectors.by_id
        }

    def __iter__(self) -> Iterator[Asset]:
        """Each comes after the one that holds it."""
        yield from self._centre()
        yield from self._groups.values()
        for area in areas_of(self.sectors.graph):
            yield from self._equipment_room(area)
        yield from self._trackside()
        for platform in self.line.platforms:
            yield from self._platform(platform)
        yield from self._installations()
        yield from self._masts()

    def _centre(self) -> Iterator[Asset]:
        """The line's data do not place it, so it is taken to be at the first platform."""
        line, place = self.line, self._at_platform(self.line.platforms[0])
        place = Place(segment=place.segment, offset_m=place.offset_m)
        yield (centre := whole("centre", line.id, place))
        yield from (whole("ats_server", f"ATS-{name}", place, centre) for name in "AB")
        for number in range(1, WORKSTATIONS + 1):
            yield whole("workstation", f"WS-{number}", place, centre)
        networks = {name: whole("network", name, place, centre) for name in NETWORKS}
        planes = {
            plane.id: whole("user_plane", plane.id, place, networks[plane.network])
            for plane in line.user_planes
        }
        yield from (*networks.values(), *planes.values())
        yield from (whole("gateway", g.id, place, planes[g.user_plane]) for g in line.gateways)
        yield from (whole("backhaul", b.id, place, planes[b.user_plane]) for b in line.backhauls)

    def _equipment_room(self, area: Area) -> Iterator[Asset]:
        """At the area's first station, or in its depot."""
        platform = next((p for p in self.line.platforms if p.station in area.stations[:1]), None)
        sections = area.sections or self.sectors.graph.sections
        place = self._at_platform(platform) if platform else self._in_section(sections[0])
        yield (stc := self._standing("stc", area.id, place))
        yield from (part_of(stc, "stc_channel", channel) for channel in get_args(Channel))
        yield part_of(stc, "stc_link", "link")
        yield self._standing("power_panel", area.id, place)
        yield self._standing("ups", area.id, place)

    def _trackside(self) -> Iterator[Asset]:
        line, segments = self.line, self._segments
        for switch in line.switches:
            toe = segments[switch.normal]
            place = self._at(toe, 0.0 if toe.start == switch.id else toe.length_m)
            yield self._standing("switch", switch.id, place)
        for signal in line.signals:
            segment = segments[signal.segment]
            place = self._at(segment, segment.length_m if signal.direction == "forward" else 0.0)
            yield self._standing("signal", signal.id, place)
        for section in self.sectors.graph.sections:
            yield self._standing("axle_counter", section, self._in_section(section))
        for balise in line.balises:
            place = self._at(segments[balise.segment], balise.offset_m)
            yield self._standing("balise", balise.id, place)

    def _platform(self, platform: Platform) -> Iterator[Asset]:
        yield (doors := self._standing("platform_doors", platform.id, self._at_platform(platform)))
        yield part_of(doors, "door_circuit", "circuit")
        yield part_of(doors, "gap_detector", "gap")
        count = self.sectors.platform_doors(platform)
        pitch_m = (platform.to_m - platform.from_m) / count
        for door in range(count):
            place = replace(doors.place, offset_m=platform.from_m + (door + 0.5) * pitch_m)
            yield part_of(doors, "platform_door", f"door-{door + 1}", place)

    def _installations(self) -> Iterator[Asset]:
        for supply in self.sectors.supplies.values():
            yield self._standing("traction_supply", supply.id, self._in_sector(supply.sectors[0]))
        for shed in self.sectors.sheds.values():
            yield self._standing("shed_door", shed.id, self._in_sector(shed.id))
            if shed.kind == "wash":
                yield self._standing("wash_plant", shed.id, self._in_sector(shed.id))

    def _masts(self) -> Iterator[Asset]:
        segments = self.line.segments
        points_m = np.array([point[:2] for segment in segments for point in segment.points])
        owners = [segment for segment in segments for _ in segment.points]

        def beside_beam(site: Site) -> Place:
            nearest = owners[np.square(points_m - (site.east_m, site.north_m)).sum(1).argmin()]
            return replace(self._at(nearest, nearest.length_m / 2), site=site.id)

        sites = {s.id: self._standing("site", s.id, beside_beam(s)) for s in self.line.sites}
        yield from sites.values()
        for cell in self.line.cells:
            yield whole("cell", cell.id, sites[cell.site].place, sites[cell.site])

    def _standing(self, kind: AssetType, owner: str, place: Place) -> Asset:
        return whole(kind, owner, place, self._groups[place.sector or ""])

    def _at(self, segment: Segment, offset_m: float) -> Place:
        sector = self.sectors.sector_of[self.sectors.index[segment.section]]
        station = sector.stations[0] if sector.kind == "station" else None
        return Place(sector.id, station, segment.id, offset_m)

    def _at_platform(self, platform: Platform) -> Place:
        return self._at(self._segments[platform.segment], (platform.from_m + platform.to_m) / 2)

    def _in_section(self, section: str) -> Place:
        return self._at(self._longest[section], self._longest[section].length_m / 2)

    def _in_sector(self, sector: str) -> Place:
        return self._in_section(self.sectors.by_id[sector].sections[0])

"""The register: every asset of a line and its fleet, as a tree (WP 7.2.4)."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Self

from twin.line.graph import Graph
from twin.line.model import Line
from twin.line.sectors import Sectors
from twin.maintenance.assets import Asset, AssetType
from twin.maintenance.fleet_assets import train_assets
from twin.maintenance.line_assets import LineAssets


class AssetRegister:
    """It follows from the line alone. An asset comes after the one that holds it."""

    def __init__(self, sectors: Sectors) -> None:
        self.line = sectors.graph.line
        cars = {vehicle.id: vehicle.cars for vehicle in self.line.vehicles}
        fleet = (a for t in self.line.trains for a in train_assets(t.id, cars[t.vehicle]))
        self.by_id = {asset.id: asset for asset in (*LineAssets(sectors), *fleet)}

    @classmethod
    def of(cls, line: Line) -> Self:
        return cls(Sectors(Graph(line)))

    def __iter__(self) -> Iterator[Asset]:
        return iter(self.by_id.values())

    def of_type(self, kind: AssetType) -> list[Asset]:
        return [asset for asset in self if asset.type == kind]

    def children(self, asset: Asset) -> list[Asset]:
        return self._children.get(asset.id, [])

    def within(self, asset: Asset) -> Iterator[Asset]:
        """The asset and all that it holds, at any depth."""
        yield asset
        for child in self.children(asset):
            yield from self.within(child)

    def above(self, asset: Asset) -> Iterator[Asset]:
        """What holds it, from its parent up."""
        while asset.parent:
            yield (asset := self.by_id[asset.parent])

    def equipment(self) -> list[Asset]:
        """The wholes whose hours and failures count for a subsystem: an STC, not its channels."""
        return [a for a in self if a.subsystem and self.equipment_of(a) is a]

    def equipment_of(self, asset: Asset) -> Asset:
        """The whole of its own subsystem that a part belongs to."""
        holder = self.by_id[asset.parent] if asset.parent and asset.part else None
        return self.equipment_of(holder) if holder and holder.subsystem else asset

    @cached_property
    def _children(self) -> dict[str | None, list[Asset]]:
        children = defaultdict(list)
        for asset in self:
            children[asset.parent].append(asset)
        return children

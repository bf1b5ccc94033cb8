"""What follows from the line alone. It is made on first use, and kept with the atlas."""

from functools import cached_property
from weakref import WeakKeyDictionary

from twin.kernel.atlas import Atlas
from twin.maintenance.gauges import Gauges
from twin.maintenance.register import AssetRegister


class Inventory:
    def __init__(self, atlas: Atlas) -> None:
        self._sectors = atlas.sectors
        self.balises_m = atlas.world.balises_m.copy()  # before any has failed

    @cached_property
    def register(self) -> AssetRegister:
        return AssetRegister(self._sectors)

    @cached_property
    def gauges(self) -> Gauges:
        return Gauges(self.register)


_KEPT: WeakKeyDictionary[Atlas, Inventory] = WeakKeyDictionary()


def inventory_of(atlas: Atlas) -> Inventory:
    if atlas not in _KEPT:
        _KEPT[atlas] = Inventory(atlas)
    return _KEPT[atlas]

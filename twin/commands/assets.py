"""Faults of any asset of the register, sudden or gradual, and what maintainers do about them."""

from typing import Annotated

from msgspec import Meta, field

from twin.commands.base import BaseCommand, BaseFault

Version = Annotated[str, Meta(pattern=r"\A[0-9A-Za-z][0-9A-Za-z.+_-]{0,31}\Z")]


class AssetFault(BaseFault, frozen=True, tag="fault.asset"):
    """Fail an asset of the register, named by its id."""

    asset: str


class WearAsset(BaseCommand, frozen=True, tag="fault.wear"):
    """Let an asset degrade evenly, so that it passes its limit and fails after so many hours."""

    asset: str
    hours: Annotated[float, Meta(ge=0.1, le=8760)]


class SetFaultRates(BaseCommand, frozen=True, tag="fault.rates"):
    """Let assets fail at random, at `scale` times their rates; 0 ends it.

    `mtbf_h` replaces the rates of some types. A fault lasts for `minutes`, or until its repair.
    """

    scale: Annotated[float, Meta(ge=0, le=1000)]
    mtbf_h: dict[str, Annotated[float, Meta(ge=100, le=1e9)]] = field(default_factory=dict)
    minutes: Annotated[float, Meta(ge=1, le=1440)] | None = None


class RepairAsset(BaseCommand, frozen=True, tag="asset.repair"):
    """End the faults, the wear and the warnings of an asset and of all that it holds."""

    asset: str


class RecordSoftware(BaseCommand, frozen=True, tag="asset.software"):
    """Record the version of the software that an asset now runs (WP 5.4.3)."""

    asset: str
    version: Version


AssetWork = WearAsset | SetFaultRates | RepairAsset | RecordSoftware

"""What an asset is, and what each type of asset has in common (SMTC 6.1.2, 7.1; WP 5.4.3)."""

from typing import Literal, NamedTuple

from msgspec import Struct

# SMTC 7.1.1 limits the MTBF of the first five, and 7.1.3 the availability of the sixth.
Subsystem = Literal[
    "ats",
    "peripherals",
    "onboard",
    "stc",
    "radio",
    "sleep_wake",
    "trackside",
    "platform_doors",
    "power",
    "depot",
    "vehicle",
]
Location = Literal["onboard", "centre", "station", "trackside", "radio"]  # of SMTC 7.1.4's MTTR
AssetType = Literal[
    # Groups, which hold equipment and never fail themselves.
    "centre",
    "sector",
    "train",
    # At the control centre and in equipment rooms.
    "ats_server",
    "workstation",
    "stc",
    "stc_channel",
    "stc_link",
    "power_panel",
    "ups",
    # Along the line.
    "switch",
    "signal",
    "axle_counter",
    "balise",
    "platform_doors",
    "platform_door",
    "door_circuit",
    "gap_detector",
    "traction_supply",
    "shed_door",
    "wash_plant",
    # The radio.
    "network",
    "user_plane",
    "gateway",
    "backhaul",
    "site",
    "cell",
    "train_radio",
    "modem",
    "train_link",
    # A train's control.
    "controller",
    "controller_channel",
    "ato",
    "display",
    "speed_sensor",
    "balise_reader",
    "integrity",
    "perception",
    "sleep_unit",
    # The vehicle.
    "vehicle_network",
    "traction",
    "inverter",
    "breaker",
    "brakes",
    "brake_unit",
    "holding_brake",
    "levitation",
    "levitation_unit",
    "doors",
    "door",
    "door_loop",
    "auxiliary",
    "battery",
    "air_conditioning",
    "air_conditioner",
    "coupler",
]


class Traits(NamedTuple):
    subsystem: Subsystem | None = None
    location: Location | None = None
    software: str | None = None  # as delivered; the versions are fictional


TRAITS: dict[AssetType, Traits] = {
    "centre": Traits(),
    "sector": Traits(),
    "train": Traits(),
    "ats_server": Traits("ats", "centre", "5.2.0"),
    "workstation": Traits("peripherals", "centre", "5.2.0"),
    "stc": Traits("stc", "station"),
    "stc_channel": Traits("stc", "station", "3.4.1"),
    "stc_link": Traits("stc", "station", "1.8.0"),
    "power_panel": Traits("power", "station", "1.1.3"),
    "ups": Traits("power", "station", "2.0.6"),
    "switch": Traits("trackside", "trackside", "1.6.2"),
    "signal": Traits("trackside", "trackside"),
    "axle_counter": Traits("trackside", "trackside", "2.3.0"),
    "balise": Traits("trackside", "trackside"),
    "platform_doors": Traits("platform_doors", "station", "4.0.2"),
    "platform_door": Traits("platform_doors", "station", "2.7.1"),
    "door_circuit": Traits("platform_doors", "station"),
    "gap_detector": Traits("platform_doors", "station", "1.3.0"),
    "traction_supply": Traits("power", "station"),
    "shed_door": Traits("depot", "trackside"),
    "wash_plant": Traits("depot", "trackside", "1.0.4"),
    "network": Traits("radio", "radio"),
    "user_plane": Traits("radio", "radio", "16.4.0"),
    "gateway": Traits("radio", "radio", "2.2.5"),
    "backhaul": Traits("radio", "radio", "7.1.0"),
    "site": Traits("radio", "radio"),
    "cell": Traits("radio", "radio", "16.9.2"),
    "train_radio": Traits("radio", "radio"),
    "modem": Traits("radio", "radio", "3.0.8"),
    "train_link": Traits("radio", "radio", "1.4.0"),
    "controller": Traits("onboard", "onboard"),
    "controller_channel": Traits("onboard", "onboard", "4.1.0"),
    "ato": Traits("onboard", "onboard", "4.1.2"),
    "display": Traits("onboard", "onboard", "2.5.0"),
    "speed_sensor": Traits("onboard", "onboard"),
    "balise_reader": Traits("onboard", "onboard", "1.9.1"),
    "integrity": Traits("onboard", "onboard"),
    "perception": Traits("onboard", "onboard", "2.0.3"),
    "sleep_unit": Traits("sleep_wake", "onboard", "1.2.0"),
    "vehicle_network": Traits("vehicle", "onboard", "6.3.0"),
    "traction": Traits("vehicle", "onboard", "3.2.4"),
    "inverter": Traits("vehicle", "onboard", "3.2.1"),
    "breaker": Traits("vehicle", "onboard"),
    "brakes": Traits("vehicle", "onboard", "2.8.0"),
    "brake_unit": Traits("vehicle", "onboard", "2.8.0"),
    "holding_brake": Traits("vehicle", "onboard"),
    "levitation": Traits("vehicle", "onboard"),
    "levitation_unit": Traits("vehicle", "onboard", "5.0.7"),
    "doors": Traits("vehicle", "onboard"),
    "door": Traits("vehicle", "onboard", "1.7.3"),
    "door_loop": Traits("vehicle", "onboard"),
    "auxiliary": Traits("vehicle", "onboard", "2.1.0"),
    "battery": Traits("vehicle", "onboard"),
    "air_conditioning": Traits("vehicle", "onboard"),
    "air_conditioner": Traits("vehicle", "onboard", "1.5.2"),
    "coupler": Traits("vehicle", "onboard"),
}


class Place(Struct, frozen=True, omit_defaults=True):
    """On a train, or beside a spot of the beam. A radio mast stands off the beam, at its `site`."""

    sector: str | None = None
    station: str | None = None
    segment: str | None = None
    offset_m: float | None = None
    site: str | None = None
    train: str | None = None
    car: int | None = None  # from cab 1


class Asset(Struct, frozen=True, kw_only=True):
    """`owner` is what commands and alarms call it or its whole, and `part` tells it from the rest.

    The id is `type:owner` for a whole, and the whole's id with `/part` for what is in it.
    """

    id: str
    type: AssetType
    parent: str | None
    owner: str
    part: str = ""
    place: Place
    subsystem: Subsystem | None  # none for a group
    location: Location | None
    software: str | None


def whole(kind: AssetType, owner: str, place: Place, parent: Asset | None = None) -> Asset:
    return _asset(f"{kind}:{owner}", kind, parent, owner, "", place)


def part_of(parent: Asset, kind: AssetType, part: str, place: Place | None = None) -> Asset:
    stem = parent.id.removesuffix(f"/{parent.part}") if parent.part else parent.id
    return _asset(f"{stem}/{part}", kind, parent, parent.owner, part, place or parent.place)


def _asset(
    name: str, kind: AssetType, parent: Asset | None, owner: str, part: str, place: Place
) -> Asset:
    subsystem, location, software = TRAITS[kind]
    return Asset(
        id=name,
        type=kind,
        parent=parent.id if parent else None,
        owner=owner,
        part=part,
        place=place,
        subsystem=subsystem,
        location=location,
        software=software,
    )

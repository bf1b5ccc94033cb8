"""The assets of a train, down to the replaceable unit (SMTC 6.1.4; WP's appendices)."""

from collections.abc import Iterator
from typing import get_args

from twin.commands.doors import Side
from twin.commands.equipment import BaliseReader, Channel, SpeedSensor
from twin.line.radio import NETWORKS
from twin.line.vehicle import DOORS_PER_CAR
from twin.maintenance.assets import Asset, AssetType, Place, part_of, whole
from twin.onboard.parts import INVERTERS

BOGIES_PER_CAR = 2  # each with a levitation unit and a brake unit


def train_assets(name: str, cars: int) -> Iterator[Asset]:
    """Each comes after the one that holds it."""
    train = whole("train", name, Place(train=name))
    in_car = [Place(train=name, car=car) for car in range(1, cars + 1)]
    yield train
    yield from _control(train, in_car[0], in_car[-1])
    yield from _vehicle(train, in_car)


def _control(train: Asset, first: Place, last: Place) -> Iterator[Asset]:
    yield (controller := part_of(train, "controller", "controller", first))
    for channel in get_args(Channel):
        yield part_of(controller, "controller_channel", channel)
    singles: tuple[AssetType, ...] = "ato", "display", "integrity", "perception"
    for kind in singles:
        yield part_of(controller, kind, kind)
    for sensor in get_args(SpeedSensor):
        yield part_of(controller, "speed_sensor", sensor, first if "1" in sensor else last)
    for reader in get_args(BaliseReader):
        yield part_of(controller, "balise_reader", reader, first if "1" in reader else last)
    yield part_of(train, "sleep_unit", "sleep_unit", first)
    yield (radio := part_of(train, "train_radio", "radio"))
    for network, place in zip(NETWORKS, (first, last), strict=True):
        yield part_of(radio, "modem", f"modem-{network}", place)
    yield part_of(radio, "train_link", "train_link", first)


def _vehicle(train: Asset, in_car: list[Place]) -> Iterator[Asset]:
    first, last = in_car[0], in_car[-1]
    bogies = [place for place in in_car for _ in range(BOGIES_PER_CAR)]
    yield part_of(train, "vehicle_network", "vehicle_network", first)
    yield (traction := part_of(train, "traction", "traction"))
    yield part_of(traction, "breaker", "breaker", first)
    driven = [in_car[i * len(in_car) // INVERTERS] for i in range(INVERTERS)]
    yield from _numbered(traction, "inverter", driven)
    yield (brakes := part_of(train, "brakes", "brakes"))
    yield part_of(brakes, "holding_brake", "holding_brake")
    yield from _numbered(brakes, "brake_unit", bogies)
    yield (levitation := part_of(train, "levitation", "levitation"))
    yield from _numbered(levitation, "levitation_unit", bogies)
    yield (doors := part_of(train, "doors", "doors"))
    yield part_of(doors, "door_loop", "door_loop")
    for side in get_args(Side):
        for door in range(DOORS_PER_CAR * len(in_car)):
            yield part_of(doors, "door", f"door-{side}-{door + 1}", in_car[door // DOORS_PER_CAR])
    yield (auxiliary := part_of(train, "auxiliary", "auxiliary", last))
    yield part_of(auxiliary, "battery", "battery")
    yield (air := part_of(train, "air_conditioning", "air_conditioning"))
    yield from _numbered(air, "air_conditioner", in_car)
    yield part_of(train, "coupler", "coupler", first)


def _numbered(parent: Asset, kind: AssetType, places: list[Place]) -> Iterator[Asset]:
    for number, place in enumerate(places, 1):
        yield part_of(parent, kind, f"{kind}-{number}", place)

"""Reads GTFS Realtime vehicle positions as reports for a shadow twin."""

from typing import Any
from urllib.parse import unquote

import msgspec
from google.protobuf.message import DecodeError  # type: ignore[import-untyped]
from google.transit import gtfs_realtime_pb2 as rt

from twin.errors import InputError, Problem
from twin.formats.gtfs.ids import feed_id
from twin.formats.telemetry import Message, PositionReport, check_size


def read_positions(body: bytes) -> Message:
    """A FeedMessage, whole or differential. Its trip updates and alerts are passed over."""
    check_size(len(body))
    feed = rt.FeedMessage()
    try:
        feed.ParseFromString(body)
    except (DecodeError, UnicodeDecodeError):
        feed.Clear()
    if not feed.header.HasField("gtfs_realtime_version"):
        raise InputError.at("body", "is not a GTFS Realtime FeedMessage in protobuf")
    vehicles = [
        (i, e) for i, e in enumerate(feed.entity) if e.HasField("vehicle") and not e.is_deleted
    ]
    check_size(len(body), len(vehicles))
    message = Message(float(feed.header.timestamp) or None, [], [])
    for index, entity in vehicles:
        place = f"entity[{index}]"
        if not entity.vehicle.HasField("position"):
            message.problems.append(Problem(place, "it has no position"))
            continue
        try:
            message.reports.append((place, msgspec.convert(_fields(entity), PositionReport)))
        except msgspec.ValidationError as error:
            message.problems.append(Problem(place, str(error)))
    return message


def _fields(entity: rt.FeedEntity) -> dict[str, Any]:
    vehicle, position = entity.vehicle, entity.vehicle.position
    return {
        "time": vehicle.timestamp or None,
        "vehicle": _own_id(vehicle.vehicle.id or vehicle.vehicle.label or entity.id),
        "trip": _own_id(vehicle.trip.trip_id) or None,
        "speed_mps": position.speed if position.HasField("speed") else None,
        "lat": position.latitude,
        "lon": position.longitude,
        "bearing": position.bearing % 360 if position.HasField("bearing") else None,
    }


def _own_id(text: str | bytes) -> str:
    """Undoes `feed_id`, if that made it. Protobuf hands over as bytes what is not UTF-8."""
    text = text.decode(errors="replace") if isinstance(text, bytes) else text
    return plain if feed_id(plain := unquote(text)) == text else text

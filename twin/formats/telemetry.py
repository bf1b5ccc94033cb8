"""Reports of a real line as a feeder sends them."""

import datetime
from typing import Annotated, Any, Literal, NamedTuple

import msgspec
from msgspec import Meta, Raw, Struct

from twin.errors import InputError, Problem
from twin.view import Aspect
from twin.view_linked import Doors

MOST_BYTES = 1_000_000
MOST_REPORTS = 2000
ACCURACY_M = 3.0

Name = Annotated[str, Meta(min_length=1, max_length=100, pattern=r"^[^\x00-\x1f\x7f]+\Z")]
Time = float | Annotated[datetime.datetime, Meta(tz=True)]


class BaseReport(Struct, tag_field="kind", forbid_unknown_fields=True, kw_only=True):
    """`time` is in Unix seconds or RFC 3339. Without it, that of the batch holds."""

    time: Time | None = None


class PositionReport(BaseReport, tag="position", kw_only=True):
    """The front of a vehicle: by `track` and `offset_m`, or by `lat` and `lon`."""

    vehicle: Name
    trip: Name | None = None
    speed_mps: Annotated[float, Meta(ge=0, le=200)] | None = None
    track: Name | None = None
    offset_m: float | None = None
    direction: Literal[1, -1] | None = None  # 1 when it faces the way that offsets grow
    lat: Annotated[float, Meta(ge=-90, le=90)] | None = None
    lon: Annotated[float, Meta(ge=-180, le=180)] | None = None
    bearing: Annotated[float, Meta(ge=0, le=360)] | None = None


class SwitchReport(BaseReport, tag="switch"):
    id: Name
    state: Literal["normal", "reverse", "moving", "undetected"]


class SignalReport(BaseReport, tag="signal"):
    id: Name
    state: Literal[Aspect, "failed"]


class SectionReport(BaseReport, tag="section"):
    """`failed` is of its axle counter, and `blocked` means closed to trains."""

    id: Name
    state: Literal["clear", "occupied", "failed", "blocked"]


class PlatformReport(BaseReport, tag="platform"):
    """Of its doors."""

    id: Name
    state: Literal[Doors, "failed"]


class SupplyReport(BaseReport, tag="supply"):
    """Of the traction power in a supply section."""

    id: Name
    state: Literal["live", "dead"]


Report = (
    PositionReport | SwitchReport | SignalReport | SectionReport | PlatformReport | SupplyReport
)


class Reports(Struct, forbid_unknown_fields=True):
    """With a `time` and no reports, it keeps the twin's clock going."""

    reports: list[Report] = []
    time: Time | None = None


class _Envelope(Struct, forbid_unknown_fields=True):
    reports: list[Raw] = []
    time: Time | None = None


class Message(NamedTuple):
    """What one request holds: its time, its reports by place, and the problems of the others."""

    time: Time | None
    reports: list[tuple[str, Report]]
    problems: list[Problem]


def check_size(size: int, reports: int = 0) -> None:
    if size > MOST_BYTES or reports > MOST_REPORTS:
        cause = f"may have at most {MOST_BYTES // 10**6} MB and {MOST_REPORTS} reports"
        raise InputError.at("body", f"{cause}; send it in several batches")


def read_reports(body: bytes) -> Message:
    """From JSON."""
    check_size(len(body))
    try:
        envelope = msgspec.json.decode(body, type=_Envelope)
    except (msgspec.MsgspecError, UnicodeDecodeError, RecursionError) as error:
        raise InputError.at("body", str(error)) from None
    check_size(len(body), len(envelope.reports))
    message = Message(envelope.time, [], [])
    for index, raw in enumerate(envelope.reports):
        try:
            report: Any = msgspec.json.decode(raw, type=Report)
        except (msgspec.MsgspecError, UnicodeDecodeError, RecursionError) as error:
            message.problems.append(Problem(f"reports[{index}]", str(error)[:200]))
        else:
            message.reports.append((f"reports[{index}]", report))
    return message

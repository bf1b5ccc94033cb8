"""Commands to supervision (GBT 7.1.2.1, CJJ 5.3.5)."""

from typing import Annotated, Literal

from msgspec import Meta

from twin.commands.base import BaseCommand

Percent = Literal[100, 90, 80, 70]


class HoldPlatform(BaseCommand, frozen=True, tag="platform.hold"):
    """Keep trains at this platform with their doors open (SMTC 10.6.2)."""

    platform: str


class ReleasePlatform(BaseCommand, frozen=True, tag="platform.release"):
    """End a hold."""

    platform: str


class ReleaseAllHolds(BaseCommand, frozen=True, tag="line.release_holds"):
    """End every hold on the line."""


class SkipPlatform(BaseCommand, frozen=True, tag="platform.skip"):
    """Let trains run through a platform, unless their trip ends there or it is held."""

    platform: str


class UnskipPlatform(BaseCommand, frozen=True, tag="platform.unskip"):
    """Let trains stop there again, from their next departure on."""

    platform: str


class DepartNow(BaseCommand, frozen=True, tag="platform.depart"):
    """Send the train at this platform off without waiting for its time."""

    platform: str


class SetDwell(BaseCommand, frozen=True, tag="platform.dwell"):
    """Fix the time from arrival to departure or, without `seconds`, leave it to regulation."""

    platform: str
    seconds: Annotated[int, Meta(ge=15, le=600)] | None = None


class SetPlatformLevel(BaseCommand, frozen=True, tag="platform.running_level"):
    """Cap the trains that leave this platform, as far as their next stop (WP 5.5.3)."""

    platform: str
    percent: Percent


class SetRunningLevel(BaseCommand, frozen=True, tag="train.running_level"):
    """Cap a train at 100, 90, 80 or 70% of its top speed (WP 5.5.3)."""

    train: str
    percent: Percent


class SkipStation(BaseCommand, frozen=True, tag="train.skip"):
    """Let a train run through a station of its present trip."""

    train: str
    station: str


class UnskipStations(BaseCommand, frozen=True, tag="train.unskip"):
    """Let a train stop again wherever it was to skip, from its next stop on."""

    train: str


class SetDestination(BaseCommand, frozen=True, tag="train.destination"):
    """Take a train off its duty and send it to wait at a place or, without one, to the depot."""

    train: str
    place: str | None = None


class AssignTrip(BaseCommand, frozen=True, tag="train.trip"):
    """Give a train this trip next, with the rest of the duty that it belongs to."""

    train: str
    trip: str


class ReturnToPlan(BaseCommand, frozen=True, tag="train.automatic"):
    """Let supervision find work again for a train that was sent to a place."""

    train: str


class SetRegulation(BaseCommand, frozen=True, tag="regulation.set"):
    """Regulate by the timetable, or by an even headway at every platform (WP table 5.4-2)."""

    by: Literal["timetable", "headway"]
    headway_s: Annotated[int, Meta(ge=90, le=600)] = 180


class LimitTrainsBetween(BaseCommand, frozen=True, tag="regulation.limit"):
    """Set how many trains may be between one station and the next (WP table 5.4-2)."""

    trains: Annotated[int, Meta(ge=1, le=20)]


class ShortTurns(BaseCommand, frozen=True, tag="service.short_turns"):
    """Turn trains on both sides of a section: at `stations`, or at the nearest that can."""

    section: str
    stations: tuple[str, ...] = ()


class SingleTrack(BaseCommand, frozen=True, tag="service.single_track"):
    """Run both directions past a section on the other track, taking turns."""

    section: str


class RestoreService(BaseCommand, frozen=True, tag="service.restore"):
    """End the short turns or the single-track working around a section."""

    section: str


Traffic = (
    HoldPlatform
    | ReleasePlatform
    | ReleaseAllHolds
    | SkipPlatform
    | UnskipPlatform
    | DepartNow
    | SetDwell
    | SetPlatformLevel
    | SetRunningLevel
    | SkipStation
    | UnskipStations
    | SetDestination
    | AssignTrip
    | ReturnToPlan
    | SetRegulation
    | LimitTrainsBetween
    | ShortTurns
    | SingleTrack
    | RestoreService
)

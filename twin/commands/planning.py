"""Commands that change the timetable, or the demand that it serves."""

from typing import Literal

from twin.commands.base import BaseCommand
from twin.demand import Demand
from twin.timetable import Timetable, Trip


class AddTrip(BaseCommand, frozen=True, tag="trip.add"):
    """Run one more trip today (GBT 7.1.2)."""

    trip: Trip


class CancelTrip(BaseCommand, frozen=True, tag="trip.cancel"):
    """Drop one of today's trips that has not started."""

    trip: str


class PublishTimetable(BaseCommand, frozen=True, tag="plan.publish"):
    """Replace the timetable of today's trips not yet started, of the following days, or both."""

    timetable: Timetable
    days: Literal["today", "following", "all"] = "all"


class SetDemand(BaseCommand, frozen=True, tag="demand.set"):
    """Let passengers come by this demand from now on, every day; or, without one, count none."""

    demand: Demand | None = None


Planning = AddTrip | CancelTrip | PublishTimetable

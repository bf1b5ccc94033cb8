from django.db import models

from backend.core.columns import text, whole
from backend.core.labels import label, names
from backend.core.revisions import Revision
from backend.core.rows import ListedRow, StructRow
from backend.lines.models import OfLine
from twin import timetable as plan


class Timetable(StructRow, OfLine):
    struct = plan.Timetable

    name = text("name", "名称")

    class Meta:
        default_related_name = "timetables"
        verbose_name, verbose_name_plural = names("timetable", "timetables", "时刻表")

    def __str__(self) -> str:
        return f"{self.line} / {self.name}"


class OfTimetable(models.Model):
    timetable = models.ForeignKey(
        Timetable, models.CASCADE, verbose_name=label("timetable", "时刻表")
    )

    class Meta:
        abstract = True


class TimetableRevision(Revision, OfTimetable):
    """A canonical timetable CSV that was valid for its line."""

    class Meta(Revision.Meta):
        default_related_name = "revisions"
        verbose_name, verbose_name_plural = names(
            "timetable revision", "timetable revisions", "时刻表版本"
        )
        constraints = (
            models.UniqueConstraint("timetable", "number", name="timetable_revision_number"),
        )

    def __str__(self) -> str:
        return f"{self.timetable} #{self.number}"


class Trip(ListedRow, OfTimetable):
    struct = plan.Trip

    key = text("trip", "车次")
    service = text("service", "服务号", blank=True)

    class Meta(ListedRow.Meta):
        default_related_name = "trips"
        verbose_name, verbose_name_plural = names("trip", "trips", "车次")

    def __str__(self) -> str:
        return self.key


class Call(ListedRow):
    struct = plan.Call

    trip = models.ForeignKey(Trip, models.CASCADE, verbose_name=label("trip", "车次"))
    station = text("station", "车站")
    arrival_s = whole("arrival", "到达", null=True, blank=True)
    departure_s = whole("departure", "出发", null=True, blank=True)

    class Meta(ListedRow.Meta):
        default_related_name = "calls"
        verbose_name, verbose_name_plural = names("call", "calls", "停站")

    def __str__(self) -> str:
        return self.station

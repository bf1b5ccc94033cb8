from __future__ import annotations

from django.db import models

from backend.accounts.models import User
from backend.core.columns import text, whole
from backend.core.jobs import Job
from backend.core.labels import label, names
from backend.core.revisions import Revision
from backend.lines.models import Line, LineRevision, OfLine

NAME_KEY = ""  # stands for the draft's name among its changes; no trip has this id

COUPLING_KINDS = (
    ("virtual", label("virtual", "虚拟编组")),
    ("mechanical", label("mechanical", "机械编组")),
)
COUPLING_PLACES = (
    ("platform", label("at the platform", "站台")),
    ("moving", label("on the move after it", "出站后的区间")),
    ("depot", label("in the depot", "车辆基地")),
)


def _author(english: str, chinese: str) -> models.ForeignKey[User | None, User | None]:
    """Empty for what `beamtwin up` stored."""
    return models.ForeignKey(
        User,
        models.PROTECT,
        null=True,
        editable=False,
        related_name="+",
        verbose_name=label(english, chinese),
    )


class Timetable(OfLine):
    """A draft. A deleted one stays as `discarded` if it has revisions."""

    name = text("name", "名称")
    version = whole("version", "修改序号", default=1, editable=False)
    updated_at = models.DateTimeField(label("changed", "修改时间"), auto_now=True)
    updated_by = _author("changed by", "修改人")
    discarded = models.BooleanField(default=False, editable=False)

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


class Trip(OfTimetable):
    key = text("trip", "车次")
    service = text("service", "服务号", blank=True)
    # The fields of twin.timetable.Coupling
    how = text("coupling", "编组方式", blank=True, default="", choices=COUPLING_KINDS)
    leader = text("leader", "前车车次", blank=True, default="")
    join = text("joins at", "编组站", blank=True, default="")
    part = text("parts at", "解编站", blank=True, default="")
    joins = text("place of joining", "编组位置", default="platform", choices=COUPLING_PLACES)
    parts = text("place of parting", "解编位置", default="platform", choices=COUPLING_PLACES)

    class Meta:
        default_related_name = "trips"
        ordering = ("pk",)
        verbose_name, verbose_name_plural = names("trip", "trips", "车次")
        constraints = (models.UniqueConstraint(fields=("timetable", "key"), name="trip_key"),)

    def __str__(self) -> str:
        return self.key


class Call(models.Model):
    """Calls without a position come last."""

    trip = models.ForeignKey(Trip, models.CASCADE, verbose_name=label("trip", "车次"))
    position = whole("order", "顺序", null=True, blank=True)
    station = text("station", "车站")
    arrival_s = whole("arrival", "到达", null=True, blank=True)
    departure_s = whole("departure", "出发", null=True, blank=True)

    class Meta:
        default_related_name = "calls"
        ordering = ("position", "pk")
        verbose_name, verbose_name_plural = names("call", "calls", "停站")

    def __str__(self) -> str:
        return self.station


class Change(OfTimetable):
    """The last change to one trip of a draft. It outlives a deleted trip."""

    key = models.CharField()
    version = models.BigIntegerField()
    user = _author("changed by", "修改人")

    class Meta:
        default_related_name = "changes"
        constraints = (models.UniqueConstraint(fields=("timetable", "key"), name="change_key"),)


class TimetableRevision(Revision):
    """A timetable, as JSON, that could be rostered on its line."""

    timetable = models.ForeignKey(
        Timetable, models.PROTECT, verbose_name=label("timetable", "时刻表")
    )
    name = text("name", "名称")
    note = models.TextField(label("note", "说明"), blank=True)
    trip_count = whole("trips", "车次数")
    created_by = _author("published by", "发布人")

    class Meta(Revision.Meta):
        default_related_name = "revisions"
        verbose_name, verbose_name_plural = names(
            "timetable revision", "timetable revisions", "时刻表版本"
        )
        constraints = (
            models.UniqueConstraint("timetable", "number", name="timetable_revision_number"),
        )

    def __str__(self) -> str:
        return f"{self.name} #{self.number}"


class Rehearsal(OfTimetable, Job):
    """A job. `trips` holds the draft as it was when asked, until the job ends. All text is JSON."""

    line_revision = models.ForeignKey(
        LineRevision, models.PROTECT, related_name="+", verbose_name=label("line", "线路")
    )
    version = whole("version", "修改序号")
    created_by = _author("asked by", "发起人")
    trips = models.TextField(editable=False)
    report = models.TextField(default="null", editable=False)

    class Meta:
        default_related_name = "rehearsals"
        ordering = ("-pk",)
        verbose_name, verbose_name_plural = names("rehearsal", "rehearsals", "预演")

    def __str__(self) -> str:
        return f"{self.timetable} #{self.pk}"


class Calendar(models.Model):
    line = models.OneToOneField(Line, models.CASCADE, related_name="calendar")
    version = models.BigIntegerField(default=0)
    updated_by = _author("changed by", "修改人")


class DayType(OfLine):
    name = text("name", "名称")
    revision = models.ForeignKey(
        TimetableRevision, models.PROTECT, null=True, verbose_name=label("timetable", "时刻表")
    )
    weekdays = models.JSONField(label("weekdays (1 is Monday)", "星期（1 为周一）"))

    class Meta:
        default_related_name = "day_types"
        ordering = ("pk",)
        verbose_name, verbose_name_plural = names("day type", "day types", "日类型")

    def __str__(self) -> str:
        return self.name


class SpecialDate(models.Model):
    """A date that does not follow its weekday."""

    day_type = models.ForeignKey(DayType, models.CASCADE, verbose_name=label("day type", "日类型"))
    date = models.DateField(label("date", "日期"), db_index=True)

    class Meta:
        default_related_name = "dates"
        ordering = ("date",)
        verbose_name, verbose_name_plural = names("special date", "special dates", "特殊日期")

    def __str__(self) -> str:
        return self.date.isoformat()

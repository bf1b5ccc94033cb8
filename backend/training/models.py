from typing import Literal

import msgspec
from django.db import models

from backend.accounts.models import User
from backend.core.columns import created, number, text, whole
from backend.core.labels import label, names
from backend.live.models import Sandbox
from backend.replay.models import Recording
from twin.commands import Role
from twin.training.model import Drill
from twin.training.outcome import Marks

Phase = Literal["preparing", "failed", "briefing", "running", "ended", "abandoned"]


class Ending(models.TextChoices):
    RESOLVED = "resolved", label("the situation was resolved", "险情已解除")
    UNRESOLVED = "unresolved", label("time ran out", "时间已到")
    STOPPED = "stopped", label("the instructor ended it", "教员结束")


class Session(models.Model):
    """One running of a drill. It has its own copy of the drill, and outlasts its sandbox."""

    key = text("drill", "演练")
    title = text("title", "名称")
    title_zh = text("title in Chinese", "中文名称")
    drill = models.TextField(editable=False)  # JSON
    instructor = models.ForeignKey(
        User, models.PROTECT, related_name="+", verbose_name=label("instructor", "教员")
    )
    twin_id = models.SlugField(label("twin", "孪生体"))  # its sandbox's, also once that has gone
    source = models.SlugField(db_index=False, editable=False)  # the monitored twin
    sandbox = models.OneToOneField(Sandbox, models.SET_NULL, null=True, editable=False)
    created_at = created()
    started_at = models.DateTimeField(label("started", "开始时间"), null=True)
    stop_asked = models.BooleanField(default=False, editable=False)
    ended_at = models.DateTimeField(label("ended", "结束时间"), null=True)
    ending = text("ended because", "结束原因", choices=Ending, blank=True)
    marks = models.TextField(default="", editable=False)  # JSON: what the script has noted
    rewinds = models.JSONField(label("rewinds", "回退记录"), default=list)
    report = models.TextField(default="null", editable=False)  # JSON, once it has ended
    keeping = models.BooleanField(default=False, editable=False)  # its recording is to be copied
    recording = models.OneToOneField(Recording, models.SET_NULL, null=True, editable=False)
    comment = models.TextField(label("comment", "讲评"), blank=True)

    class Meta:
        verbose_name, verbose_name_plural = names("drill session", "drill sessions", "演练场次")

    def __str__(self) -> str:
        return f"{label(self.title, self.title_zh)} #{self.pk}"

    @property
    def phase(self) -> Phase:
        if self.ended_at:
            return "ended"
        if self.sandbox is None:
            return "abandoned"
        if self.sandbox.state != Sandbox.State.READY:
            return "failed" if self.sandbox.state == Sandbox.State.FAILED else "preparing"
        return "running" if self.started_at else "briefing"

    def read_drill(self) -> Drill:
        return msgspec.json.decode(self.drill, type=Drill)

    def read_marks(self) -> Marks | None:
        """None until its twin has run."""
        return msgspec.json.decode(self.marks, type=Marks) if self.marks else None


class Participant(models.Model):
    session = models.ForeignKey(Session, models.CASCADE, verbose_name=label("session", "场次"))
    trainee = models.ForeignKey(
        User, models.PROTECT, related_name="+", verbose_name=label("trainee", "学员")
    )
    roles = models.JSONField(label("roles", "角色"))

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.trainee}, {self.session}"

    def read_roles(self) -> list[Role]:
        return [Role(role) for role in self.roles]


class Seat(Participant):
    """A trainee's roles, which hold in this session's sandbox alone."""

    seen_at = models.DateTimeField(label("last present", "最近在线"), null=True)

    class Meta:
        verbose_name, verbose_name_plural = names("seat", "seats", "席位")
        constraints = (models.UniqueConstraint(fields=("session", "trainee"), name="one_seat"),)


class TraineeResult(Participant):
    passed = models.BooleanField(label("passed", "合格"))
    percent = whole("per cent", "得分率")
    earned = number("points earned", "得分")
    penalty = number("points lost", "扣分")
    available = number("points available", "满分")
    failures = models.JSONField(label("failed because", "不合格原因"))
    attended = models.BooleanField(label("attended", "出席"))
    comment = models.TextField(label("comment", "评语"), blank=True)

    class Meta:
        verbose_name, verbose_name_plural = names("result", "results", "学员成绩")
        constraints = (models.UniqueConstraint(fields=("session", "trainee"), name="one_result"),)

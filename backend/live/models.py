from __future__ import annotations

import datetime

from django.db import models
from django.db.models.functions import Now

from backend.accounts.models import ROLES_IN_CHINESE, Share, User
from backend.core.columns import choice, created, number, text, whole
from backend.core.labels import label, names
from backend.lines.models import LineRevision
from backend.plans.models import TimetableRevision
from twin.commands import Role

DEMO_TWIN = "demo"  # the one that a new installation begins with


class Sandbox(models.Model):
    """A user's own, short-lived twin, which has the same id. It is made from the twin `source`."""

    MOST = 6  # in the whole installation
    PREFIX = "sandbox-"

    class State(models.TextChoices):
        PREPARING = "preparing"
        READY = "ready"
        FAILED = "failed"

    id = models.SlugField(primary_key=True)
    owner = models.ForeignKey(User, models.PROTECT, related_name="+")
    source = models.SlugField(db_index=False)
    # A link's tour is owned by the link's maker. Once the link is gone, the sweep removes it.
    share = models.ForeignKey(
        Share, models.DO_NOTHING, null=True, db_constraint=False, related_name="+"
    )
    presented = models.BooleanField(default=False)  # by the link's presenter, not by a guest
    line_revision = models.ForeignKey(LineRevision, models.PROTECT, related_name="+")
    timetable_revision = models.ForeignKey(TimetableRevision, models.PROTECT, related_name="+")
    purpose = models.JSONField()
    wishes = models.BigIntegerField(default=0)  # how often it has been told to begin again
    paused = models.BooleanField(default=False)  # at its beginning
    skip_waits = models.BooleanField(default=True)
    state = models.CharField(choices=State, default=State.PREPARING)
    problems = models.TextField(default="[]")  # JSON
    created_at = created()
    seen_at = models.DateTimeField(db_default=Now())
    used_at = models.DateTimeField(db_default=Now())

    @property
    def is_fork(self) -> bool:
        return bool(self.purpose["kind"] == "fork")

    @classmethod
    def note_seen(cls, sandbox_id: str, *, used: bool = False) -> None:
        times = dict.fromkeys(("seen_at", "used_at") if used else ("seen_at",), Now())
        cls.objects.filter(pk=sandbox_id).update(**times)


class LiveTwin(models.Model):
    """A twin that workers keep running. Only the holder of the lease `epoch` may write for it."""

    MOST = 8  # monitored ones

    id = models.SlugField(label("id", "编号"), primary_key=True)
    run = models.ForeignKey(
        "Run", models.PROTECT, related_name="+", verbose_name=label("current run", "当前运行")
    )
    sandbox = models.OneToOneField(Sandbox, models.PROTECT, null=True, editable=False)
    epoch = models.BigIntegerField(default=0, editable=False)
    leased_until = models.DateTimeField(db_default=Now(), editable=False)
    seq = models.BigIntegerField(default=0, editable=False)  # of the last frame
    framed_at = models.DateTimeField(null=True, editable=False)
    # Of a monitored twin: the worker that runs it, and the one to which it should be handed.
    holder = models.CharField(db_default="", editable=False)
    successor = models.CharField(db_default="", editable=False)
    held_since = models.DateTimeField(db_default=Now(), editable=False)
    change = models.CharField(db_default="", editable=False)  # why it changed hands, until logged

    class Meta:
        verbose_name, verbose_name_plural = names("twin", "twins", "孪生体")

    def __str__(self) -> str:
        return self.id

    @classmethod
    def monitored(cls) -> models.QuerySet[LiveTwin]:
        """Those that are neither sandboxes nor shadows, oldest first."""
        its_runs = Run.objects.filter(twin_id=models.OuterRef("pk")).order_by("pk")
        first_run = models.Subquery(its_runs.values("pk")[:1])
        return cls.objects.filter(sandbox=None, run__shadow=False).order_by(first_run)

    @classmethod
    def home(cls) -> str:
        """The id of the twin that is meant where an address names none."""
        return cls.monitored().values_list("pk", flat=True).first() or DEMO_TWIN


def _revision(
    english: str, chinese: str
) -> models.ForeignKey[TimetableRevision, TimetableRevision]:
    return models.ForeignKey(
        TimetableRevision, models.PROTECT, related_name="+", verbose_name=label(english, chinese)
    )


class Run(models.Model):
    """One unbroken course of a twin's time. A fresh start or a jump back begins another."""

    twin_id = models.SlugField(label("twin", "孪生体"))
    line_revision = models.ForeignKey(
        LineRevision, models.PROTECT, related_name="+", verbose_name=label("line", "线路")
    )
    timetable_revision = _revision("timetable at the fresh start", "启动时的时刻表")
    standing_revision = _revision("timetable where the calendar has none", "日历未指定时的时刻表")
    dawn_revision = _revision("timetable that today began on", "今日开始时的时刻表")
    today_revision = _revision("today's timetable", "今日时刻表")
    following_revision = _revision("tomorrow's timetable", "明日时刻表")
    asked_revision = _revision("timetable last asked for tomorrow", "最近为明日指定的时刻表")
    first_date = models.DateField(label("date of day 0", "第 0 日的日期"))
    day = whole("service day", "运营日", default=0)
    # The frames' `plan` is the engine's plus an offset, so that it grows from run to run too.
    plan = models.BigIntegerField(default=0, editable=False)
    plan_offset = models.BigIntegerField(default=0, editable=False)
    created_at = created()
    tick = whole("tick reached", "当前周期")
    turns = whole("commands taken", "已处理命令数", default=0)
    speed = whole("speed", "倍速", default=1)
    paused = models.BooleanField(label("paused", "已暂停"), default=False)
    jump_tick = models.BigIntegerField(null=True, editable=False)  # where a jump ends
    opening = models.BooleanField(default=False, editable=False)  # on its way to the morning peak
    # A script plays in it, on a timetable of its own. Its revisions are then only its source's.
    scripted = models.BooleanField(default=False, editable=False)
    shadow = models.BooleanField(default=False, editable=False)  # it follows a real line

    class Meta:
        verbose_name, verbose_name_plural = names("run", "runs", "运行记录")

    def __str__(self) -> str:
        return f"{self.twin_id} #{self.pk}"

    @property
    def date(self) -> datetime.date:
        return self.first_date + datetime.timedelta(self.day)


class DayPlan(models.Model):
    """The timetable that a twin's engine runs today, as JSON."""

    twin_id = models.SlugField(primary_key=True)
    timetable = models.TextField()


class Checkpoint(models.Model):
    """The engine's state after the first `turns` commands of a run."""

    class Kind(models.TextChoices):
        DAY_START = "day_start"
        LATEST = "latest"

    run = models.ForeignKey(Run, models.CASCADE, related_name="checkpoints")
    kind = models.CharField(choices=Kind)
    turns = models.BigIntegerField()
    data = models.BinaryField()
    script = models.BinaryField(null=True)  # the state of what plays in a sandbox, or of a shadow

    class Meta:
        constraints = (models.UniqueConstraint(fields=("run", "kind"), name="checkpoint_kind"),)


class Result(models.TextChoices):
    PENDING = "pending", label("pending", "待执行")
    APPLIED = "applied", label("applied", "已执行")
    REFUSED = "refused", label("refused by the twin", "被拒绝")
    FORBIDDEN = "forbidden", label("not this role's", "无权限")
    UNCONFIRMED = "unconfirmed", label("awaiting confirmation", "待确认")
    EXPIRED = "expired", label("not confirmed in time", "确认超时")
    MISMATCHED = "mismatched", label("wrong or used confirmation", "确认码无效")
    DROPPED = "dropped", label("dropped at a fresh start", "因重新开始而作废")
    FAILED = "failed", label("failed in the engine", "引擎出错")


class Channel(models.TextChoices):
    REST = "rest", "REST"
    WEBSOCKET = "websocket", "WebSocket"


class CommandRecord(models.Model):
    """A command from before it is acknowledged: the queue, the replay log and the audit.

    One that the calendar gave has no user, role or channel.
    """

    twin = models.ForeignKey(LiveTwin, models.PROTECT, verbose_name=label("twin", "孪生体"))
    user = models.ForeignKey(User, models.PROTECT, null=True, verbose_name=label("user", "用户"))
    role = choice("role", "角色", Role, ROLES_IN_CHINESE)
    created_at = created()
    body = models.JSONField(label("command", "命令"))
    idempotency_key = models.CharField(null=True, editable=False)
    channel = text("channel", "通道", choices=Channel, blank=True)
    safety = models.BooleanField(label("safety-related", "安全相关"), default=False)
    confirmation = models.CharField(null=True, editable=False)  # of use only to the same user
    confirmed_at = models.DateTimeField(label("confirmed", "确认时间"), null=True)
    result = text("result", "结果", choices=Result, default=Result.PENDING)
    blocker = text("blocker", "阻碍原因", blank=True)
    subject = text("subject", "阻碍对象", blank=True)
    train = text("train in the way", "阻碍列车", blank=True)
    problems = models.JSONField(default=list, editable=False)
    run = models.ForeignKey(Run, models.PROTECT, null=True, verbose_name=label("run", "运行记录"))
    tick = whole("tick", "周期", null=True)
    day = whole("service day", "运营日", null=True)
    t = number("second of the day", "当日秒数", null=True)
    # Its place among the commands that the run's engine took. Ids can commit out of order.
    turn = models.BigIntegerField(null=True, editable=False)

    class Meta:
        verbose_name, verbose_name_plural = names("command", "commands", "命令记录")
        constraints = (
            models.UniqueConstraint(
                fields=("twin", "user", "idempotency_key"), name="command_idempotency"
            ),
            models.UniqueConstraint(fields=("run", "turn"), name="command_turn"),
            models.UniqueConstraint(fields=("confirmation",), name="command_confirmation"),
        )
        indexes = (
            models.Index(
                fields=("twin", "id"), condition=models.Q(result="pending"), name="command_pending"
            ),
            models.Index(
                fields=("twin",),
                condition=models.Q(result="unconfirmed"),
                name="command_unconfirmed",
            ),
        )

    def __str__(self) -> str:
        return f"{self.body['kind']} #{self.pk}"

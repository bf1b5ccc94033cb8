"""None of these rows is pruned. A field that ends in `_s` and names a moment is by the twin's
calendar, in seconds since 1970.
"""

from __future__ import annotations

from typing import Any, get_args

from django.db import models

from backend.accounts.models import User
from backend.core.columns import choice, created, number, text, whole
from backend.core.labels import label, names
from backend.live.models import LiveTwin, Run
from twin.kernel.state import TICKS_PER_S
from twin.maintenance.periods import midnight_s
from twin.maintenance.reliability import Span
from twin.maintenance.report import Origin, State
from twin.maintenance.words import WORDS

UNFINISHED: tuple[State, ...] = "open", "assigned", "working"
_IN_CHINESE = {key: chinese for key, (_, chinese) in WORDS.items()}


class Books(models.Model):
    """Of one monitored twin. Whoever writes in them locks this row first."""

    twin = models.OneToOneField(LiveTwin, models.CASCADE, primary_key=True)
    cycles = models.JSONField(default=dict)  # of each asset over all stints, at the last review

    def __str__(self) -> str:
        return self.twin_id


def _books(related_name: str) -> models.ForeignKey[Books, Books]:
    return models.ForeignKey(
        Books, models.CASCADE, related_name=related_name, verbose_name=label("twin", "孪生体")
    )


def _user(english: str, chinese: str) -> models.ForeignKey[User | None, User | None]:
    return models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", verbose_name=label(english, chinese)
    )


def _version() -> models.BigIntegerField[int, int]:
    return models.BigIntegerField(default=1, editable=False)


class Stint(models.Model):
    """A twin's time from one fresh start to the next. A jump back gives it another run."""

    books = _books("stints")
    run = models.OneToOneField(Run, models.CASCADE, related_name="+")
    first_tick = models.BigIntegerField()
    earlier_run_s = models.FloatField()  # how long the twin had run before
    earlier_cycles = models.JSONField()

    def time_s(self, tick: int) -> float:
        return midnight_s(self.run.first_date) + tick / TICKS_PER_S

    @property
    def now_s(self) -> float:
        return self.time_s(self.run.tick)

    @property
    def ran(self) -> Span:
        return Span(self.time_s(self.first_tick), self.now_s)

    @property
    def run_s(self) -> float:
        """How long the twin has run in all."""
        return self.earlier_run_s + (self.run.tick - self.first_tick) / TICKS_PER_S


class FaultRecord(models.Model):
    """A fault of an asset. The engine numbers those of the radio apart from the others."""

    stint = models.ForeignKey(Stint, models.CASCADE, related_name="faults", editable=False)
    command = text("kind", "类型")
    fault = whole("number", "编号")
    asset = text("asset", "设备")
    start_tick = whole("first tick", "起始周期")
    end_tick = whole("last tick", "结束周期", null=True)

    class Meta:
        verbose_name, verbose_name_plural = names("fault", "faults", "故障记录")
        constraints = (
            models.UniqueConstraint(fields=("stint", "command", "fault"), name="fault_of_stint"),
        )

    def __str__(self) -> str:
        return f"{self.asset} #{self.fault}"

    @property
    def span(self) -> Span:
        ticks = (tick for tick in (self.start_tick, self.end_tick) if tick is not None)
        return Span(*map(self.stint.time_s, ticks))


class InspectionPlan(models.Model):
    """For every asset of a type. It comes due by whichever interval ends first."""

    books = _books("plans")
    name = text("name", "名称")
    name_zh = text("name in Chinese", "中文名称", blank=True)
    asset_type = text("type of asset", "设备类型")
    every_days = number("days between", "周期（天）", null=True)
    every_cycles = models.BigIntegerField(label("cycles between", "周期（动作次数）"), null=True)
    active = models.BooleanField(label("in use", "启用"), default=True)
    version = _version()
    changed_by = _user("changed by", "修改人")

    class Meta:
        verbose_name, verbose_name_plural = names("inspection plan", "inspection plans", "检修计划")

    def __str__(self) -> str:
        return self.name


class Countdown(models.Model):
    """From when an asset's next inspection counts, by `Stint.run_s` and by `Books.cycles`."""

    plan = models.ForeignKey(InspectionPlan, models.CASCADE, related_name="countdowns")
    asset = models.CharField()
    from_run_s = models.FloatField()
    from_cycles = models.BigIntegerField()
    put_off_until_run_s = models.FloatField(default=0)
    done_s = models.FloatField(null=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("plan", "asset"), name="countdown_of"),)


class WorkOrder(models.Model):
    """`version` counts the steps that change what a user may do next. `cause` is also the reason
    for cancelling.
    """

    books = _books("orders")
    origin = choice("origin", "来源", get_args(Origin), _IN_CHINESE)
    asset = text("asset", "设备", blank=True)
    plan = models.ForeignKey(InspectionPlan, models.CASCADE, null=True, editable=False)
    title = text("title", "标题", blank=True)
    priority = whole("priority", "优先级")
    state = choice("state", "状态", get_args(State), _IN_CHINESE)
    assignee = _user("assigned to", "负责人")
    cause = models.TextField(label("cause", "原因"), blank=True)
    remedy = models.TextField(label("remedy", "处理措施"), blank=True)
    opened_s = models.FloatField(editable=False)
    finished_s = models.FloatField(null=True, editable=False)
    created_at = created()
    version = _version()
    changed_by = _user("changed by", "修改人")

    class Meta:
        verbose_name, verbose_name_plural = names("work order", "work orders", "工单")
        indexes = (models.Index(fields=("books", "state"), name="order_state"),)

    def __str__(self) -> str:
        return f"#{self.pk} {self.title or self.asset}"


class OrderAlarm(models.Model):
    """An alarm that an order answers, and the asset that it blames, if it opened the order.

    It is `undone` once a jump back has gone to before its end.
    """

    order = models.ForeignKey(WorkOrder, models.CASCADE, related_name="alarms")
    stint = models.ForeignKey(Stint, models.CASCADE, related_name="alarms")
    asset = models.CharField(blank=True)
    code = models.CharField()
    subject = models.CharField()
    params = models.JSONField()
    day = models.BigIntegerField()
    t = models.FloatField()
    end_tick = models.BigIntegerField(null=True)
    undone = models.BooleanField(default=False)

    class Meta:
        indexes = (
            models.Index(fields=("stint",), condition=models.Q(end_tick=None), name="alarm_lasts"),
        )


class Spare(models.Model):
    books = _books("spares")
    code = text("code", "编码")
    name = text("name", "名称")
    name_zh = text("name in Chinese", "中文名称", blank=True)
    quantity = whole("in stock", "库存")
    minimum = whole("minimum", "最低库存")
    version = _version()
    changed_by = _user("changed by", "修改人")

    class Meta:
        verbose_name, verbose_name_plural = names("spare part", "spare parts", "备件")
        constraints = (
            models.UniqueConstraint(fields=("books", "code"), name="spare_code"),
            models.CheckConstraint(condition=models.Q(quantity__gte=0), name="spare_in_stock"),
        )

    def __str__(self) -> str:
        return self.code


class SpareUse(models.Model):
    order = models.ForeignKey(WorkOrder, models.CASCADE, related_name="uses")
    spare = models.ForeignKey(Spare, models.CASCADE, related_name="+")
    quantity = models.BigIntegerField()
    used_s = models.FloatField()


class Step(models.TextChoices):
    NOTE = "note", label("note", "记录")
    HANDOVER = "handover", label("handover", "交班")
    TAKEOVER = "takeover", label("takeover", "接班")
    STOCK = "stock", label("stock", "出入库")
    PLAN = "plan", label("plan changed", "计划变更")
    OPENED = "opened", label("opened", "新建")
    ASSIGNED = "assigned", label("assigned", "派工")
    STARTED = "started", label("started", "开工")
    REPAIRED = "repaired", label("repaired", "修复")
    CLOSED = "closed", label("closed", "完工")
    CANCELLED = "cancelled", label("cancelled", "取消")
    REOPENED = "reopened", label("reopened", "重新打开")
    ALARM = "alarm", label("alarm", "报警")
    ALARM_ENDED = "alarm_ended", label("alarm ended", "报警恢复")
    REWOUND = "rewound", label("twin rewound", "时间回退")
    TRAIN_OUT = "train_out", label("train taken out", "列车扣修")
    TRAIN_BACK = "train_back", label("train given back", "列车交付")


class LogEntry(models.Model):
    """A line of the shift log. Those with an order are that order's steps."""

    books = _books("entries")
    order = models.ForeignKey(
        WorkOrder,
        models.CASCADE,
        null=True,
        related_name="steps",
        verbose_name=label("work order", "工单"),
    )
    step = text("step", "类型", choices=Step)
    user = _user("user", "用户")
    remark = models.TextField(label("text", "内容"), blank=True)
    details: models.JSONField[Any, Any] = models.JSONField(label("details", "详情"), default=dict)
    at_s = models.FloatField(editable=False)
    created_at = created()

    class Meta:
        verbose_name, verbose_name_plural = names("log entry", "shift log", "值班日志")

    def __str__(self) -> str:
        return f"{self.step} #{self.pk}"

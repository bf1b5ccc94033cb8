from __future__ import annotations

from django.db import models

from backend.accounts.models import User
from backend.core.columns import created, number, text, whole
from backend.core.jobs import Job
from backend.core.labels import label, names
from backend.lines.models import LineRevision, OfLine
from backend.plans.models import Timetable


def _author() -> models.ForeignKey[User, User]:
    return models.ForeignKey(
        User, models.PROTECT, related_name="+", verbose_name=label("by", "创建人")
    )


class StoredDemand(OfLine):
    """It never changes. A deleted one stays as `discarded`, since logged commands name it."""

    name = text("name", "名称")
    passengers = number("passengers", "人数")
    rows = whole("rows", "行数")
    pattern = models.TextField(editable=False)  # JSON
    flows = models.TextField(editable=False)  # JSON
    created_at = created()
    created_by = _author()
    discarded = models.BooleanField(label("deleted", "已删除"), default=False)

    class Meta:
        default_related_name = "demands"
        ordering = ("-pk",)
        verbose_name, verbose_name_plural = names("demand", "demands", "客流需求")

    def __str__(self) -> str:
        return self.name


class Proposal(OfLine, Job):
    """A job. `inputs` holds what it starts from, until it ends. All long text is JSON."""

    line_revision = models.ForeignKey(LineRevision, models.PROTECT, related_name="+")
    kind = text("goal", "目标")
    base = text("timetable", "原时刻表")
    demand = text("demand", "客流需求", blank=True)
    created_by = _author()
    inputs = models.TextField(editable=False)
    report = models.TextField(default="null", editable=False)
    draft = models.ForeignKey(
        Timetable, models.SET_NULL, null=True, related_name="+", verbose_name=label("draft", "草稿")
    )

    class Meta:
        default_related_name = "proposals"
        ordering = ("-pk",)
        verbose_name, verbose_name_plural = names("proposal", "proposals", "运能调整方案")

    def __str__(self) -> str:
        return f"{self.kind} #{self.pk}"

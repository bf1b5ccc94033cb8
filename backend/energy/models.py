from django.db import models

from backend.accounts.models import User
from backend.core.columns import text
from backend.core.jobs import Job
from backend.core.labels import label, names
from backend.lines.models import LineRevision, OfLine
from backend.plans.models import Timetable


class Optimisation(OfLine, Job):
    """A job. `inputs` holds what it starts from, until it ends. All long text is JSON."""

    line_revision = models.ForeignKey(LineRevision, models.PROTECT, related_name="+")
    base = text("timetable", "原时刻表")
    demand = text("demand", "客流需求", blank=True)
    created_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", verbose_name=label("asked by", "发起人")
    )
    wishes = models.TextField(editable=False)
    inputs = models.TextField(editable=False)
    saving = models.TextField(default="null", editable=False)
    draft = models.ForeignKey(
        Timetable, models.SET_NULL, null=True, related_name="+", verbose_name=label("draft", "草稿")
    )

    class Meta:
        default_related_name = "optimisations"
        ordering = ("-pk",)
        verbose_name, verbose_name_plural = names(
            "energy optimisation", "energy optimisations", "节能优化"
        )

    def __str__(self) -> str:
        return f"{self.base} #{self.pk}"

from django.db import models

from backend.accounts.models import User
from backend.core.jobs import Job
from backend.lines.models import LineRevision
from backend.plans.models import TimetableRevision


class DrillFile(models.Model):
    """An instructor's drill as TOML, with any mistakes. Each change raises its `version`."""

    text = models.TextField()
    version = models.BigIntegerField(default=1)
    changed_by = models.CharField()
    changed_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ("pk",)


class DrillRehearsal(Job):
    """A job that plays a drill's responses. The timetable is for a drill without a site."""

    line_revision = models.ForeignKey(LineRevision, models.PROTECT, related_name="+")
    timetable_revision = models.ForeignKey(TimetableRevision, models.PROTECT, related_name="+")
    created_by = models.ForeignKey(User, models.CASCADE, related_name="+")
    text = models.TextField()
    played = models.TextField(default="[]")  # JSON

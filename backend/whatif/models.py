"""All text here is JSON, but for the names."""

from django.db import models

from backend.accounts.models import User
from backend.core.columns import created
from backend.core.jobs import Job
from backend.lines.models import LineRevision
from backend.live.models import Sandbox


class Origin(models.Model):
    """A copy of one moment of the twin `twin_id`. It outlasts that twin and its recording."""

    twin_id = models.SlugField(db_index=False)
    source = models.SlugField()  # the monitored twin from which that one descends, or itself
    run = models.BigIntegerField()
    day = models.BigIntegerField()
    t = models.FloatField()
    date = models.DateField()
    line_revision = models.ForeignKey(LineRevision, models.PROTECT, related_name="+")
    plan = models.JSONField()  # the columns of a run that say which timetables it is on
    checkpoint = models.BinaryField()
    calls = models.TextField()  # the day's actual running so far
    steps = models.TextField()  # that a forked fork still had to give
    created_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created_at = created()


class StoredOption(models.Model):
    """`trips` are those of the option's draft, as it was when the option was given."""

    option = models.TextField()
    timetable_name = models.CharField(default="")
    trips = models.TextField(default="")

    class Meta:
        abstract = True


class Fork(StoredOption):
    sandbox = models.OneToOneField(Sandbox, models.CASCADE, primary_key=True)
    origin = models.ForeignKey(Origin, models.PROTECT, related_name="forks")


class Comparison(models.Model):
    origin = models.ForeignKey(Origin, models.PROTECT, related_name="comparisons")
    seconds = models.BigIntegerField()
    owner = models.ForeignKey(User, models.CASCADE, related_name="+")
    created_at = created()


class Trial(StoredOption, Job):
    """One option of a comparison, as a job. Number 0 changes nothing."""

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="trials")
    number = models.SmallIntegerField()
    outcome = models.TextField(default="null")

    class Meta:
        ordering = ("number",)

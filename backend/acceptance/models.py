from django.db import models

from backend.accounts.models import User
from backend.core.jobs import Job
from backend.lines.models import LineRevision
from backend.plans.models import TimetableRevision


class ScenarioFile(models.Model):
    """A user's own scenario, as it was uploaded. Another of the same name takes its place."""

    owner = models.ForeignKey(User, models.CASCADE, related_name="+")
    name = models.CharField()
    data = models.BinaryField()
    changed_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("owner", "name"), name="scenario_file"),)


class AcceptanceRun(Job):
    """A job that runs the `tests` with these keys. The timetable is for cases without a site."""

    line_revision = models.ForeignKey(LineRevision, models.PROTECT, related_name="+")
    timetable_revision = models.ForeignKey(TimetableRevision, models.PROTECT, related_name="+")
    created_by = models.ForeignKey(User, models.CASCADE, related_name="+")
    tests = models.JSONField()
    controls = models.BooleanField()

    class Meta:
        ordering = ("-pk",)


class TestOutcome(models.Model):
    """`result` is the whole TestResult, as JSON of the version `format`."""

    __test__ = False
    FORMAT = 1

    run = models.ForeignKey(AcceptanceRun, models.CASCADE, related_name="outcomes", db_index=False)
    test = models.CharField()
    passed = models.BooleanField(null=True)
    control_failed = models.BooleanField(null=True)
    format = models.SmallIntegerField(default=FORMAT)
    result = models.TextField()

    class Meta:
        ordering = ("pk",)
        constraints = (models.UniqueConstraint(fields=("run", "test"), name="test_outcome"),)

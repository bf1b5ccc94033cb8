from django.db import models

from backend.live.models import Run


class Condition(models.Model):
    """A run's newest `ConditionReport`, as JSON."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="+")
    report = models.TextField()


class StoredRound(models.Model):
    """The readings of all gauges at one tick: for each, its value and the expected one."""

    run = models.ForeignKey(Run, models.CASCADE, db_index=False, related_name="+")
    tick = models.BigIntegerField()
    readings = models.BinaryField()
    recorded_at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        indexes = (models.Index(fields=("run", "tick"), name="round_of_run"),)

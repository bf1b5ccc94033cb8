from django.db import models

from backend.accounts.models import User
from backend.core.columns import created
from backend.core.jobs import Job


class Sweep(models.Model):
    """It has its own copy of all that it runs on, in `study`. All long text is JSON."""

    line = models.CharField()  # its id; one from a file need not be stored
    design = models.TextField()
    study = models.TextField()
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    created_at = created()

    class Meta:
        ordering = ("-pk",)


class Piece(Job):
    """One point of a sweep, as a job. `row` is its result, as JSON."""

    sweep = models.ForeignKey(Sweep, models.CASCADE, related_name="pieces")
    number = models.SmallIntegerField()
    losses = models.SmallIntegerField(default=0)  # how often its worker was lost
    worker = models.CharField(default="")  # the last that took it
    row = models.TextField(default="")

    class Meta:
        ordering = ("number", "sweep_id")  # so that sweeps take turns
        indexes = (models.Index(fields=("state", "number", "sweep"), name="piece_next"),)

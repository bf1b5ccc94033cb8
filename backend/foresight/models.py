from django.db import models

from backend.accounts.models import User
from backend.core.jobs import Job
from backend.live.models import CommandRecord, LiveTwin


class Outlook(models.Model):
    """A twin's newest forecast, and the ends that its dispatchers have stated."""

    twin = models.OneToOneField(LiveTwin, models.CASCADE, primary_key=True, related_name="+")
    stated = models.JSONField(default=dict)  # a cause's key, and the tick at which it will end
    stated_in = models.BigIntegerField(null=True)  # the run
    revision = models.BigIntegerField(default=0)  # grows with each change of the ends or the steps
    read_at = models.DateTimeField(null=True)  # a sandbox is forecast only while it is read
    tried_at = models.DateTimeField(null=True)
    mark = models.TextField(default="")  # of the state that was last tried
    tick = models.BigIntegerField(default=0)  # and its time
    run_id = models.BigIntegerField(null=True)  # of the forecast
    plan = models.BigIntegerField(default=0)
    forecast = models.TextField(default="null")  # JSON


class AdviceJob(Job):
    """The columns from `run_id` to `revision` are the state that it was made from."""

    twin = models.ForeignKey(LiveTwin, models.CASCADE, related_name="+")
    asked_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    run_id = models.BigIntegerField()
    tick = models.BigIntegerField()
    turns = models.BigIntegerField()
    alarms = models.JSONField()
    revision = models.BigIntegerField()
    report = models.TextField(default="null")  # JSON
    too_late_tick = models.BigIntegerField(null=True)  # for a step of its best option
    applied = models.IntegerField(null=True)  # the index of an option


class StepState(models.TextChoices):
    WAITING = "waiting"
    GIVEN = "given"
    CANCELLED = "cancelled"
    DROPPED = "dropped"  # what it would end never began, or the twin was started afresh


class Step(models.Model):
    """A command of applied advice. It is due at `tick`, or once the causes `awaits` have ended."""

    twin = models.ForeignKey(LiveTwin, models.CASCADE, related_name="+")
    advice = models.ForeignKey(AdviceJob, models.CASCADE, related_name="steps")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    role = models.CharField()
    body = models.JSONField()
    tick = models.BigIntegerField(null=True)
    awaits = models.JSONField(default=list)
    ends = models.ForeignKey("self", models.CASCADE, null=True, related_name="+")
    state = models.CharField(choices=StepState, default=StepState.WAITING)
    command = models.OneToOneField(CommandRecord, models.SET_NULL, null=True, related_name="step")
    cancelled_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        indexes = (
            models.Index(
                fields=("twin",), condition=models.Q(state="waiting"), name="step_waiting"
            ),
        )

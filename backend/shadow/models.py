from django.db import models
from django.db.models.functions import Now

from backend.core.columns import created
from backend.live.models import Run


class Feed(models.Model):
    """The settings of the shadow twin with the same id, and what its ingest API has been sent."""

    MOST = 2  # in the whole installation; they share the live worker with the demo

    id = models.SlugField(primary_key=True)
    stale_s = models.FloatField()
    accuracy_m = models.FloatField()
    created_at = created()
    gate = models.JSONField(default=dict)  # a TimeGate
    heard_at = models.DateTimeField(null=True)
    accepted = models.BigIntegerField(default=0)
    rejected = models.BigIntegerField(default=0)
    problems = models.TextField(default="[]")  # JSON: the last that there were


class Delivery(models.Model):
    """A checked batch. It waits for the worker, and then stays until a checkpoint holds it."""

    feed = models.ForeignKey(Feed, models.CASCADE)
    received_at = models.DateTimeField(db_default=Now())
    data = models.BinaryField()
    # Once taken: it was the run's batch `number`, at `tick`, after `turns` commands.
    run = models.ForeignKey(Run, models.CASCADE, null=True, db_index=False)
    number = models.BigIntegerField(default=0)
    tick = models.BigIntegerField(default=0)
    turns = models.BigIntegerField(default=0)

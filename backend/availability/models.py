from django.db import models
from django.db.models.functions import Now

from backend.accounts.models import User
from backend.core.columns import created


class Worker(models.Model):
    """A process that runs monitored twins. Its id also names its queue and its connections."""

    id = models.CharField(primary_key=True)
    name = models.CharField()
    pid = models.IntegerField()  # on its own host
    started_at = models.DateTimeField(db_default=Now())
    seen_at = models.DateTimeField(db_default=Now())
    steady = models.BooleanField(default=True)  # no heartbeat of late has been missed
    warm = models.JSONField(default=list)  # the twins for which it has an engine ready


class Receipt(models.Model):
    """The answer to an upload that came with an `Idempotency-Key`."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    key = models.CharField()
    digest = models.CharField()  # of the request
    status = models.SmallIntegerField()
    body = models.BinaryField()
    created_at = created()

    class Meta:
        constraints = (models.UniqueConstraint(fields=("user", "key"), name="receipt_key"),)

from django.db import models
from django.db.models.functions import Now

from backend.accounts.models import User
from backend.core.columns import created
from backend.live.models import Run

FORMAT = 1  # of a recording's pieces


class Recording(models.Model):
    """What was recorded of one service day of a run. An incident's has no run."""

    run = models.ForeignKey(Run, models.CASCADE, null=True, db_index=False)
    day = models.BigIntegerField()
    date = models.DateField()
    format = models.SmallIntegerField(default=FORMAT)
    spans = models.JSONField(default=list)  # the first and last second of each unbroken stretch
    plan = models.BigIntegerField(null=True)  # the last that was recorded
    news = models.JSONField(null=True)  # of the last frame; a change is recorded at once
    kept_t = models.FloatField(null=True)  # of the last checkpoint
    size = models.BigIntegerField(default=0)  # bytes of pieces and checkpoints
    hurried_size = models.BigIntegerField(default=0)  # those written while the clock ran fast
    written_at = models.DateTimeField(db_default=Now())

    class Meta:
        constraints = (models.UniqueConstraint(fields=("run", "day"), name="recording_of_day"),)


class Stream(models.TextChoices):
    FRAMES = "frames"
    NETWORK = "network"
    PLAN = "plan"


class Piece(models.Model):
    """Some entries of a stream. It unpacks only after those before it, back to one that `opens`."""

    recording = models.ForeignKey(Recording, models.CASCADE, db_index=False)
    t = models.FloatField()  # of its first entry
    opens = models.BooleanField()
    stream = models.CharField(choices=Stream)
    data = models.BinaryField()

    class Meta:
        indexes = (models.Index(fields=("recording", "stream", "t"), name="piece_at"),)


class KeptCheckpoint(models.Model):
    """The engine at second `t`, after the first `turns` commands of its run."""

    recording = models.ForeignKey(Recording, models.CASCADE)
    t = models.FloatField()
    turns = models.BigIntegerField()
    data = models.BinaryField()
    script = models.BinaryField(null=True)


class Incident(models.Model):
    """A stretch of a recording with all else that replay needs. It stays until it is deleted."""

    recording = models.OneToOneField(Recording, models.CASCADE)
    name = models.CharField()
    line_name = models.CharField()
    line_name_zh = models.CharField()
    owner = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = created()
    dossier = models.BinaryField()  # packed JSON

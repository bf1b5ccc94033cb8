from django.db import models

from backend.core.columns import number, text, whole
from backend.core.labels import label, names
from backend.live.models import Run


class EventRecord(models.Model):
    run = models.ForeignKey(Run, models.CASCADE, verbose_name=label("run", "运行记录"))
    day = whole("service day", "运营日")
    t = number("second of the day", "当日秒数")
    kind = text("kind", "类型")
    params = models.JSONField(label("parameters", "参数"))
    recorded_at = models.DateTimeField(
        label("recorded", "记录时间"), auto_now_add=True, db_index=True
    )

    class Meta:
        verbose_name, verbose_name_plural = names("event", "events", "事件")

    def __str__(self) -> str:
        return f"{self.kind} #{self.pk}"


class AlarmRecord(models.Model):
    """The life of one alarm. Each later step is null, or its `day`, `t` and `by`."""

    run = models.ForeignKey(Run, models.CASCADE, db_index=False)
    alarm = models.BigIntegerField()  # the engine's number for it
    root = models.BigIntegerField(null=True)
    code = models.CharField()
    level = models.SmallIntegerField()
    subject = models.CharField()
    params = models.JSONField()
    day = models.BigIntegerField()
    t = models.FloatField()
    acknowledged = models.JSONField(null=True)
    shelved = models.JSONField(null=True)
    cleared = models.JSONField(null=True)
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("run", "alarm"), name="alarm_of_run"),)


class NetworkSample(models.Model):
    """A minute of one radio network. There are so many that they are kept apart from the events."""

    run = models.ForeignKey(Run, models.CASCADE, db_index=False)
    day = models.BigIntegerField()
    t = models.FloatField()
    params = models.JSONField()
    recorded_at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        indexes = (models.Index(fields=("run", "day", "t"), name="network_sample_since"),)


class ActualCall(models.Model):
    """A call of one of a day's trips, as it was run. `t` is when its last time became known."""

    run = models.ForeignKey(Run, models.CASCADE, db_index=False)
    day = models.BigIntegerField(default=0)
    trip = models.CharField()
    call = models.IntegerField()
    station = models.CharField()
    arrival_s = models.FloatField(null=True)
    departure_s = models.FloatField(null=True)
    t = models.FloatField()

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("run", "day", "trip", "call"), name="actual_call"),
        )
        indexes = (models.Index(fields=("run", "day", "t"), name="actual_call_since"),)

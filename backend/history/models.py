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

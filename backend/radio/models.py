"""Samples that were measured on a real network. Nothing simulated is stored here."""

from django.db import models

from backend.accounts.models import User
from backend.core.columns import created, number, text
from backend.core.labels import label, names
from backend.lines.models import OfLine


class Batch(OfLine):
    """One upload, or the single samples of one day."""

    name = text("name", "名称")
    key = models.CharField(editable=False)  # a digest of the upload's samples, or the day
    created_at = created()
    created_by = models.ForeignKey(
        User, models.SET_NULL, null=True, verbose_name=label("created by", "创建人")
    )

    class Meta:
        default_related_name = "measured_batches"
        verbose_name, verbose_name_plural = names(
            "batch of measured samples", "batches of measured samples", "实测批次"
        )
        constraints = (models.UniqueConstraint("line", "key", name="batch_key"),)

    def __str__(self) -> str:
        return self.name


class Measurement(models.Model):
    batch = models.ForeignKey(
        Batch, models.CASCADE, db_index=False, verbose_name=label("batch", "批次")
    )
    time = models.DateTimeField(label("time", "时间"))
    km = number("chainage (km)", "里程（km）")
    cell = text("cell", "小区")
    rsrp_dbm = number("measured RSRP (dBm)", "实测 RSRP（dBm）", null=True)
    sinr_db = number("measured SINR (dB)", "实测 SINR（dB）", null=True)
    delay_ms = number("measured delay (ms)", "实测时延（ms）", null=True)

    class Meta:
        default_related_name = "samples"
        verbose_name, verbose_name_plural = names("measured sample", "measured samples", "实测样本")
        indexes = (models.Index(fields=("batch", "time"), name="measurement_time"),)

    def __str__(self) -> str:
        return f"{self.cell} km {self.km}"

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from backend.core.admin import RecordAdmin
from backend.core.labels import label
from backend.radio.models import Batch, Measurement


@admin.register(Batch)
class BatchAdmin(RecordAdmin):
    """What was measured is never edited, but a whole batch can be deleted."""

    list_display = fields = ("name", "line", "sample_list", "created_at", "created_by")
    list_filter = ("line",)
    search_fields = ("name",)

    @admin.display(description=label("samples", "样本数"))
    def sample_list(self, batch: Batch) -> str:
        url = reverse("admin:radio_measurement_changelist")
        count = Measurement.objects.filter(batch=batch).count()
        return format_html('<a href="{}?batch__id__exact={}">{}</a>', url, batch.pk, count)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("radio.delete_batch")

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Counts the samples, where Django would list each one."""
        counts = {
            Batch._meta.verbose_name_plural: len(objs),
            Measurement._meta.verbose_name_plural: Measurement.objects.filter(
                batch__in=objs
            ).count(),
        }
        return [str(batch) for batch in objs], counts, set(), []


@admin.register(Measurement)
class MeasurementAdmin(RecordAdmin):
    list_display = ("time", "km", "cell", "rsrp_dbm", "sinr_db", "delay_ms", "batch")
    list_filter = ("batch",)
    search_fields = ("cell",)

from django.contrib import admin

from backend.core.admin import RecordAdmin
from backend.core.labels import label
from backend.history.models import EventRecord
from twin.timetable import clock_text


@admin.register(EventRecord)
class EventAdmin(RecordAdmin):
    list_display = ("run", "day", "time", "kind", "params")
    list_filter = ("kind",)
    search_fields = ("params",)

    @admin.display(description=label("time", "时刻"))
    def time(self, event: EventRecord) -> str:
        return clock_text(event.t)

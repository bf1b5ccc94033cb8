"""The books can be read here. They are written on their page, which logs each change."""

from typing import Any

from django.contrib import admin

from backend.core.admin import RecordAdmin
from backend.core.labels import label
from backend.maintenance.models import FaultRecord, InspectionPlan, LogEntry, Spare, WorkOrder
from twin.maintenance.periods import moment


@admin.register(WorkOrder)
class WorkOrderAdmin(RecordAdmin):
    list_display = ("id", "books", "origin", "asset", "title", "priority", "state", "assignee")
    list_filter = ("books", "state", "origin")
    list_select_related = ("books", "assignee")
    search_fields = ("asset", "title", "cause", "remedy")


@admin.register(LogEntry)
class LogEntryAdmin(RecordAdmin):
    list_display = ("created_at", "twin_time", "books", "step", "order", "user", "remark")
    list_filter = ("books", "step")
    list_select_related = ("books", "order", "user")
    search_fields = ("remark", "user__username")

    @admin.display(description=label("twin's time", "孪生体时间"))
    def twin_time(self, entry: Any) -> str:
        return str(moment(entry.at_s))


@admin.register(InspectionPlan)
class InspectionPlanAdmin(RecordAdmin):
    list_display = ("name", "books", "asset_type", "every_days", "every_cycles", "active")
    list_filter = ("books", "active")


@admin.register(Spare)
class SpareAdmin(RecordAdmin):
    list_display = ("code", "name", "books", "quantity", "minimum")
    list_filter = ("books",)
    search_fields = ("code", "name", "name_zh")


@admin.register(FaultRecord)
class FaultRecordAdmin(RecordAdmin):
    list_display = ("asset", "command", "fault", "start_tick", "end_tick")
    list_filter = ("stint__books", "command")
    search_fields = ("asset",)

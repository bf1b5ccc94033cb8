from __future__ import annotations

from typing import Any

from django.contrib import admin

from backend.core.admin import RecordAdmin
from backend.training.models import Seat, Session, TraineeResult


class SeatInline(admin.TabularInline[Any, Any]):
    model = Seat
    fields = ("trainee", "roles", "seen_at")


@admin.register(Session)
class SessionAdmin(RecordAdmin):
    list_display = ("__str__", "instructor", "started_at", "ended_at", "ending")
    fields = ("key", "instructor", "started_at", "ended_at", "ending", "rewinds", "comment")
    list_filter = ("key", "ending")
    inlines = (SeatInline,)


@admin.register(TraineeResult)
class ResultAdmin(RecordAdmin):
    list_display = ("trainee", "session", "roles", "percent", "passed", "attended")
    list_filter = ("passed", "session__key")
    search_fields = ("trainee__username",)

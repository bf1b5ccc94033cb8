import re
from typing import Any

from django import forms
from django.contrib import admin
from django.db import models
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from backend.core.admin import RecordAdmin, RevisingAdmin
from backend.core.labels import label
from backend.plans import store
from backend.plans.models import Call, Timetable, TimetableRevision, Trip
from twin.timetable import clock_text

NARROW = forms.TextInput({"size": 9})


class ClockField(forms.Field):
    """Seconds of the service day, shown as HH:MM:SS."""

    def prepare_value(self, value: Any) -> Any:
        return clock_text(value) if isinstance(value, int) else value

    def to_python(self, value: Any) -> int | None:
        if not value:
            return None
        if not (found := re.fullmatch(r"\s*(\d\d?):([0-5]\d)(?::([0-5]\d))?\s*", value)):
            raise forms.ValidationError(label("Write it as 25:10:30.", "请写成 25:10:30 的形式。"))
        hours, minutes, seconds = map(int, found.groups("0"))
        return hours * 3600 + minutes * 60 + seconds


class CallInline(admin.TabularInline[Call, Trip]):
    model = Call
    fields = ("station", "arrival_s", "departure_s", "position")
    extra = 1

    def formfield_for_dbfield(
        self, db_field: "models.Field[Any, Any]", request: HttpRequest, **options: Any
    ) -> forms.Field | None:
        if db_field.name.endswith("_s"):
            return ClockField(label=db_field.verbose_name, required=False, widget=NARROW)
        return super().formfield_for_dbfield(db_field, request, **options)


@admin.register(Timetable)
class TimetableAdmin(RevisingAdmin):
    revise = staticmethod(store.revise_timetable)
    list_display = ("name", "line", "trip_list")
    list_filter = ("line",)

    @admin.display(description=label("trips", "车次"))
    def trip_list(self, timetable: Timetable) -> str:
        url = f"{reverse('admin:plans_trip_changelist')}?timetable__id__exact={timetable.pk}"
        return format_html('<a href="{}">{}</a>', url, timetable.trips.count())


@admin.register(Trip)
class TripAdmin(RevisingAdmin):
    owner_field = "timetable"
    revise = staticmethod(store.revise_timetable)
    fields = ("timetable", "key", "service")
    inlines = (CallInline,)
    list_display = ("key", "service", "timetable")
    list_filter = ("timetable",)
    list_select_related = ("timetable__line",)
    search_fields = ("key", "service")


admin.site.register(TimetableRevision, RecordAdmin, list_display=("__str__", "created_at"))

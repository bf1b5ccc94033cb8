"""Drafts as rows. An edit here follows the same versions as one through the API."""

import re
from typing import Any, cast

from django import forms
from django.contrib import admin, messages
from django.db import models, transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from backend.accounts.models import User
from backend.core.admin import RecordAdmin, show_problems
from backend.core.bodies import MAX_NAME_LENGTH
from backend.core.labels import label
from backend.core.problems import Stale
from backend.lines.store import newest_revision_id, pinned_line
from backend.plans import drafts, revisions, trips
from backend.plans.models import (
    NAME_KEY,
    Call,
    DayType,
    Rehearsal,
    SpecialDate,
    Timetable,
    TimetableRevision,
    Trip,
)
from twin.errors import InputError
from twin.timetable import clock_text

NARROW = forms.TextInput({"size": 9})
CLOCK = re.compile(r"\s*([0-3]?\d|4[0-7]):([0-5]\d)(?::([0-5]\d))?\s*")


class ClockField(forms.Field):
    """Seconds of the service day, shown as HH:MM:SS."""

    def prepare_value(self, value: Any) -> Any:
        return clock_text(value) if isinstance(value, int) else value

    def to_python(self, value: Any) -> int | None:
        if not value:
            return None
        if not (found := CLOCK.fullmatch(value)):
            raise forms.ValidationError(label("Write it as 25:10:30.", "请写成 25:10:30 的形式。"))
        hours, minutes, seconds = map(int, found.groups("0"))
        return hours * 3600 + minutes * 60 + seconds


class VersionedForm(forms.ModelForm[Any]):
    """Carries the version that the page was opened at. The admin saves in a transaction."""

    opened_at = forms.IntegerField(widget=forms.HiddenInput, required=False, max_value=2**62)

    def lock_unchanged(self, draft: Timetable, keys: set[str]) -> Timetable:
        draft = drafts.locked(draft.pk)
        try:
            drafts.refuse_if_changed(draft, self.cleaned_data.get("opened_at") or 0, keys)
        except Stale as stale:
            raise forms.ValidationError(
                label(
                    f"{stale.by} changed this after you opened it. Open it again.",
                    f"此页打开后，{stale.by} 已修改此项。请重新打开。",
                )
            ) from None
        return draft


class TimetableForm(VersionedForm):
    name = forms.CharField(label=label("Name", "名称"), max_length=MAX_NAME_LENGTH)

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.initial["opened_at"] = self.instance.version

    def clean(self) -> None:
        if self.instance.pk:
            self.instance.version = self.lock_unchanged(self.instance, {NAME_KEY}).version


class TripForm(VersionedForm):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if self.instance.pk:
            self.initial["opened_at"] = self.instance.opened_at
        if isinstance(choice := self.fields.get("timetable"), forms.ModelChoiceField):
            choice.queryset = drafts.kept()

    def clean(self) -> None:
        trip, given = self.instance, self.cleaned_data
        for field in ("key", "service", "leader"):
            if fault := trips.id_fault(given.get(field, "")):
                self.add_error(field, fault)
        if given.get("how") != "virtual":
            given.update(leader="", join="", part="", joins="platform", parts="platform")
        elif given.get("leader") in ("", given.get("key")):
            self.add_error("leader", label("Give the trip in front.", "请填写前车的车次。"))
        if draft := trip.timetable if trip.pk else given.get("timetable"):
            trip.timetable = self.lock_unchanged(draft, {trip.key} if trip.pk else set())
            if draft.trips.filter(key=given.get("key")).exclude(pk=trip.pk).exists():
                self.add_error("key", label("Another trip has this id.", "该车次号已被使用。"))


class CallFormSet(forms.BaseInlineFormSet[Call, Trip, Any]):
    def clean(self) -> None:
        super().clean()
        if self.instance.timetable_id:
            line = pinned_line(newest_revision_id(self.instance.timetable.line))
            known = {None, *(station.id for station in line.stations)}
            for form in self.forms:
                given = getattr(form, "cleaned_data", {})
                if (name := given.get("station")) not in known and not given.get("DELETE"):
                    cause = label(f"The line has no station {name}.", f"线路上没有车站 {name}。")
                    form.add_error("station", cause)
        if self.instance.how == "virtual" and not any(self.errors):
            rows = (form.cleaned_data for form in self.forms)
            called = {row.get("station") for row in rows if not row.get("DELETE")}
            if not {self.instance.join, self.instance.part} <= called:
                raise forms.ValidationError(
                    label(
                        "It must call where it joins its leader and where they part.",
                        "编组站和解编站必须是该车次的停站。",
                    )
                )


class CallInline(admin.TabularInline[Call, Trip]):
    model = Call
    formset = CallFormSet
    fields = ("station", "arrival_s", "departure_s", "position")
    extra, min_num, max_num = 1, 2, trips.MAX_CALLS

    def get_formset(self, request: HttpRequest, obj: Any = None, **options: Any) -> Any:
        return super().get_formset(request, obj, validate_min=True, validate_max=True, **options)

    def formfield_for_dbfield(
        self, db_field: "models.Field[Any, Any]", request: HttpRequest, **options: Any
    ) -> forms.Field | None:
        if db_field.name.endswith("_s"):
            return ClockField(label=db_field.verbose_name, required=False, widget=NARROW)
        return super().formfield_for_dbfield(db_field, request, **options)


@admin.register(Timetable)
class TimetableAdmin(admin.ModelAdmin[Timetable]):
    form = TimetableForm
    fields = ("line", "name", "opened_at")
    list_display = ("name", "line", "trip_list", "version", "updated_at", "updated_by")
    list_filter = ("line",)
    actions = ("publish",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Timetable]:
        return drafts.kept().select_related("line", "updated_by")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["line"] if obj else []

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False  # the API deletes a draft without its revisions

    def save_model(self, request: HttpRequest, obj: Timetable, form: Any, change: bool) -> None:
        drafts.note_change(obj, {NAME_KEY}, cast(User, request.user))

    @admin.display(description=label("trips", "车次"))
    def trip_list(self, timetable: Timetable) -> str:
        url = f"{reverse('admin:plans_trip_changelist')}?timetable__id__exact={timetable.pk}"
        return format_html('<a href="{}">{}</a>', url, timetable.trips.count())

    @admin.action(description=label("Publish a revision", "发布新版本"), permissions=["change"])
    def publish(self, request: HttpRequest, chosen: QuerySet[Timetable]) -> None:
        for draft in chosen:
            refused = label(f"{draft} was not published:", f"{draft} 未发布：")
            try:
                revision = revisions.publish(draft, draft.version, "", cast(User, request.user))
            except InputError as error:
                show_problems(request, refused, error)
            except Stale as stale:
                messages.error(request, f"{refused} {stale}")
            else:
                messages.success(request, label(f"Published {revision}.", f"已发布 {revision}。"))


@admin.register(Trip)
class TripAdmin(admin.ModelAdmin[Trip]):
    form = TripForm
    fields = (
        "timetable",
        "key",
        "service",
        ("how", "leader"),
        ("join", "joins"),
        ("part", "parts"),
        "opened_at",
    )
    inlines = (CallInline,)
    list_display = ("key", "service", "how", "leader", "timetable")
    list_filter = ("timetable",)
    list_select_related = ("timetable__line",)
    search_fields = ("key", "service")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Trip]:
        """The version comes with the row, so it is never newer than what the page shows."""
        return Trip.objects.annotate(opened_at=models.F("timetable__version"))

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["timetable"] if obj else []

    def save_model(self, request: HttpRequest, obj: Trip, form: Any, change: bool) -> None:
        obj.save()
        old_key = form.initial.get("key") or obj.key
        keys = {obj.key, old_key}
        if old_key != obj.key:
            followers = obj.timetable.trips.filter(leader=old_key)
            keys.update(followers.values_list("key", flat=True))
            followers.update(leader=obj.key)
        drafts.note_change(obj.timetable, keys, cast(User, request.user))

    def delete_model(self, request: HttpRequest, obj: Trip) -> None:
        self.delete_queryset(request, Trip.objects.filter(pk=obj.pk))

    @transaction.atomic
    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Trip]) -> None:
        for draft_id in sorted(set(queryset.values_list("timetable", flat=True))):
            draft = drafts.locked(draft_id)
            keys = list(queryset.filter(timetable=draft).values_list("key", flat=True))
            drafts.edit(draft_id, draft.version, cast(User, request.user), delete=keys)
            if left := ", ".join(draft.trips.filter(leader__in=keys).values_list("key", flat=True)):
                warning = label(
                    f"These trips have lost their leader: {left}. Change their coupling.",
                    f"以下车次失去了前车：{left}。请修改其编组。",
                )
                messages.warning(request, warning)


@admin.register(TimetableRevision)
class RevisionAdmin(RecordAdmin):
    list_display = ("__str__", "timetable__line", "trip_count", "note", "created_at", "created_by")
    exclude = ("text",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[TimetableRevision]:
        return revisions.headings()


@admin.register(Rehearsal)
class RehearsalAdmin(RecordAdmin):
    list_display = ("__str__", "version", "state", "progress", "created_at", "created_by")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Rehearsal]:
        return Rehearsal.objects.defer("trips", "report")


admin.site.register(DayType, RecordAdmin, list_display=("name", "line", "revision", "weekdays"))
admin.site.register(SpecialDate, RecordAdmin, list_display=("date", "day_type"))

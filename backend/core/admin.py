"""Bases for the apps' admin pages."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import django_stubs_ext
from django.contrib import admin, messages
from django.db.models import Model, QuerySet
from django.http import HttpRequest

from backend.core.labels import label
from backend.core.revisions import Revision
from backend.core.rows import StructRow, defaults_of
from twin.errors import InputError

django_stubs_ext.monkeypatch()  # lets Django's classes take type arguments

MAX_PROBLEMS_SHOWN = 20


def show_problems(request: HttpRequest, heading: str, error: InputError) -> None:
    messages.warning(request, heading)
    for found in error.problems[:MAX_PROBLEMS_SHOWN]:
        messages.error(request, str(found))
    if (more := len(error.problems) - MAX_PROBLEMS_SHOWN) > 0:
        messages.error(request, label(f"And {more} more.", f"另有 {more} 处。"))


class RecordAdmin(admin.ModelAdmin[Any]):
    """Shows records that nobody edits."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class RevisingAdmin(admin.ModelAdmin[Any]):
    """Edits the rows of a line. After each change it tries to make a revision."""

    owner_field: str | None = None  # leads from a row to its line
    revise: Callable[[Any], Revision]

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        model: type[StructRow] = self.model
        return defaults_of(model) | super().get_changeform_initial_data(request)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        fixed = [self.owner_field] if obj and self.owner_field else []
        return [*fixed, *super().get_readonly_fields(request, obj)]

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        self._revise(request, [getattr(form.instance, self.owner_field or "", form.instance)])

    def delete_model(self, request: HttpRequest, obj: Model) -> None:
        self.delete_queryset(request, self.model._default_manager.filter(pk=obj.pk))

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> None:
        owners = {getattr(row, self.owner_field) for row in queryset} if self.owner_field else ()
        super().delete_queryset(request, queryset)
        self._revise(request, owners)

    def _revise(self, request: HttpRequest, owners: Iterable[Model]) -> None:
        for owner in owners:
            try:
                revision = self.revise(owner)
            except InputError as error:
                heading = label(
                    f"The change is saved, but {owner} gets no new revision until these are fixed:",
                    f"修改已保存，但须先解决以下问题，{owner} 才会生成新版本：",
                )
                show_problems(request, heading, error)
            else:
                news = label(f"The newest revision is {revision}.", f"最新版本为 {revision}。")
                messages.info(request, news)

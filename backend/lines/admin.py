from typing import Any

from django import forms
from django.apps import apps
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html, format_html_join

from backend.core.admin import RecordAdmin, RevisingAdmin, show_problems
from backend.core.columns import NestedField
from backend.core.downloads import download
from backend.core.labels import label
from backend.lines import store
from backend.lines.models import Line, LineDraft, LineRevision, Part
from twin.errors import InputError
from twin.formats.linefile import parse_line

PARTS = [model for model in apps.get_models() if issubclass(model, Part)]
MAX_COLUMNS = 7
IMPORT = label("Import a line file", "导入线路文件")


class ImportForm(forms.Form):
    file = forms.FileField(
        label=label("Line file", "线路文件"),
        help_text=label(
            "A line with the same id is replaced. Its revisions are kept.",
            "编号相同的线路将被替换，其历史版本会保留。",
        ),
    )


@admin.register(Line)
class LineAdmin(RevisingAdmin):
    revise = staticmethod(store.revise_line)
    list_display = ("key", "name", "name_zh", "newest", "file")
    readonly_fields = ("newest", "file", "parts")

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        editable = [name for name in _columns(Line) if name != "key"]
        return ["key", *editable, *(self.readonly_fields if obj else ())]

    @admin.display(description=label("newest revision", "最新版本"))
    def newest(self, line: Line) -> int | None:
        return line.revisions.values_list("number", flat=True).first()

    @admin.display(description=label("line file", "线路文件"))
    def file(self, line: Line) -> str:
        url = reverse("admin:lines_line_export", args=[line.pk])
        return format_html('<a href="{}">{}</a>', url, label("Export", "导出"))

    @admin.display(description=label("parts", "组成"))
    def parts(self, line: Line) -> str:
        links = [
            (
                reverse(f"admin:{part._meta.app_label}_{part._meta.model_name}_changelist"),
                line.pk,
                part._meta.verbose_name_plural,
                part._default_manager.filter(line=line).count(),
            )
            for part in PARTS
        ]
        return format_html_join(" · ", '<a href="{}?line__id__exact={}">{} ({})</a>', links)

    def get_urls(self) -> list[URLPattern]:
        guarded = self.admin_site.admin_view
        return [
            path("import/", guarded(self.import_file), name="lines_line_import"),
            path("<int:pk>/export/", guarded(self.export_file), name="lines_line_export"),
            *super().get_urls(),
        ]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"import_label": IMPORT})

    def import_file(self, request: HttpRequest) -> HttpResponse:
        if not self.has_change_permission(request):
            raise PermissionDenied
        form = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm()
        if form.is_valid():
            try:
                revision = store.import_line(parse_line(form.cleaned_data["file"].read()))
            except InputError as error:
                show_problems(request, label("Nothing was imported:", "未导入任何内容："), error)
            else:
                messages.success(request, label(f"Imported {revision}.", f"已导入 {revision}。"))
                return redirect("admin:lines_line_change", revision.line_id)
        context = {**self.admin_site.each_context(request), "title": IMPORT, "form": form}
        return render(request, "admin/lines/line/import.html", context)

    def export_file(self, request: HttpRequest, pk: int) -> HttpResponse:
        line = get_object_or_404(Line, pk=pk)
        return download(store.export_line(line), f"{line.key}.toml", "application/toml")


class PartAdmin(RevisingAdmin):
    """Serves every kind of part, the fleet's too."""

    owner_field = "line"
    revise = staticmethod(store.revise_line)
    list_filter = ("line",)
    search_fields = ("key",)

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        field = self.model._meta.get_field
        short = [name for name in self._own_columns() if not isinstance(field(name), NestedField)]
        return ["key", "line", *short[:MAX_COLUMNS]]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return ["line", "key", *self._own_columns(), "position"]

    def _own_columns(self) -> list[str]:
        return [name for name in _columns(self.model) if name not in ("key", "line", "position")]


def _columns(model: Any) -> list[str]:
    return [field.name for field in model._meta.fields if not field.primary_key]


admin.site.register(PARTS, PartAdmin)
admin.site.register(LineRevision, RecordAdmin, list_display=("__str__", "created_at"))
admin.site.register(LineDraft, RecordAdmin)

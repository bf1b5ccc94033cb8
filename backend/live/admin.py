from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest

from backend.core.admin import RecordAdmin, show_problems
from backend.core.labels import label
from backend.live.models import CommandRecord, LiveTwin, Run
from twin.errors import InputError


@admin.register(LiveTwin)
class LiveTwinAdmin(RecordAdmin):
    list_display = ("id", "run", "run__line_revision", "run__today_revision")
    actions = ("start_afresh",)

    @admin.action(description=label("Start afresh on the newest revisions", "以最新版本重新开始"))
    def start_afresh(self, request: HttpRequest, twins: QuerySet[LiveTwin]) -> None:
        from backend.live import runs  # loads the engine, which a web process seldom needs

        for twin in twins.filter(sandbox=None, run__shadow=False):
            line = twin.run.line_revision.line.revisions.all()[0]
            timetable = twin.run.standing_revision.timetable.revisions.all()[0]
            try:
                runs.start_afresh(twin.pk, line, timetable)
            except InputError as error:
                show_problems(
                    request, label(f"{twin} goes on as it was:", f"{twin} 保持不变："), error
                )
            else:
                done = label(f"{twin} starts on {line}.", f"{twin} 已按 {line} 重新开始。")
                self.log_change(request, twin, str(done))
                messages.success(request, done)


@admin.register(Run)
class RunAdmin(RecordAdmin):
    list_display = ("__str__", "line_revision", "today_revision", "created_at", "tick")


@admin.register(CommandRecord)
class CommandAdmin(RecordAdmin):
    list_display = ("created_at", "twin", "user", "role", "body", "tick", "result", "blocker")
    list_filter = ("result", "safety", "role", "twin")
    search_fields = ("user__username", "body")

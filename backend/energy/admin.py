from django.contrib import admin

from backend.core.admin import RecordAdmin
from backend.energy.models import Optimisation


@admin.register(Optimisation)
class OptimisationAdmin(RecordAdmin):
    list_display = fields = ("base", "line", "demand", "state", "draft", "created_by")
    list_filter = ("line", "state")

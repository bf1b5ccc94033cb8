from django.contrib import admin

from backend.core.admin import RecordAdmin
from backend.demand.models import Proposal, StoredDemand


@admin.register(StoredDemand)
class DemandAdmin(RecordAdmin):
    list_display = fields = ("name", "line", "passengers", "created_at", "created_by", "discarded")
    list_filter = ("line",)
    search_fields = ("name",)


@admin.register(Proposal)
class ProposalAdmin(RecordAdmin):
    list_display = fields = ("kind", "line", "base", "demand", "state", "draft", "created_by")
    list_filter = ("line", "state")

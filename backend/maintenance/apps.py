from django.apps import AppConfig

from backend.core.labels import label


class MaintenanceConfig(AppConfig):
    name = "backend.maintenance"
    verbose_name = label("Maintenance", "维修管理")

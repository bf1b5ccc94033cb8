from django.apps import AppConfig

from backend.core.labels import label


class FleetConfig(AppConfig):
    name = "backend.fleet"
    verbose_name = label("Fleet", "车辆")

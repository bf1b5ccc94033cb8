from django.apps import AppConfig

from backend.core.labels import label


class DrillsConfig(AppConfig):
    name = "backend.drills"
    verbose_name = label("Drills", "演练")

from django.apps import AppConfig

from backend.core.labels import label


class LinesConfig(AppConfig):
    name = "backend.lines"
    verbose_name = label("Lines", "线路")

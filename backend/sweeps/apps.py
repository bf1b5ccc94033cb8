from django.apps import AppConfig

from backend.core.labels import label


class SweepsConfig(AppConfig):
    name = "backend.sweeps"
    verbose_name = label("Sweeps", "参数扫描")

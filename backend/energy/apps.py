from django.apps import AppConfig

from backend.core.labels import label


class EnergyConfig(AppConfig):
    name = "backend.energy"
    verbose_name = label("Energy", "能耗")

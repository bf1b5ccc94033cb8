from django.apps import AppConfig

from backend.core.labels import label


class DemandConfig(AppConfig):
    name = "backend.demand"
    verbose_name = label("Demand", "客流")

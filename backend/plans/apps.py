from django.apps import AppConfig

from backend.core.labels import label


class PlansConfig(AppConfig):
    name = "backend.plans"
    verbose_name = label("Plans", "运行计划")

from django.apps import AppConfig

from backend.core.labels import label


class AcceptanceConfig(AppConfig):
    name = "backend.acceptance"
    verbose_name = label("Acceptance", "验收")

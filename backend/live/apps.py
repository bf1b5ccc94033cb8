from django.apps import AppConfig

from backend.core.labels import label


class LiveConfig(AppConfig):
    name = "backend.live"
    verbose_name = label("Live twins", "实时孪生")

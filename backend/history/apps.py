from django.apps import AppConfig

from backend.core.labels import label


class HistoryConfig(AppConfig):
    name = "backend.history"
    verbose_name = label("History", "历史记录")

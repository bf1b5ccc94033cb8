from django.apps import AppConfig

from backend.core.labels import label


class ForesightConfig(AppConfig):
    name = "backend.foresight"
    verbose_name = label("Forecast and advice", "预测与建议")

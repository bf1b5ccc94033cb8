from django.apps import AppConfig

from backend.core.labels import label


class RadioConfig(AppConfig):
    name = "backend.radio"
    verbose_name = label("Radio measurements", "无线实测数据")

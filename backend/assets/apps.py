from django.apps import AppConfig

from backend.core.labels import label


class AssetsConfig(AppConfig):
    name = "backend.assets"
    verbose_name = label("Assets", "设备台账")

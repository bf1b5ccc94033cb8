from django.apps import AppConfig

from backend.core.labels import label


class TrainingConfig(AppConfig):
    name = "backend.training"
    verbose_name = label("Training", "培训")

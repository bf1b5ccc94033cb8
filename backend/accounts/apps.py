from django.apps import AppConfig

from backend.core.labels import label


class AccountsConfig(AppConfig):
    name = "backend.accounts"
    verbose_name = label("Accounts", "账户")

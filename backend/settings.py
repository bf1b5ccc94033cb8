"""Django settings, read from the environment. `beamtwin up` and manage.py fill in what is unset."""

import os
from datetime import timedelta
from ipaddress import ip_network
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from psycopg.conninfo import conninfo_to_dict

from backend.monitoring import logs
from twin.errors import InputError


def _listed(variable: str) -> list[str]:
    return [item.strip() for item in os.environ.get(variable, "").split(",") if item.strip()]


def _whole(variable: str, default: int, least: int, most: int) -> int:
    text = os.environ.get(variable, "").strip() or str(default)
    if not (text.isdecimal() and least <= int(text) <= most):
        raise InputError.at(variable, f"{text!r} is not a whole number from {least} to {most}")
    return int(text)


def _networks(variable: str) -> list[str]:
    try:
        return [str(ip_network(item)) for item in _listed(variable)]
    except ValueError as error:
        raise InputError.at(variable, f"{error}; write 127.0.0.1 or 10.0.0.0/24") from None


def database(url: str) -> dict[str, Any]:
    options = conninfo_to_dict(url)
    names = {"NAME": "dbname", "USER": "user", "PASSWORD": "password", "HOST": "host"}
    # Giving up soon lets the next request try at once; the pool's own waits would keep doubling.
    pool = {"min_size": 1, "max_size": 16, "timeout": 5, "reconnect_timeout": 1}
    return {
        "ENGINE": "django.db.backends.postgresql",
        **{setting: options.pop(name, "") for setting, name in names.items()},
        "PORT": options.pop("port", ""),
        "OPTIONS": {**options, "pool": pool},
        "CONN_HEALTH_CHECKS": True,
    }


_PACKAGE = Path(__file__).parent
# A wheel carries the pages inside the package; a checkout has them beside it.
_FRONTEND = _PACKAGE / "pages" if (_PACKAGE / "pages").exists() else _PACKAGE.parent / "frontend"

DEBUG = os.environ.get("BEAMTWIN_DEBUG") == "1"
SECRET_KEY = os.environ.get("BEAMTWIN_SECRET_KEY", "")
PUBLIC_URL = os.environ.get("BEAMTWIN_URL", "http://127.0.0.1:8000").rstrip("/")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *_listed("BEAMTWIN_ALLOWED_HOSTS")]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
TRUSTED_PROXIES = _networks("BEAMTWIN_PROXIES")  # only their X-Forwarded-For and -Proto count
BEHIND_TLS = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = PUBLIC_URL.startswith("https:")
SECURE_SSL_REDIRECT = BEHIND_TLS and bool(TRUSTED_PROXIES)  # without one, it would never end
SECURE_SSL_HOST = urlsplit(PUBLIC_URL).netloc
SECURE_REDIRECT_EXEMPT = ["^healthz$", "^metrics$"]  # asked of each process, past the proxy
SECURE_HSTS_SECONDS = 365 * 86_400 if BEHIND_TLS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = True
SILENCED_SYSTEM_CHECKS = ["security.W021"]  # preloading HSTS is for the domain's owner to choose
EVENT_RETENTION = timedelta(days=_whole("BEAMTWIN_RETENTION_DAYS", 30, 7, 3650))  # CJJ 5.1.7
RECORDING_BYTES = _whole("BEAMTWIN_RECORDING_MB", 150 * EVENT_RETENTION.days, 1000, 10**7) * 10**6
FORECAST_EVERY_S = _whole("BEAMTWIN_FORECAST_S", 30, 0, 150)  # 0: only on request
DISK_PATH = os.environ.get("BEAMTWIN_DISK_PATH") or os.environ.get("BEAMTWIN_DATA_DIR")
DISK_RESERVE_BYTES = _whole("BEAMTWIN_DISK_RESERVE_MB", 300, 1, 10**9) * 10**6

DATABASES = {"default": database(url)} if (url := os.environ.get("DATABASE_URL")) else {}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = os.environ.get("REDIS_URL", "")
CELERY_BROKER_URL = REDIS_URL
if REDIS_URL.startswith("unix:"):  # Celery spells a socket's address in its own way
    CELERY_BROKER_URL = "redis+socket:" + REDIS_URL[5:].replace("?db=", "?virtual_host=")
CELERY_TASK_DEFAULT_QUEUE = "batch"
CELERY_TASK_ROUTES = {
    "backend.sandboxes.tasks.*": {"queue": "sandbox"},
    "backend.foresight.tasks.*": {"queue": "sandbox"},
}
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_PREFETCH_COUNT_REDUCTION = False  # a twin's task outlasts a broker's restart
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_BROKER_CONNECTION_MAX_RETRIES = None

INSTALLED_APPS = [
    "backend.accounts",
    "backend.lines",
    "backend.fleet",
    "backend.plans",
    "backend.live",
    "backend.history",
    "backend.replay",
    "backend.radio",
    "backend.demand",
    "backend.energy",
    "backend.assets",
    "backend.maintenance",
    "backend.acceptance",
    "backend.sandboxes",
    "backend.shadow",
    "backend.whatif",
    "backend.foresight",
    "backend.drills",
    "backend.training",
    "backend.sweeps",
    "backend.availability",
    "servestatic",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "ninja",  # serves the API reference from our own static files
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "servestatic.middleware.ServeStaticMiddleware",
    "backend.core.middleware.content_security_policy",
    "backend.core.middleware.refuse_nul",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "backend.core.middleware.api_problems",
    "backend.availability.middleware.Outages",
    "axes.middleware.AxesMiddleware",
]
DATA_UPLOAD_MAX_MEMORY_SIZE = None  # backend.core.limits has the limits
ROOT_URLCONF = "backend.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_FRONTEND / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "sign-in"
LOGOUT_REDIRECT_URL = "sign-in"
AXES_ENABLE_ADMIN = False  # `beamtwin password` lifts a lockout
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_LOCKOUT_CALLABLE = "backend.accounts.views.locked_out"

LANGUAGE_CODE = "en"
LANGUAGES = [("zh-hans", "简体中文"), ("en", "English")]
TIME_ZONE = os.environ.get("BEAMTWIN_TIME_ZONE") or "UTC"

STATIC_URL = "/static/"
STATICFILES_DIRS = [_FRONTEND / "dist"]
STATIC_ROOT = Path(data, "static") if (data := os.environ.get("BEAMTWIN_DATA_DIR")) else None
STORAGES = {
    "default": {"BACKEND": "django.core.files.storage.InMemoryStorage"},
    "staticfiles": {"BACKEND": "servestatic.storage.CompressedStaticFilesStorage"},
}
SERVESTATIC_MAX_AGE = 0  # names carry no hash, so browsers revalidate
SERVESTATIC_USE_STATIC_ROOT = not DEBUG

LOGGING = logs.configuration()

"""Django's settings for tests. The fixture `servers` fills in where its own servers listen."""

import secrets

from backend.settings import *  # noqa: F403
from backend.settings import MIDDLEWARE, database

DEBUG = False
SECRET_KEY = secrets.token_urlsafe()
PUBLIC_URL = "http://testserver"
BEHIND_TLS = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = False
DATABASES = {"default": database("postgresql://beamtwin@/postgres?host=/nonexistent&port=5432")}
REDIS_URL = "unix:///nonexistent"
CELERY_BROKER_URL = "redis+socket:///nonexistent"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]  # for speed
# It is asynchronous, so the test client would start two threads for each request.
MIDDLEWARE = [name for name in MIDDLEWARE if not name.startswith("servestatic")]

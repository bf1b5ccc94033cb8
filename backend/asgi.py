"""The web application: Django for HTTP, Channels for WebSockets."""

import os

from channels.routing import ProtocolTypeRouter
from django.core.asgi import get_asgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "backend.settings")
http = get_asgi_application()

from backend.core.limits import limited  # noqa: E402
from backend.routing import websockets  # noqa: E402 - needs the models loaded

application = ProtocolTypeRouter({"http": limited(http), "websocket": websockets})

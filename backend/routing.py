"""The WebSockets' addresses."""

from channels.auth import AuthMiddlewareStack
from channels.routing import URLRouter
from django.urls import re_path

from backend.live.consumers import TwinConsumer
from backend.live.guarded import GuardedConsumer
from backend.live.handshakes import in_turn
from backend.sharing.consumers import AudienceConsumer, PresenterConsumer

_SHARE = r"^ws/shares/(?P<share_id>[0-9]{1,18})"

_routes = [
    re_path(r"^ws/twins/(?P<twin_id>[-\w]+)$", TwinConsumer.as_asgi()),
    re_path(f"{_SHARE}/audience$", AudienceConsumer.as_asgi()),
    re_path(f"{_SHARE}/presenter$", PresenterConsumer.as_asgi()),
    re_path("", GuardedConsumer.as_asgi()),
]

websockets = in_turn(AuthMiddlewareStack(URLRouter(_routes)))

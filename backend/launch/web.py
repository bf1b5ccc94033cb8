"""The web server, and the listening socket that `up` hands to it."""

import ipaddress
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPConnection

from backend.launch.collector import collect_seldom
from twin.errors import InputError

MAX_MESSAGE_BYTES = 16_384  # the largest command, and room for its message


class Address:
    """A bound port. Binding comes first, so that a port in use fails before anything starts."""

    def __init__(self, host: str, port: int) -> None:
        self._place = f"{host}:{port}"
        with self._explained():
            family, _, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
            self.socket = socket.socket(family)
            self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            self.socket.bind(address)
        bound, self.port = self.socket.getsockname()[:2]
        self._everywhere = ipaddress.ip_address(bound).is_unspecified
        if self._everywhere:
            host = "::1" if family == socket.AF_INET6 else "127.0.0.1"
        self._host = f"[{host}]" if ":" in host else host

    @property
    def url(self) -> str:
        return f"http://{self._host}:{self.port}"

    @property
    def allowed_hosts(self) -> str:
        return "*" if self._everywhere else self._host

    def listen(self) -> None:
        with self._explained():
            self.socket.listen()

    def is_healthy(self) -> bool:
        connection = HTTPConnection(f"{self._host}:{self.port}", timeout=2)
        try:
            connection.request("GET", "/healthz", headers={"Host": "localhost"})
            return connection.getresponse().status == 200
        except OSError:
            return False
        finally:
            connection.close()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (OSError, UnicodeError) as error:
            cause = getattr(error, "strerror", None) or "not a host name"
            advice = "choose another --port or --host"
            raise InputError.at(self._place, f"cannot listen: {cause.lower()}; {advice}") from None


def serve(descriptor: int) -> None:
    import uvicorn
    from django.conf import settings

    from backend.asgi import application
    from backend.launch.sockets import FrameSocket
    from backend.plans.warming import warm_up

    threading.Thread(target=warm_up, daemon=True).start()
    config = uvicorn.Config(
        application,
        lifespan="off",
        access_log=False,  # it would hold sign-in links
        log_level="warning",
        forwarded_allow_ips=settings.TRUSTED_PROXIES,
        ws=FrameSocket,
        ws_max_size=MAX_MESSAGE_BYTES,
        timeout_graceful_shutdown=3,
    )
    uvicorn.Server(config).run([socket.socket(fileno=descriptor)])


if __name__ == "__main__":
    collect_seldom()
    serve(int(sys.argv[1]))

"""The web server, and the listening socket that `up` hands to it."""

import ipaddress
import resource
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http.client import HTTPConnection

from backend.launch.collector import collect_seldom
from backend.monitoring import logs
from twin.errors import InputError

MAX_MESSAGE_BYTES = 16_384  # the largest command, and room for its message
BACKLOG = 4096  # after a restart, every page comes back at once
OPEN_FILES = 65_536  # a socket is one, and many systems begin with 1,024
HUNG_S = 60
MOST_PROCESSES = 8  # each may take 16 of the database's connections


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
            self.socket.listen(BACKLOG)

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


def allow_many_files() -> None:
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = OPEN_FILES if hard == resource.RLIM_INFINITY else min(OPEN_FILES, hard)
    if 0 <= soft < wanted:
        with suppress(ValueError, OSError):  # macOS has a lower limit than it admits to
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def load_application() -> object:
    """In each web process, as it starts."""
    collect_seldom()
    from backend.asgi import application
    from backend.monitoring import exchange
    from backend.plans.warming import warm_up

    logs.name_process("web")
    exchange.begin()
    threading.Thread(target=warm_up, daemon=True).start()
    return application


def serve(descriptor: int, processes: int = 1) -> None:
    """Until a stop signal comes. Of several processes, one that dies or hangs is replaced."""
    import uvicorn
    from uvicorn.supervisors import Multiprocess

    from backend import settings
    from backend.launch.sockets import FrameSocket

    allow_many_files()
    config = uvicorn.Config(
        "backend.launch.web:load_application",
        factory=True,
        workers=processes,
        lifespan="off",
        access_log=False,  # it would hold sign-in links
        log_config=settings.LOGGING,
        backlog=BACKLOG,
        forwarded_allow_ips=settings.TRUSTED_PROXIES,
        ws=FrameSocket,
        ws_max_size=MAX_MESSAGE_BYTES,
        timeout_graceful_shutdown=3,
        timeout_worker_healthcheck=HUNG_S,
    )
    sockets = [socket.socket(fileno=descriptor)]
    if processes > 1:
        Multiprocess(config, sockets).run()
    else:
        uvicorn.Server(config).run(sockets)


if __name__ == "__main__":
    serve(int(sys.argv[1]))

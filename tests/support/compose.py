"""Runs the services of docker/compose.yaml as local processes, on servers that it starts.

Only places differ from the file: the servers' hosts, the ports, and the folders of a container.
"""

import re
import secrets
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import yaml

from backend.launch import site
from backend.launch.folder import DataFolder
from backend.launch.postgres import postgres
from backend.launch.process import running
from backend.launch.valkey import valkey
from tests.support.stack import BEAMTWIN, PATIENCE_S, Stack, free_port, own_environment

DOCKER = Path(__file__).parents[2] / "docker"
_VARIABLE = re.compile(r"\$\{(\w+):([-?])([^}]*)\}")


def read_services(**given):
    """With variables filled in as compose does. One that must be given raises KeyError."""

    def value(found):
        name, kind, default = found.groups()
        return given[name] if kind == "?" else given.get(name, default)

    text = _VARIABLE.sub(value, (DOCKER / "compose.yaml").read_text())
    return yaml.safe_load(text)["services"]


class Container:
    """One replica of a service, with a data folder and a port of its own."""

    def __init__(self, service, folder, places):
        self.service, self.folder, self.port = service, folder, free_port()
        folder.mkdir()
        own = {"BEAMTWIN_DATA_DIR": str(folder), "BEAMTWIN_DISK_PATH": str(folder)}
        self.environment = own_environment(**service["environment"] | own | places)
        self.child = None

    def command(self, arguments):
        local = {"8000": str(self.port), "0.0.0.0": "127.0.0.1"}
        return [*BEAMTWIN, *(local.get(word, str(word)) for word in arguments)]

    def run(self, *arguments, stdin=""):
        """As `docker compose exec` or `run` does."""
        options = {"capture_output": True, "text": True, "timeout": PATIENCE_S}
        return subprocess.run(self.command(arguments), input=stdin, env=self.environment, **options)

    def is_healthy(self):
        self.child.check()
        _, _, *arguments = self.service["healthcheck"]["test"]
        return self.run(*arguments).returncode == 0


class Web(Stack):
    """The requests of a Stack, sent to one web container."""

    def __init__(self, container):
        super().__init__(container.folder, port=container.port)
        self._container = container

    def server_urls(self):
        return self._container.environment


class Cluster:
    def __init__(self, folder, stack, services, places):
        self._folder, self._stack, self._places = folder, stack, places
        self.services, self.containers = services, []
        self.setup = self._container("setup")

    def start(self, name, replicas=None):
        replicas = replicas or self.services[name].get("deploy", {}).get("replicas", 1)
        started = [self._container(name) for _ in range(replicas)]
        for each in started:
            command, log = each.command(each.service["command"]), each.folder / "output.log"
            each.child = self._stack.enter_context(
                running(name, command, log, env=each.environment)
            )
        self.containers += started
        return started

    def stop(self):
        for each in self.containers:
            each.child.process.terminate()
        for each in self.containers:
            each.child.process.wait(PATIENCE_S)

    def database(self):
        return psycopg.connect(self._places["DATABASE_URL"], autocommit=True)

    def _container(self, name):
        folder = self._folder / f"{name}-{secrets.token_hex(2)}"
        return Container(self.services[name], folder, self._places)


@contextmanager
def cluster(folder):
    """With its two servers running, an empty database, and no service started."""
    given = {name: secrets.token_hex(32) for name in ("POSTGRES_PASSWORD", "BEAMTWIN_SECRET_KEY")}
    services, home = read_services(**given), DataFolder.open(folder / "servers")
    with ExitStack() as stack:
        sockets = stack.enter_context(site.socket_folder())
        server_url, _ = stack.enter_context(postgres(home, sockets))
        redis_url, _ = stack.enter_context(valkey(home, sockets))
        with psycopg.connect(server_url, autocommit=True) as server:
            server.execute(f"CREATE DATABASE {services['postgres']['environment']['POSTGRES_DB']}")
        stated = services["setup"]["environment"]["DATABASE_URL"]
        database_url = f"{stated.replace('@postgres:5432', '@')}?{urlsplit(server_url).query}"
        places = {"DATABASE_URL": database_url, "REDIS_URL": redis_url}
        whole = Cluster(folder, stack, services, places)
        try:
            yield whole
        finally:
            whole.stop()

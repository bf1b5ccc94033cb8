"""A `beamtwin up` of our own, on a free loopback port and with its own servers."""

import json
import os
import re
import subprocess
import time
from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeVar

import psutil
import psycopg

from backend.launch.commands import PYTHON
from backend.launch.folder import DataFolder
from backend.launch.process import START_TIMEOUT_S, Child, LaunchError, wait_until

T = TypeVar("T")

BEAMTWIN = [*PYTHON, "backend.cli"]
TWIN = "demo"
# What would point it at a real installation. The compiled kernel is shared.
_FOREIGN = re.compile("BEAMTWIN_(?!CACHE)|DATABASE_URL|REDIS_URL|DJANGO_|CELERY_")


class Answer(NamedTuple):
    status: int
    body: Any


def until(probe: Callable[[], T | None], patience_s: float) -> T | None:
    """The first true value of `probe()`, or None."""
    deadline = time.monotonic() + patience_s
    while not (found := probe()) and time.monotonic() < deadline:
        time.sleep(0.05)
    return found or None


def surely(probe: Callable[[], T | None], what: str) -> T:
    if (found := until(probe, START_TIMEOUT_S)) is None:
        raise LaunchError(f"Waited {START_TIMEOUT_S} s in vain for {what}.")
    return found


class Rig:
    def __init__(self, folder: Path, **settings: str) -> None:
        self.data = DataFolder(folder / "data")
        self._log = folder / "up.log"
        kept = {name: value for name, value in os.environ.items() if not _FOREIGN.match(name)}
        self._environment = kept | {"BEAMTWIN_DATA_DIR": str(self.data.path)} | settings

    def __enter__(self) -> Self:
        command = [*BEAMTWIN, "up", "--port", "0"]
        self.up = Child("beamtwin up", command, self._log, env=self._environment)
        try:
            wait_until(lambda: "link=" in self._log.read_text(), self.up)
            self.port = int(re.findall(r":(\d+)/sign-in", self._log.read_text())[0])
            self.headers = {"Authorization": f"Bearer {self._new_token()}"}
        except BaseException:
            self.up.stop()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.up.stop()

    def ask(
        self, path: str, body: bytes | None = None, headers: Mapping[str, str] | None = None
    ) -> Answer:
        """GET, or POST with a body, as an admin. A broken connection counts as a 503."""
        method, all_headers = "GET" if body is None else "POST", {**self.headers, **(headers or {})}
        with (
            suppress(OSError, HTTPException),
            closing(HTTPConnection("127.0.0.1", self.port, timeout=30)) as connection,
        ):
            connection.request(method, f"/api/v1{path}", body, all_headers)
            response = connection.getresponse()
            return Answer(response.status, json.loads(response.read()))
        return Answer(503, None)

    def read(self, path: str) -> Any:
        return surely(lambda: got if (got := self.ask(path)).status == 200 else None, path).body

    def twin(self) -> Any:
        """Its entry in the roster."""
        return next(each for each in self.read("/workers")["twins"] if each["id"] == TWIN)

    def children(self) -> list[psutil.Process]:
        return list(psutil.Process(self.up.process.pid).children())

    def server(self, program: str) -> psutil.Process:
        return next(child for child in self.children() if program in " ".join(child.cmdline()))

    def worker(self, worker_id: str) -> psutil.Process:
        """Only ever a child of our own `up`."""
        pids = [each["pid"] for each in self.read("/workers")["workers"] if each["id"] == worker_id]
        return next(child for child in self.children() if child.pid in pids)

    def database(self) -> psycopg.Connection:
        holder = surely(self.data.holder, "the data folder")
        return psycopg.connect(holder.environment["DATABASE_URL"], autocommit=True)

    def _new_token(self) -> str:
        command = [*BEAMTWIN, "token", "tester", "--role", "admin"]
        return subprocess.check_output(command, env=self._environment, text=True).strip()

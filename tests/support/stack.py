"""Runs the real `beamtwin` command, and talks to what it starts."""

import hashlib
import json
import os
import secrets
import signal
import socket
import subprocess
import sys
import time
from http.client import HTTPConnection
from typing import NamedTuple

import psutil
import psycopg

from backend.launch.folder import DataFolder

BEAMTWIN = [sys.executable, "-m", "backend.cli"]
PATIENCE_S = 240  # only bounds a test that has already failed

USER = """INSERT INTO accounts_user (username, role, password, is_active)
    VALUES (%(user)s, %(role)s, '!', true) ON CONFLICT DO NOTHING"""
LINK = """INSERT INTO accounts_signinlink (user_id, digest, created_at)
    SELECT id, %(digest)s, now() FROM accounts_user WHERE username = %(user)s"""
TOKEN = """INSERT INTO accounts_token (user_id, digest, created_at, role)
    SELECT id, %(digest)s, now(), %(role)s FROM accounts_user WHERE username = %(user)s"""


def own_environment(**extra):
    """Without the settings that would point a test at somebody's real installation."""
    foreign = ("BEAMTWIN_", "DATABASE_URL", "REDIS_URL", "DJANGO_", "CELERY_")
    kept = [name for name in os.environ if "CACHE" in name or not name.startswith(foreign)]
    return {name: os.environ[name] for name in kept} | extra


def beamtwin(*arguments, stdin="", **environment):
    return subprocess.run(
        [*BEAMTWIN, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        text=True,
        env=own_environment(**environment),
        timeout=PATIENCE_S,
    )


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def eventually(probe, patience_s=PATIENCE_S):
    """The first true value of `probe()`."""
    deadline = time.monotonic() + patience_s
    while not (found := probe()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return found


class Answer(NamedTuple):
    status: int
    headers: object
    body: bytes

    def json(self):
        return json.loads(self.body)


class Stack:
    """`beamtwin up` on a free loopback port, with its data and its output in `folder`."""

    def __init__(self, folder, *arguments, port=None, **environment):
        self.data_dir = folder / "data"
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.process = None
        self._log = folder / "up.log"
        self._arguments = arguments
        self._environment = {"BEAMTWIN_FORECAST_S": "0", "BEAMTWIN_STANDBY": "0", **environment}
        self._tokens = {}

    def __enter__(self):
        self.start(*self._arguments)
        return self

    def __exit__(self, *_):
        self.stop()

    @property
    def output(self):
        return self._log.read_text()

    def start(self, *arguments):
        command = [*BEAMTWIN, "up", "--port", self.port, "--data-dir", self.data_dir, *arguments]
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                list(map(str, command)),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=own_environment(**self._environment),
            )
        try:
            eventually(lambda: self.process.poll() is not None or "link=" in self.output)
            assert self.process.poll() is None, self.output
        except BaseException:
            self.stop()
            raise

    def stop(self, how=signal.SIGINT):
        """Returns the exit status."""
        self.process.send_signal(how)
        return self.process.wait(PATIENCE_S)

    def restart(self, *arguments):
        """Stop and start again, on the same port and data."""
        self.stop()
        self.start(*arguments)

    def processes(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def sign_in_link(self, role="admin"):
        """A fresh one-time link for a user who is named after the role."""
        return f"{self.url}/sign-in?link={self._grant(LINK, role, role)}"

    def token(self, user, role):
        if (user, role) not in self._tokens:
            self._tokens[user, role] = self._grant(TOKEN, user, role)
        return self._tokens[user, role]

    def request(self, method, path, body=None, headers=None):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_S)
        try:
            connection.request(method, path, body, headers or {})
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())
        finally:
            connection.close()

    def api(self, path, body=None, headers=None, method="POST"):
        """GET, or POST with a body, as an admin."""
        headers = {"Authorization": f"Bearer {self.token('robot', 'admin')}", **(headers or {})}
        method, text = ("GET", None) if body is None else (method, json.dumps(body))
        return self.request(method, f"/api/v1{path}", text, headers)

    def command(self, kind, **arguments):
        """Give a command, confirm it if asked, and wait for the answer however busy the machine."""
        headers = {"Idempotency-Key": os.urandom(8).hex()}

        def answered():
            answer = self.api("/twins/demo/commands", {"kind": kind, **arguments}, headers)
            if answer.status == 428:
                headers["Confirmation"] = answer.json()["confirmation"]
            return answer.status not in (202, 428) and answer

        return eventually(answered)

    def state(self, when=lambda state: True):
        """The first snapshot that satisfies `when`."""

        def probe():
            answer = self.api("/twins/demo/state")
            return answer.status == 200 and when(answer.json()) and answer.json()

        return eventually(probe)

    def jump(self, t):
        """Leaves the twin paused at that time of its day, and returns its state."""
        self.command("clock.pause")
        assert self.command("clock.jump", t=t).status == 200
        return self.state(lambda state: not state["clock"]["jumping"] and abs(state["t"] - t) < 0.2)

    def server_urls(self):
        return DataFolder(self.data_dir).holder().environment

    def _grant(self, statement, user, role):
        """What `beamtwin link` or `token` stores, without the seconds that it takes to start."""
        secret = secrets.token_urlsafe()
        values = {"user": user, "role": role, "digest": hashlib.sha256(secret.encode()).hexdigest()}
        with psycopg.connect(self.server_urls()["DATABASE_URL"]) as database:
            database.execute(USER, values)
            database.execute(statement, values)
        return secret

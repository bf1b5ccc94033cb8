"""Fixtures for tests that run Django in this process, on a real PostgreSQL and a real Valkey."""

import psycopg
import pytest
from django.apps import apps
from django.conf import settings
from django.db import connection
from django.test import Client

from backend.accounts import credentials
from backend.launch import site
from backend.launch.folder import DataFolder
from backend.launch.postgres import postgres
from backend.launch.valkey import valkey
from backend.lines.store import import_line
from backend.live import doorkeeper, frames
from backend.live.demo import prepare_demo
from backend.live.inputs import read_inputs
from backend.settings import database
from tests.support import live
from tests.support.sockets import connect as connect_socket
from twin.formats.fixtures import DEMO_LINE
from twin.formats.linefile import read_line


@pytest.fixture(scope="session")
def servers(tmp_path_factory):
    """The URLs of the two servers, which listen on private sockets."""
    folder = DataFolder.open(tmp_path_factory.mktemp("servers"))
    with (
        site.socket_folder() as sockets,
        postgres(folder, sockets) as (database_url, _),
        valkey(folder, sockets) as (redis_url, _),
    ):
        # Every test rolls back, so autovacuum would tell the planner that all tables are empty.
        with psycopg.connect(database_url, autocommit=True) as server:
            for setting in ("autovacuum", "fsync", "jit"):
                server.execute(f"ALTER SYSTEM SET {setting} = off")
            server.execute("SELECT pg_reload_conf()")
        yield {"DATABASE_URL": database_url, "REDIS_URL": redis_url}


@pytest.fixture(scope="session")
def django_db_modify_db_settings(servers):
    settings.DATABASES["default"]["HOST"] = database(servers["DATABASE_URL"])["HOST"]
    settings.REDIS_URL = servers["REDIS_URL"]
    frames.client.cache_clear()


@pytest.fixture
def db(db):
    frames.client().flushdb()


@pytest.fixture(scope="session")
def demo_line():
    return read_line(DEMO_LINE)


@pytest.fixture
def stored_line(db, demo_line):
    return import_line(demo_line).line


@pytest.fixture
def signed_in(db):
    """Makes a browser's client, signed in with a role."""

    def sign_in(role, **options):
        client = Client(**options)
        client.get(credentials.new_link(credentials.ensure_user(role, role)))
        return client

    return sign_in


@pytest.fixture
def program(db):
    """Makes a program's client, with a token for a role."""

    def connect(role):
        token = credentials.new_token(credentials.ensure_user(role, role), role)
        return Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {token}"})

    return connect


@pytest.fixture(scope="session")
def inputs():
    return read_inputs()


@pytest.fixture(scope="session")
def peak_rows():
    """The tables as the first `runner` left them, since copying is far quicker than simulating."""
    return {}


@pytest.fixture
def runner(db, inputs, peak_rows):
    """The demo twin in its morning peak, in the hands of this test."""
    with connection.cursor() as cursor:
        for table, rows in peak_rows.items():
            with cursor.copy(f"COPY {table} FROM STDIN") as copy:
                copy.write(rows)
        if not peak_rows:
            prepare_demo(inputs)
            first = live.take_over()
            live.finish_jump(first)
            first.save_checkpoint()
            for app in ("lines", "fleet", "plans", "live", "history", "maintenance"):
                for model in apps.get_app_config(app).get_models():
                    with cursor.copy(f"COPY {model._meta.db_table} TO STDOUT") as copy:
                        peak_rows[model._meta.db_table] = b"".join(copy)
    return live.take_over()


@pytest.fixture
def open_socket(runner, monkeypatch):
    monkeypatch.setattr("channels.db.close_old_connections", lambda: None)
    monkeypatch.setattr(doorkeeper, "ROUND_S", 0.05)
    return connect_socket

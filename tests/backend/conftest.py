"""Fixtures for tests that run Django in this process, on a real PostgreSQL and a real Valkey."""

import pytest
from django.conf import settings
from django.test import Client

from backend.accounts import credentials
from backend.launch import site
from backend.launch.folder import DataFolder
from backend.launch.postgres import postgres
from backend.launch.valkey import valkey
from backend.lines.store import import_line, pinned_line
from backend.live import frames
from backend.live.demo import prepare_demo
from backend.live.inputs import read_inputs
from backend.settings import database
from tests.support import live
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
        yield {"DATABASE_URL": database_url, "REDIS_URL": redis_url}


@pytest.fixture(scope="session")
def django_db_modify_db_settings(servers):
    settings.DATABASES["default"]["HOST"] = database(servers["DATABASE_URL"])["HOST"]
    settings.REDIS_URL = servers["REDIS_URL"]
    frames.client.cache_clear()


@pytest.fixture
def db(db):
    pinned_line.cache_clear()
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


@pytest.fixture
def runner(db, inputs):
    """The demo twin in its morning peak, in the hands of this test."""
    prepare_demo(inputs)
    runner = live.take_over()
    live.finish_jump(runner)
    runner.save_checkpoint()
    return runner

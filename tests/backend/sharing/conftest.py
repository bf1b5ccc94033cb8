import pytest
from django.test import Client

from backend.sandboxes import tasks


@pytest.fixture(autouse=True)
def the_test_is_the_worker(monkeypatch):
    monkeypatch.setattr(tasks.prepare, "delay", lambda sandbox_id: None)


@pytest.fixture
def maker(runner, program):
    return program("dispatcher")


@pytest.fixture
def invite(maker):
    """Makes a link, and the client of a guest who has it. That has the link as `link`."""

    def new_guest(**body):
        link = maker.post("/api/v1/twins/demo/shares", body, "application/json").json()
        guest = Client(headers={"Authorization": f"Bearer {link['url'].partition('#')[2]}"})
        guest.link = link
        return guest

    return new_guest


@pytest.fixture
def guest(invite):
    return invite()

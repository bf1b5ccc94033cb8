import pytest

from backend.live import desk


@pytest.fixture(autouse=True)
def no_waiting_for_a_worker(monkeypatch):
    monkeypatch.setattr(desk, "ANSWER_WAIT_S", 0)

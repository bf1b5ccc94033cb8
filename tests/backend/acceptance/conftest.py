import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from backend.live import desk
from backend.sandboxes import tasks


@pytest.fixture(autouse=True)
def the_test_is_the_worker(monkeypatch):
    monkeypatch.setattr(desk, "ANSWER_WAIT_S", 0)
    monkeypatch.setattr(tasks.prepare, "delay", lambda sandbox_id: None)


@pytest.fixture
def viewer(runner, program):
    return program("viewer")


@pytest.fixture
def upload(viewer):
    def post(text, name="mine.toml"):
        file = SimpleUploadedFile(name, text.encode())
        return viewer.post("/api/v1/twins/demo/acceptance/tests", {"file": file})

    return post

"""Finds a test by its key: the id of an acceptance test, or `file-N` for an uploaded scenario."""

import re
from pathlib import PurePath

from django.db import transaction
from django.db.models import QuerySet
from msgspec.structs import replace

from backend.acceptance.models import ScenarioFile
from backend.accounts.models import User
from backend.core import bodies
from backend.core.jobs import Full, take_turns
from twin.errors import InputError
from twin.formats.scenario import parse_scenario, read_suite
from twin.scenario.model import Scenario, Text

MAX_FILE_BYTES = 100_000
FILES_PER_USER = 20
_FILE_KEY = re.compile(r"file-([0-9]{1,18})")


def key_of(file: ScenarioFile) -> str:
    return f"file-{file.pk}"


def is_upload(key: str) -> bool:
    return bool(_FILE_KEY.fullmatch(key))


def files(user: User, key: str | None = None) -> QuerySet[ScenarioFile]:
    """All of the user's, or the one with this key."""
    own = ScenarioFile.objects.filter(owner=user).order_by("name")
    if key is None:
        return own
    return own.filter(pk=match[1]) if (match := _FILE_KEY.fullmatch(key)) else own.none()


def find(user: User, key: str) -> Scenario:
    if file := files(user, key).first():
        return scenario_in(file)
    for scenario in read_suite():
        if scenario.id == key:
            return scenario
    raise InputError.at(f"test {key!r}", "is neither an acceptance test nor a file of yours")


def scenario_in(file: ScenarioFile) -> Scenario:
    """What has no id or title is named after its file."""
    scenario, stem = parse_scenario(bytes(file.data)), PurePath(file.name).stem
    title = scenario.title or Text(stem, stem)
    return replace(scenario, id=scenario.id or stem, title=title)


def checked(user: User, name: str, data: bytes) -> ScenarioFile:
    """An unsaved file, or an InputError with every mistake that shows without a line."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError.at("file", f"a scenario may have at most {MAX_FILE_BYTES // 1000} kB")
    file = ScenarioFile(owner=user, name=bodies.clean_name(name, "file name"), data=data)
    scenario_in(file)
    return file


@transaction.atomic
def store(file: ScenarioFile) -> ScenarioFile:
    take_turns(ScenarioFile)
    if files(file.owner).exclude(name=file.name).count() >= FILES_PER_USER:
        raise Full(f"You have {FILES_PER_USER} scenario files. Delete one first.")
    content = {"data": file.data}
    return ScenarioFile.objects.update_or_create(content, owner=file.owner, name=file.name)[0]

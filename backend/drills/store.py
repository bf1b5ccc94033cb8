"""Keeps instructors' drills. One with mistakes is kept too, but cannot be run."""

from django.db import transaction
from django.http import Http404

from backend.accounts.models import User
from backend.core.jobs import Full, take_turns
from backend.core.problems import Stale
from backend.drills.catalogue import MOST_FILES, Source, file_with, source_of
from backend.drills.models import DrillFile
from twin.formats.drill import check_size


@transaction.atomic
def create(text: str, user: User) -> Source:
    check_size(text.encode())
    take_turns(DrillFile)
    if DrillFile.objects.count() >= MOST_FILES:
        raise Full(f"There are {MOST_FILES} drills. Delete one first.")
    return source_of(DrillFile.objects.create(text=text, changed_by=user.username))


@transaction.atomic
def change(key: str, version: int, text: str, user: User) -> Source:
    """To repeat a change whose answer was lost does no harm."""
    check_size(text.encode())
    file = _locked(key)
    if file.text != text:
        _check_unchanged(file, version)
        file.text, file.version, file.changed_by = text, version + 1, user.username
        file.save()
    return source_of(file)


@transaction.atomic
def delete(key: str, version: int) -> None:
    file = _locked(key)
    _check_unchanged(file, version)
    file.delete()


def _locked(key: str) -> DrillFile:
    if (file := file_with(key).select_for_update().first()) is None:
        raise Http404("No instructor has stored such a drill. A shipped one can only be copied.")
    return file


def _check_unchanged(file: DrillFile, version: int) -> None:
    if file.version != version:
        detail = f"{file.changed_by} has changed this drill since the version {version}."
        raise Stale(detail, file.version, file.changed_by)

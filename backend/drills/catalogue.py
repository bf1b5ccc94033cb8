"""Finds a drill by its key: the id of a shipped one, or `own-N` for an instructor's."""

import re
from datetime import datetime
from functools import cache, lru_cache
from typing import Any, NamedTuple

from django.db.models import QuerySet
from msgspec.structs import replace

from backend.drills.models import DrillFile
from twin.errors import InputError, Problem
from twin.formats.drill import parse_document, parse_drill, shipped_drills
from twin.formats.toml_rewrite import as_json
from twin.training.model import Drill

MOST_FILES = 100
_OWN_KEY = re.compile(r"own-([1-9][0-9]{0,17})")


class Reading(NamedTuple):
    """There is a `document` if the text is TOML, and a `drill` if it has no `problems`."""

    document: dict[str, Any] | None
    drill: Drill | None
    problems: tuple[Problem, ...]


class Source(NamedTuple):
    """A shipped drill has the version 0."""

    key: str
    text: str
    version: int = 0
    changed_by: str | None = None
    changed_at: datetime | None = None


class Entry(NamedTuple):
    key: str
    drill: Drill
    shipped: bool


@lru_cache(maxsize=2 * MOST_FILES)
def reading(text: str) -> Reading:
    data, document = text.encode(), None
    try:
        document = as_json(parse_document(data))
        return Reading(document, parse_drill(data), ())
    except InputError as error:
        return Reading(document, None, error.problems)


@cache
def _shipped() -> dict[str, Source]:
    files = shipped_drills().items()
    return {drill.id: Source(drill.id, path.read_text("utf-8")) for path, drill in files}


def is_shipped(key: str) -> bool:
    return key in _shipped()


def file_with(key: str) -> QuerySet[DrillFile]:
    own = _OWN_KEY.fullmatch(key)
    return DrillFile.objects.filter(pk=own[1]) if own else DrillFile.objects.none()


def source_of(file: DrillFile) -> Source:
    return Source(f"own-{file.pk}", file.text, file.version, file.changed_by, file.changed_at)


def sources() -> list[Source]:
    return [*_shipped().values(), *map(source_of, DrillFile.objects.all())]


def source(key: str) -> Source | None:
    return _shipped().get(key) or next(map(source_of, file_with(key)), None)


def entries() -> list[Entry]:
    """Those that can be run."""
    usable = (each for each in sources() if reading(each.text).drill)
    return [Entry(each.key, _drill_in(each), is_shipped(each.key)) for each in usable]


def find(key: str) -> Drill:
    if (found := source(key)) is None:
        raise InputError.at("drill", f"there is no drill {key!r}")
    return _drill_in(found)


def _drill_in(found: Source) -> Drill:
    """Its id is its key, so that a copy's results are not taken for the original's."""
    _, drill, problems = reading(found.text)
    if drill is None:
        raise InputError(problems)
    return replace(drill, id=found.key)

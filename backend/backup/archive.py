"""The backup file: a zip of `manifest.json` and each table in PostgreSQL's binary COPY format.

It holds rows and no SQL, so restoring one runs nothing of it. Reading it needs no server.
"""

import os
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Literal
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

import msgspec
from msgspec import Struct

from twin.errors import InputError

FORMAT = 1
MANIFEST, TABLES = "manifest.json", "tables/"
MAX_MANIFEST_BYTES = 5_000_000
_DAMAGE = BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError, OSError


class Table(Struct):
    name: str
    columns: list[str]
    rows: int
    counters: dict[str, int]  # by column, the last id given out

    @property
    def member(self) -> str:
        return TABLES + self.name


class Head(Struct):
    kind: Literal["beamtwin-backup"]
    format: int


class Manifest(Head):
    version: str  # of Beamtwin
    made_at: datetime
    migrations: list[tuple[str, str]]
    tables: list[Table]


@contextmanager
def written(path: Path) -> Iterator[ZipFile]:
    """The file appears only once it is whole, and only its owner may read it."""
    try:
        with tempfile.NamedTemporaryFile(dir=path.parent, prefix=".backup-", delete=False) as draft:
            try:
                with ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=1) as archive:
                    yield archive
                draft.flush()
                os.fsync(draft.fileno())
                Path(draft.name).replace(path)
            finally:
                Path(draft.name).unlink(missing_ok=True)
    except OSError as error:
        raise InputError.at(str(path), f"cannot write: {error.strerror}") from None


def check(path: Path) -> Manifest:
    """Reads all of the file, and compares each part with its checksum."""
    try:
        with ZipFile(path) as archive:
            manifest = _manifest_in(archive, path)
            held = {name for name in archive.namelist() if name.startswith(TABLES)} - {TABLES}
            odd = held ^ {table.member for table in manifest.tables}
            damaged = min(odd) if odd else archive.testzip()
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError, PermissionError) as error:
        raise InputError.at(str(path), f"cannot read: {error.strerror}") from None
    except (*_DAMAGE, KeyError, RecursionError):
        raise InputError.at(str(path), "is no Beamtwin backup, or is damaged") from None
    if damaged:
        raise InputError.at(str(path), f"is damaged in {damaged}")
    return manifest


def _manifest_in(archive: ZipFile, path: Path) -> Manifest:
    with archive.open(MANIFEST) as file:
        text = file.read(MAX_MANIFEST_BYTES)
    if (found := msgspec.json.decode(text, type=Head).format) != FORMAT:
        raise InputError.at(str(path), f"has format {found}; this version reads format {FORMAT}")
    return msgspec.json.decode(text, type=Manifest)

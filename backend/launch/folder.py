"""The data folder: its layout, its secret and the lock that gives it to one process."""

import fcntl
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import msgspec

from backend.launch import orphans
from twin.errors import InputError

Purpose = Literal["up", "errand"]


class Holder(msgspec.Struct):
    """The process that has the folder, and what others need to use its servers."""

    pid: int
    purpose: Purpose
    environment: dict[str, str] = {}  # empty until the database is ready


def default_path() -> Path:
    if chosen := os.environ.get("BEAMTWIN_DATA_DIR"):
        return Path(chosen)
    checkout = Path(__file__).parents[2]
    if (checkout / "manage.py").exists():
        return checkout / ".data"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "beamtwin"


def write_private(path: Path, data: bytes) -> None:
    """Replace a file in one step with one that only its owner can read."""
    draft = path.with_name(f"{path.name}.new")
    with open(draft, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


@dataclass(frozen=True)
class DataFolder:
    path: Path

    @classmethod
    def open(cls, path: Path | None) -> "DataFolder":
        path = (path or default_path()).resolve()
        try:
            path.mkdir(mode=0o700, parents=True, exist_ok=True)
            (path / "logs").mkdir(mode=0o700, exist_ok=True)
            (path / "lock").touch(mode=0o600)
        except OSError as error:
            raise InputError.at(str(path), f"cannot be the data folder: {error.strerror}") from None
        return cls(path)

    def log(self, name: str) -> Path:
        return self.path / "logs" / f"{name}.log"

    def secret_key(self) -> str:
        file = self.path / "secret-key"
        if not file.exists():
            write_private(file, secrets.token_urlsafe(48).encode())
        return file.read_text()

    @contextmanager
    def claim(self, purpose: Purpose) -> Iterator[bool]:
        """Lock the folder, and yield whether that worked. The lock ends with its process."""
        with (self.path / "lock").open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                claimed = False
            else:
                claimed = True
                self.announce(Holder(os.getpid(), purpose))
                orphans.end_all(self.path / "logs")
            try:
                yield claimed
            finally:
                if claimed:
                    self._holder_file.unlink(missing_ok=True)

    def tidy(self) -> None:
        """End what a killed `up` left running, unless the folder is in use."""
        with self.claim("errand"):
            pass

    def announce(self, holder: Holder) -> None:
        write_private(self._holder_file, msgspec.json.encode(holder))

    def holder(self) -> Holder | None:
        try:
            return msgspec.json.decode(self._holder_file.read_bytes(), type=Holder)
        except FileNotFoundError:
            return None

    @property
    def _holder_file(self) -> Path:
        return self.path / "running.json"

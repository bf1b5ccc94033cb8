"""What `./run` does: set up what is missing or stale, then hand over. Standard library only."""

import fcntl
import hashlib
import os
import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
FRONTEND = ROOT / "frontend"
GENERATED = {"node_modules", "dist"}


def call(*command: str | Path) -> None:
    """Standard output belongs to the command that the user asked for."""
    subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=sys.stderr, check=True)


def pip(*arguments: str) -> None:
    call(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *arguments)


def refresh(what: str, sources: Iterable[Path], product: Path, make: Callable[[], None]) -> None:
    """Run `make` unless its product exists and was made here from these very sources."""
    digest = hashlib.sha256()
    for source in sorted(sources):
        digest.update(os.fsencode(source) + b"\0" + source.read_bytes())
    stamp = VENV / "stamps" / what.replace(" ", "-")
    if product.exists() and stamp.exists() and stamp.read_text() == digest.hexdigest():
        return
    print(f"Setting up {what}...", file=sys.stderr, flush=True)
    stamp.parent.mkdir(exist_ok=True)
    stamp.unlink(missing_ok=True)
    make()
    stamp.write_text(digest.hexdigest())


def page_sources() -> Iterable[Path]:
    for folder, subfolders, files in os.walk(FRONTEND):
        subfolders[:] = set(subfolders) - GENERATED
        yield from (Path(folder, name) for name in files if not name.startswith("."))


def install_project() -> None:
    pip("--requirement", "requirements.txt")
    pip("--no-deps", "--no-build-isolation", "--editable", ".")


def set_up(*, pages: bool, checks: bool) -> None:
    if not (PYTHON.exists() and (VENV / "bin" / "pip").exists()):
        print("Creating .venv...", file=sys.stderr, flush=True)
        call(sys.executable, "-m", "venv", VENV)
    pins = [ROOT / "requirements.txt", ROOT / "pyproject.toml"]
    refresh("the Python packages", pins, VENV / "bin" / "beamtwin", install_project)
    if checks:
        pins = [ROOT / "requirements-dev.txt"]
        refresh("the test tools", pins, VENV / "bin" / "pytest", lambda: pip("-r", str(pins[0])))
    if pages:
        npm = (PYTHON, ROOT / "tools" / "npm.py")
        locks = FRONTEND.glob("package*.json")
        refresh("the page's packages", locks, FRONTEND / "node_modules", lambda: call(*npm, "ci"))
        refresh("the pages", page_sources(), FRONTEND / "dist", lambda: call(*npm, "run", "build"))


def main(arguments: list[str]) -> None:
    arguments = arguments or ["up"]
    testing = arguments[0] == "test"
    try:
        with Path(__file__).open() as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)  # two at once would spoil each other's work
            set_up(pages=testing or arguments[0] == "up", checks=testing)
    except subprocess.CalledProcessError as error:
        sys.exit(f"Set-up failed at: {' '.join(map(str, error.cmd))}")
    except KeyboardInterrupt:
        sys.exit(130)
    if testing:
        os.execv(PYTHON, [str(PYTHON), str(ROOT / "tools" / "checks.py"), *arguments[1:]])
    os.execv(PYTHON, [str(PYTHON), "-P", "-m", "backend.cli", *arguments])


if __name__ == "__main__":
    main(sys.argv[1:])

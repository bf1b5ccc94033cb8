"""Rewrites the requirements files from what is installed: `.venv/bin/python tools/pin.py`.

Only versions are pinned. The files name no index and no download address.
"""

import tomllib
from collections.abc import Iterable
from importlib.metadata import requires, version
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
EDITABLE_INSTALL = ["editables"]


def closure(wanted: Iterable[str]) -> set[str]:
    seen: set[tuple[str, str]] = set()
    queue = [Requirement(text) for text in wanted]
    while queue:
        requirement = queue.pop()
        name = canonicalize_name(requirement.name)
        for extra in {"", *requirement.extras}:
            if (name, extra) not in seen:
                seen.add((name, extra))
                needs = map(Requirement, requires(name) or ())
                queue += [n for n in needs if not n.marker or n.marker.evaluate({"extra": extra})]
    return {name for name, _ in seen}


def write(file: str, names: set[str], purpose: str) -> None:
    pins = "".join(f"{name}=={version(name)}\n" for name in sorted(names))
    (ROOT / file).write_text(f"# {purpose} Made by tools/pin.py from pyproject.toml.\n{pins}")


if __name__ == "__main__":
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    project, building = settings["project"], settings["build-system"]["requires"]
    running = closure([*project["dependencies"], *building, *EDITABLE_INSTALL])
    write("requirements.txt", running, "What ./run installs.")
    checking = closure(project["optional-dependencies"]["dev"]) - running
    write("requirements-dev.txt", checking, "What ./run test adds.")

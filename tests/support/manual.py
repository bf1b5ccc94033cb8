"""Takes the examples from the manual's pages, and runs them as a reader would."""

import os
import re
import shlex
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import NamedTuple

from markdown_it import MarkdownIt

from tests.support.stack import own_environment

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = [*sorted(ROOT.glob("README*.md")), *sorted(DOCS.rglob("*.md"))]
API = DOCS / "api.md"
ADDRESS = "127.0.0.1:8000"
# Their examples install, operate or measure, and have tests and benchmarks of their own.
ONLY_PARSED = {"deployment", "availability", "monitoring", "security", "performance"}
COMMAND = re.compile(r"(?:^|[|(&;]) *(?:\w+=\S+ +)*(?:\./run|beamtwin)(?= |$)([^|)&;>\n]*)", re.M)


class Example(NamedTuple):
    """A code block. After its language may stand `slow`, or the name of its `file`."""

    page: Path
    language: str
    file: str | None
    slow: bool
    text: str

    @property
    def is_excerpt(self):
        return self.file is not None and "/" in self.file


@cache
def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text("utf-8"))


def inline(page, *kinds):
    return [each for token in tokens(page) for each in token.children or () if each.type in kinds]


def links(page):
    found = inline(page, "link_open", "image")
    return [each.attrs.get("href") or each.attrs["src"] for each in found]


def examples(page):
    for token in tokens(page):
        if token.type == "fence" and token.info:
            language, _, mark = token.info.partition(" ")
            file = None if mark in ("", "slow") else mark
            yield Example(page, language, file, mark == "slow", token.content)


def pages_to_run():
    """In the order of the index, as later pages use the files of earlier ones."""
    listed = (DOCS / link for link in links(DOCS / "README.md"))
    return [page for page in dict.fromkeys(listed) if page.stem not in ONLY_PARSED]


def commands(shell):
    """The arguments of each call of `./run` or `beamtwin`."""
    plain = re.sub(r"(^| )#.*", "", shell.replace("\\\n", " "), flags=re.M)
    return [shlex.split(arguments) for arguments in COMMAND.findall(plain)]


def furnish(folder):
    """Makes `folder` like the checkout's root, with the files that the reader is told to save."""
    for name in ("fixtures", "examples"):
        (folder / name).symlink_to(ROOT / name)
    (folder / "run").write_text('#!/bin/sh\nexec python3 -m backend.cli "$@"\n')
    (folder / "run").chmod(0o755)
    for page in pages_to_run():
        for example in examples(page):
            if example.file and not example.is_excerpt:
                (folder / example.file).write_text(example.text, "utf-8")


def follow(chosen, folder, stack):
    """Runs shell and Python examples in one shell, with `stack` in place of the reader's server."""
    script = "".join(
        f"python3 - <<'PYTHON'\n{each.text}PYTHON\n" if each.language == "python" else each.text
        for each in chosen
    )
    environment = own_environment(
        PATH=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        PYTHONPATH=str(ROOT),
        BEAMTWIN_DATA_DIR=str(stack.data_dir),
        no_proxy="127.0.0.1",
    )
    return subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script.replace(ADDRESS, f"127.0.0.1:{stack.port}")],
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )

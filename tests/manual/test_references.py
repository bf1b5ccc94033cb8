"""All that the manual points at exists: pages, headings, pictures, files, commands and routes."""

import re
import subprocess
from importlib.util import find_spec
from urllib.parse import unquote

import pytest
from typer.main import get_command

from backend.api import api
from backend.cli.main import build_app
from tests.support.manual import DOCS, PAGES, ROOT, commands, examples, inline, links, tokens

SOURCES = ("twin", "backend", "tests", "tools", "examples", "frontend/src", "frontend/tests")
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def anchors(page):
    """As GitHub makes them."""
    found = tokens(page)
    titles = (found[n + 1].content for n, token in enumerate(found) if token.type == "heading_open")
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def targets(page):
    for link in links(page):
        if "://" not in link:
            path, _, anchor = unquote(link).partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def spans(page):
    return [each.content for each in inline(page, "code_inline")]


def shell_of(page):
    return [each.text for each in examples(page) if each.language == "sh"]


@pytest.fixture(scope="module")
def resolve():
    """Gives the command that some arguments name, and the rest of them."""
    top = get_command(build_app())

    def descend(arguments, command=top):
        if arguments and hasattr(command, "commands") and arguments[0] != "--help":
            return descend(arguments[1:], command.commands[arguments[0]])
        return command, arguments

    return descend


@pytest.fixture(scope="module")
def sources():
    return [path for folder in SOURCES for path in (ROOT / folder).rglob("*.[pt][ys]*")]


@every_page
def test_links_lead_somewhere(page):
    assert [
        (path, anchor)
        for path, anchor in targets(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ] == []


def test_the_index_has_every_page_and_every_picture_is_shown():
    indexed = {path for path, _ in targets(DOCS / "README.md")}
    linked = {path for page in PAGES for path, _ in targets(page)}

    assert set(DOCS.rglob("*.md")) - indexed == {DOCS / "README.md"}
    assert set((DOCS / "images").iterdir()) - linked == set()


@every_page
def test_shell_examples_are_valid_for_the_shell_and_the_command_line(page, resolve):
    for shell in shell_of(page):
        subprocess.run(["bash", "-n", "-c", shell], check=True)
        for arguments in commands(shell):
            if arguments and arguments[0] != "test":  # those two are `./run`'s own
                command, rest = resolve(arguments)
                command.make_context(command.name, rest)


@every_page
def test_commands_in_the_text_have_those_options(page, resolve):
    for arguments in commands("\n".join(spans(page))):
        if arguments[:1] != ["test"]:
            command, rest = resolve(arguments)
            known = {name for each in command.params for name in each.opts + each.secondary_opts}
            assert {word for word in rest if word.startswith("--")} <= known | {"--help"}


@every_page
def test_modules_and_source_files_exist(page, sources):
    code = "\n".join(spans(page) + shell_of(page))
    modules = re.findall(r"python3? -m ([\w.]+)", code)
    files = re.findall(r"[\w/-]+\.(?:py|tsx?)\b", code)
    known = [path.as_posix() for path in (*sources, *ROOT.glob("*.py"))]

    assert [name for name in modules if not find_spec(name)] == []
    assert [
        name
        for name in files
        if "NAME" not in name and not any(path.endswith(f"/{name}") for path in known)
    ] == []


def test_the_routes_exist():
    def shape(path):
        return re.sub(r"\{.*?\}", "{}", path.replace("~", "/twins/{}")) + "/"

    served = [shape(path.removeprefix("/api/v1")) for path in api.get_openapi_schema()["paths"]]
    text = (DOCS / "reference" / "routes.md").read_text("utf-8").partition("## Links")[0]
    named = re.findall(r"`([~/][^`]+)`", " ".join(re.findall(r"^\| (.*?) \|", text, re.M)))

    assert len(named) > 50
    assert [each for each in named if not any(p.startswith(shape(each)) for p in served)] == []

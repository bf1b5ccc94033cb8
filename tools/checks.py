"""What `./run test` does: every check and test, side by side. With arguments, only pytest."""

import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MODULE = [sys.executable, "-m"]
NPM = [sys.executable, "tools/npm.py", "--silent"]
PYTEST = [*MODULE, "pytest"]
KERNEL = [sys.executable, "-c", "from twin.kernel.compile import warm_up; warm_up()"]
CHECKS = {
    "mypy": [*MODULE, "mypy"],
    "Biome and tsc": [*NPM, "run", "check"],
    "page unit tests": [*NPM, "test"],
    "import rules": [str(Path(sys.executable).with_name("lint-imports"))],
    "ruff check": [*MODULE, "ruff", "check"],
    "ruff format": [*MODULE, "ruff", "format", "--check"],
}
# Each group has servers of its own. The longest go first, so that both cores finish together.
GROUPS = {
    "page tests": "browser",
    "tests of `up`": "backend/test_stack.py backend/test_up.py backend/delivery/test_compose.py",
    "platform tests": "",
    "page tests on other lines": "browser/test_markup.py browser/test_advice.py",
    "engine tests": "twin",
    "tests of the command line": "backend/cli backend/test_run.py",
    "acceptance tests": "twin/scenario twin/coupling",
    "capacity and trial": "twin/proving",
    "supervision tests": "twin/ats",
}
PATHS = {name: [Path("tests", part) for part in parts.split(" ")] for name, parts in GROUPS.items()}
# A running twin uses the processor while its tests wait, so the others give way to these.
LIVE = "page tests", "tests of `up`", "page tests on other lines", "tests of the command line"
NO_BROWSER = (
    "The page tests need Chromium. Put `chromium` on PATH (on Debian: apt install chromium),"
    " or let `.venv/bin/playwright install --with-deps chromium` download it."
)


def has_browser() -> bool:
    if any(map(shutil.which, ("chromium-headless-shell", "chromium", "chromium-browser"))):
        return True
    install = [*MODULE, "playwright", "install", "chromium"]  # does nothing the second time
    return subprocess.call(install, stdout=sys.stderr) == 0


def pytest_of(group: str) -> list[str]:
    """A test runs in the group whose path leads closest to it, so none is left out."""
    own = PATHS[group]
    inner = (path for paths in PATHS.values() for path in paths if set(path.parents) & set(own))
    options = ["-p", "no:cacheprovider", "--durations=5", *(f"--ignore={path}" for path in inner)]
    return [*([] if group in LIVE else ["nice"]), *PYTEST, *options, *map(str, own)]


def passes(name: str, command: list[str], after: Future[bool] | None = None) -> bool:
    """Prints a command's output in one piece, when it ends."""
    if after:
        after.result()
    print(f"== {name} started", file=sys.stderr, flush=True)
    started = time.monotonic()
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    verdict = "FAILED" if done.returncode else "passed"
    ending = f"== {name} {verdict} in {time.monotonic() - started:.0f} s\n"
    sys.stdout.buffer.write(done.stdout + ending.encode())
    sys.stdout.buffer.flush()
    return done.returncode == 0


def main(arguments: list[str]) -> None:
    if arguments:
        sys.exit(subprocess.call([*PYTEST, *arguments]))
    if not has_browser():
        sys.exit(NO_BROWSER)
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # some hundred processes import the same code
    # One more than there are cores, as the tests of a running twin often wait for its clock.
    with ThreadPoolExecutor((os.cpu_count() or 1) + 1) as pool:
        kernel = pool.submit(passes, "compiling the kernel", KERNEL)
        jobs = {"compiling the kernel": kernel}
        jobs |= {name: pool.submit(passes, name, command) for name, command in CHECKS.items()}
        jobs |= {name: pool.submit(passes, name, pytest_of(name), kernel) for name in GROUPS}
    if failed := [name for name, job in jobs.items() if not job.result()]:
        sys.exit(f"Failed: {', '.join(failed)}")


if __name__ == "__main__":
    main(sys.argv[1:])

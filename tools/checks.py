"""What `./run test` does: every check, then the tests. With arguments, only pytest with those."""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MODULE = [sys.executable, "-m"]
NPM = [sys.executable, "tools/npm.py", "--silent"]
PYTEST = [*MODULE, "pytest"]
ENGINE_TESTS = "tests/twin"
CHECKS = {
    "ruff check": [*MODULE, "ruff", "check"],
    "ruff format": [*MODULE, "ruff", "format", "--check"],
    "mypy": [*MODULE, "mypy"],
    "import rules": [str(Path(sys.executable).with_name("lint-imports"))],
    "Biome and tsc": [*NPM, "run", "check"],
    "page unit tests": [*NPM, "test"],
    "platform and page tests": [*PYTEST, f"--ignore={ENGINE_TESTS}"],
}
NO_BROWSER = (
    "The page tests need Chromium. Put `chromium` on PATH (on Debian: apt install chromium),"
    " or let `.venv/bin/playwright install --with-deps chromium` download it."
)


def has_browser() -> bool:
    if shutil.which("chromium"):
        return True
    install = [*MODULE, "playwright", "install", "chromium"]  # does nothing the second time
    return subprocess.call(install, stdout=sys.stderr) == 0


def passes(name: str, command: list[str]) -> bool:
    print(f"== {name}", file=sys.stderr, flush=True)
    started = time.monotonic()
    passed = subprocess.call(command, cwd=ROOT) == 0
    verdict = "passed" if passed else "FAILED"
    print(f"== {name} {verdict} in {time.monotonic() - started:.0f} s", file=sys.stderr, flush=True)
    return passed


def main(arguments: list[str]) -> None:
    if arguments:
        sys.exit(subprocess.call([*PYTEST, *arguments]))
    if not has_browser():
        sys.exit(NO_BROWSER)
    # The engine's tests need no server, so they run beside all the rest.
    beside = [*PYTEST, "-p", "no:cacheprovider", ENGINE_TESTS]
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as output:
        with subprocess.Popen(beside, cwd=ROOT, stdout=output, stderr=subprocess.STDOUT) as engine:
            failed = [name for name, command in CHECKS.items() if not passes(name, command)]
        output.seek(0)
        print("== engine tests", output.read(), sep="\n", flush=True)
    if engine.returncode:
        failed.append("engine tests")
    if failed:
        sys.exit(f"Failed: {', '.join(failed)}")


if __name__ == "__main__":
    main(sys.argv[1:])

"""What `./run test` does: every check and test, side by side. With arguments, only pytest."""

import compileall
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
PAGES, ENGINE = "tests/browser", "tests/twin"
PROOFS = [f"{ENGINE}/{name}" for name in ("proving", "scenario", "coupling")]
LAUNCHES = [f"tests/backend/test_{name}.py" for name in ("stack", "up", "run")]
LAUNCHES += ["tests/backend/delivery/test_compose.py"]
# The longest first. Each has servers of its own, and the platform's take all that others leave.
TESTS = {
    "page tests": [PAGES],
    "engine tests": [ENGINE, *(f"--ignore={path}" for path in PROOFS)],
    "platform tests": [f"--ignore={path}" for path in (PAGES, ENGINE, *LAUNCHES)],
    "acceptance, capacity and trial": PROOFS,
    "tests of `up`": LAUNCHES,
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
    for package in ("twin", "backend"):  # once, even where Python is told to keep no bytecode
        compileall.compile_dir(ROOT / package, quiet=1)
    # One more than there are cores, as the tests of a running twin often wait for its clock.
    with ThreadPoolExecutor((os.cpu_count() or 1) + 1) as pool:
        kernel = pool.submit(passes, "compiling the kernel", KERNEL)
        jobs = {"compiling the kernel": kernel}
        jobs |= {name: pool.submit(passes, name, command) for name, command in CHECKS.items()}
        for name, paths in TESTS.items():
            # A running twin uses the processor while its tests wait, so those go first.
            nice = [] if paths in ([PAGES], LAUNCHES) else ["nice"]
            command = [*nice, *PYTEST, "-p", "no:cacheprovider", "--durations=5", *paths]
            jobs[name] = pool.submit(passes, name, command, kernel)
    if failed := [name for name, job in jobs.items() if not job.result()]:
        sys.exit(f"Failed: {', '.join(failed)}")


if __name__ == "__main__":
    main(sys.argv[1:])

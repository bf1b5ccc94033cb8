"""Runs every example of the manual in full: `python -m tests.benchmarks.manual [PAGE...]`.

With pages, such as `tour api`, the slow examples of the others are left out. Those of `scenarios`
take longest, for the 20-day trial. The exit status is 1 if any example fails.
"""

import sys
import tempfile
import time
from contextlib import chdir
from pathlib import Path

from tests.support.manual import API, commands, examples, follow, furnish, pages_to_run
from tests.support.stack import Stack


def runs(page, in_full):
    """The examples that share a shell. Only the API's build on one another's variables."""
    chosen = [
        each
        for each in examples(page)
        if each.language in ("sh", "python") and not each.file and (in_full or not each.slow)
    ]
    return [chosen] if page == API else [[each] for each in chosen]


def failure(chosen, folder, stack):
    """What went wrong, if anything. `up` never ends, so it is stopped once it has started."""
    calls = commands(chosen[0].text)
    if len(calls) == 1 and calls[0][:1] in ([], ["up"]):
        with tempfile.TemporaryDirectory() as own, Stack(Path(own), *calls[0][1:]):
            return None
    done = follow(chosen, folder, stack)
    return f"exit status {done.returncode}\n{done.stderr}" if done.returncode else None


def main(names):
    failed = False
    with tempfile.TemporaryDirectory() as name, chdir(name), Stack(Path(name)) as stack:
        furnish(Path(name))
        for page in pages_to_run():
            for chosen in runs(page, in_full=not names or page.stem in names):
                started = time.monotonic()
                why = failure(chosen, Path(name), stack)
                first_line = chosen[0].text.splitlines()[0]
                print(f"{time.monotonic() - started:4.0f} s  {page.name}: {first_line}", flush=True)
                if why:
                    print(f"FAILED: {why}", flush=True)
                    failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

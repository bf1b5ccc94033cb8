"""Damaged files through every reader and the steps after it. Exits 1 on a crash or a hang."""

import argparse
import resource
import sys
import tempfile
import time
import traceback
from collections import Counter
from pathlib import Path

from backend.launch.site import errand

BATCH = 50
MEMORY_BYTES = 4 * 2**30


def try_reader(name: str, options: argparse.Namespace) -> Counter[str]:
    from tests.support.fuzz.readers import Hang, fuzz, is_accepted, samples_of

    counts: Counter[str] = Counter()
    places = set()

    def attempt(data: bytes) -> None:
        (kept := options.keep / f"{name} last").write_bytes(data)  # in case the process dies
        try:
            counts["accepted" if is_accepted(name, data) else "refused"] += 1
        except (Exception, Hang) as error:
            counts["failed"] += 1
            frames = traceback.extract_tb(error.__traceback__)
            ours = [frame for frame in frames if "site-packages" not in frame.filename][-4:]
            if (place := (ours[-1].filename, ours[-1].lineno)) not in places:
                places.add(place)
                print(kept.rename(options.keep / f"{name} {counts.total()}"), repr(error)[:300])
                print(*traceback.format_list(ours), sep="", flush=True)

    samples_of(name)
    seed, deadline = options.seed, time.process_time() + options.seconds
    while time.process_time() < deadline:
        fuzz(name, BATCH, seed := seed + 1, attempt)
    print(f"{name}: {dict(counts)}", flush=True)
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("readers", nargs="*", help="all by default")
    parser.add_argument("--seconds", type=float, default=12, help="of processor time, for each")
    parser.add_argument("--seed", type=int, default=1000)
    parser.add_argument("--keep", type=Path, help="a folder for the files that fail")
    options = parser.parse_args()
    options.keep = options.keep or Path(tempfile.mkdtemp(prefix="fuzz-"))
    with tempfile.TemporaryDirectory() as folder, errand(Path(folder)):
        from tests.support.fuzz.readers import READERS

        Path(folder, "static").mkdir(exist_ok=True)
        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
        counts = sum((try_reader(name, options) for name in options.readers or READERS), Counter())
    print(f"{counts.total()} files, of which {counts['failed']} failed")
    return bool(counts["failed"])


if __name__ == "__main__":
    sys.exit(main())

"""How long the acceptance suite takes: `.venv/bin/python -m tests.benchmarks.accept`.

It runs `beamtwin accept` on the demo line, once the kernel is compiled. The exit status is 1 unless
every test passes, in under a minute of both wall and processor time.
"""

import os
import sys
import tempfile

from tests.support.cli import beamtwin

TARGET_S = 60.0


def main() -> int:
    with tempfile.TemporaryDirectory() as out:
        beamtwin("accept", "--only", "DB61-6.3", "--out", out)
        before = os.times()
        result = beamtwin("accept", "--out", out)
        after = os.times()
    wall_s = after.elapsed - before.elapsed
    user_s = after.children_user - before.children_user
    processor_s = user_s + after.children_system - before.children_system
    print(result.stderr if result.returncode else result.stdout, end="")
    print(
        f"{wall_s:.1f} s, and {processor_s:.1f} s of processor time; the target is {TARGET_S:g} s"
    )
    return int(result.returncode != 0 or max(wall_s, processor_s) >= TARGET_S)


if __name__ == "__main__":
    sys.exit(main())

"""Schemathesis on every route of a stack of its own. Exits 1 on a wrong answer or a traceback."""

import argparse
import re
import sys
import tempfile
from pathlib import Path

from tests.support.fuzz.api import ApiFuzzer
from tests.support.marked import marked_stack

TRACEBACK = re.compile(r"Traceback.*(?:\n .*)*(?:\n[^{].*)?")  # in plain text, or in a line of JSON


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="a pattern, such as 'POST .*commands'")
    parser.add_argument("--examples", type=int, default=8, help="valid ones for each route")
    parser.add_argument("--seed", type=int, default=1000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name, marked_stack(Path(name)) as stack:
        fuzzer = ApiFuzzer(stack, options.seed)
        fuzzer.add_jobs()
        chosen = [each for each in fuzzer.operations() if re.search(options.only, each.label)]
        tracebacks = 0
        for operation in chosen:
            fuzzer.exercise(operation, options.examples)
            print(operation.label, fuzzer.failures.get(operation.label, "ok"), flush=True)
            for traceback in TRACEBACK.findall(stack.output)[tracebacks:]:
                print(traceback[-1500:], flush=True)
                tracebacks += 1
    print("never succeeded:", sorted({each.label for each in chosen} - fuzzer.succeeded))
    print(f"{fuzzer.statuses.total()} requests to {len(chosen)} routes: {fuzzer.statuses}")
    print(f"{len(fuzzer.failures)} routes answered wrongly; {tracebacks} tracebacks")
    return bool(fuzzer.failures or tracebacks)


if __name__ == "__main__":
    sys.exit(main())

"""Runs the `beamtwin` command as a user does."""

import subprocess
import sys
from pathlib import Path


def beamtwin(*arguments):
    command = [Path(sys.executable).with_name("beamtwin"), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
